"""Price lists give the right price for a line, refuse doubtful rows, and rank configurations by their whole bill."""

from decimal import Decimal

import pytest

from selector import InputError
from selector.catalog.store.store import open_store
from selector.documents.prices.reading import read_price_list
from selector.files.grids import Source
from tests.support import check, example, select

HEADER = "code,price,price_per_mm,min_quantity,discount,valid_from,valid_to,currency\n"
FITTINGS = "AM-5E-65-0400,100\nBGS-5E-M5,10\n"
AXIS = "5ES065BS10P0750AS1"


def price_list(rows):
    """Read these CSV rows, under HEADER, as a price list."""
    return read_price_list(Source("list.csv", (HEADER + rows).encode()), open_store().catalogue().codes)


def lifts_by_price(setup, rows, **changes):
    """Return the example lift's configurations, cheapest first, with a price list of FITTINGS and these rows."""
    priced = setup._replace(prices=price_list(FITTINGS + rows))
    return select(priced, example("lift", **changes), rank="price").configurations


@pytest.mark.parametrize(
    ("rows", "quantity", "total"),
    [
        ("5ES065BS10P****AS1,800,0.55", 1, "1212.50"),
        (f"5ES065BS10P****AS1,800,0.55\n{AXIS},1300", 1, "1300.00"),
        (f"{AXIS},0.335", 3, "1.01"),
        (f"{AXIS},99.99,,,12.5%", 2, "174.98"),
        (f"{AXIS},100\n{AXIS},90,,5\n{AXIS},80,,10", 6, "540.00"),
        (f"{AXIS},100,,,,,2001-12-31\n{AXIS},110,,,,2002-01-01\n{AXIS},110,,,,2002-01-01", 1, "110.00"),
        (f"{AXIS},100,,,,,2001-12-31", 1, None),
        (f"{AXIS},100,,5", 4, None),
        (f"{AXIS},100,,,,2001-01-01\n{AXIS},110,,,,2002-01-01\n{AXIS},120,,,,2099-01-01", 1, "110.00"),
        (f"{AXIS},100,,,30+5\nTraining,by the hour", 1, "66.50"),
        (f"{AXIS},0\nOTHER,1", 1, None),
        (f"{AXIS},on request\nOTHER,1", 1, None),
    ],
)
def test_the_price_of_a_line(setup, rows, quantity, total):
    assert price_list(rows).line_price(setup.catalogue.codes.decode(AXIS), quantity) == (total and Decimal(total))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,1,,,,,,EUR\nB,1,,,,,,USD", r"mixes EUR \(line 2\) and USD \(line 3\)"),
        ("A,1 €\nB,$2", "mixes"),
        ("FR-5V-50,1\nfr 5v 50,2", "line 3: .*duplicate of line 2"),
        ("A,1,,,,2020-01-01,2030-01-01\nA,2,,,,2029-01-01", "conflicting"),
        ("A,-1", "negative"),
        ("A,1,,,0.1", "ambiguous"),
        ("A,1,,,120", "0 to 100"),
        (f"{AXIS},1,0.5", "price_per_mm: goes with"),
    ],
)
def test_a_list_that_cannot_be_trusted_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        price_list(rows)


def test_ranking_is_by_the_whole_bill_and_unpriced_comes_last(setup):
    ranked = lifts_by_price(setup, "5ES065BS10P****AS1,1000\n5VS065TBL****AS1,1050\nFR-5V-65,50\n5ES080BS10P****AS1,1")
    assert [(lift.axis, lift.price) for lift in ranked[:2]] == [("5VS065TBL0750AS1", 1100), (AXIS, 1140)]
    assert all(lift.price is None and lift.unpriced for lift in ranked[2:])


def test_nothing_is_called_cheapest_without_all_its_prices(setup):
    selection = select(setup._replace(prices=price_list(FITTINGS)), example("lift"), rank="price")
    assert "cheapest" not in selection.to_dict()["summary"]


def test_the_cheapest_stock_stroke_that_still_passes_is_offered(setup):
    stock = "5ES065BS10P0700AS1,1\n5ES065BS10P0760AS1,900\n5ES065BS10P0800AS1,800\n"
    # At 0.3 m/s the screw turns 1800 rpm. It whips at 1690 rpm with 800 mm, and at 1844 rpm with 760 mm.
    best = lifts_by_price(setup, stock)[0]
    assert (best.axis, round(check(best, "critical_speed").capacity)) == ("5ES065BS10P0760AS1", 1844)
    assert lifts_by_price(setup, stock, speed=0.25)[0].axis == "5ES065BS10P0800AS1"


def test_the_next_step_in_margin_and_its_cost(priced):
    summary = select(priced, example("lift")).to_dict()["summary"]
    extra = (1170 + 0.78 * 750 + 209) - (840 + 0.55 * 750 + 189)
    assert (summary["cheapest"]["axis"], summary["next_step"]["axis"]) == (AXIS, "5ES080BS10P0750AS1")
    assert summary["next_step"]["remark"].startswith(f"{extra:.2f} EUR more")


def test_ranking_by_price_without_a_list_says_what_to_do(setup):
    with pytest.raises(InputError, match=r"prices import FILE.*--rank mass"):
        select(setup, example("lift"), rank="price")
