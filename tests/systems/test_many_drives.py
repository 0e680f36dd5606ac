"""Tests of the bounds by which the search prunes ranges of drives, with enough different masses for them to matter."""

from decimal import Decimal

import pytest

from selector.api import import_catalogue, load_setup
from selector.catalog.model.prices import PriceList, PriceRow
from selector.catalog.store.store import open_store
from selector.search import counting, search
from selector.search.ranking import RANKS
from selector.selection import Count
from tests.support import EXAMPLES, brute_force, example, job_for, run, select
from tests.support.large_catalogue import large_catalogue
from tests.systems.test_systems import assert_same_as_brute_force

GANTRY = example("xyz-gantry", motor="any", motor_mass=None)
ONE_OF_EACH = ("5ES080BS16P****AS", "5ES080BS00P****DS", "5ES065BS10P****AS", "5VS050")
WITH_THEIR_PARTS = (*ONE_OF_EACH, "AM-5E-80-0750", "AM-5E-65-0400", "FR", "BGS-5E-M6", "XY-S80-P65", "YZ-65")


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    """Return a setup with 18 motors and 5 gearboxes, all of different masses, ratings and prices."""
    folder = tmp_path_factory.mktemp("many")
    database = str(folder / "catalogue.db")
    import_catalogue(open_store(database), large_catalogue(folder / "tables", families=2, motors=18, gearboxes=5))
    setup = load_setup(database=database, prices=EXAMPLES / "prices.csv")
    drives = (*setup.catalogue.motors, *setup.catalogue.gearboxes)
    rows = [
        *setup.prices.rows,
        *(PriceRow(drive.code, Decimal(300 + index * 37 % 101)) for index, drive in enumerate(drives)),
    ]
    return setup._replace(prices=PriceList("many", rows, setup.catalogue.codes))


@pytest.mark.parametrize("rank", RANKS)
def test_one_axis_equals_brute_force(many, rank):
    keys = example("lift", motor="any", mass=20)
    expected = brute_force.in_order(brute_force.all_configurations(many, job_for(keys)), rank)
    found = select(many, keys, rank=rank, every=True)
    assert [option.codes for option in found.configurations] == [option.codes for option in expected]
    assert found.total == len(expected) > 50


def test_a_gantry_equals_brute_force_where_the_drives_masses_decide(many, monkeypatch):
    monkeypatch.setattr(counting, "_MAX_FLOATS_AT_A_TIME", 2000)  # so that the sets of masses are halved
    setup = brute_force.cut_down(many, *WITH_THEIR_PARTS)
    unhindered = select(setup, GANTRY | {"life": 100}).total
    assert 0 < assert_same_as_brute_force(setup, GANTRY | {"life": 14_500}) < unhindered


def test_the_recommended_and_the_cheapest_gantry_equal_brute_force(many):
    setup = brute_force.cut_down(many, *WITH_THEIR_PARTS)
    keys = GANTRY | {"mass": 3, "life": 2000}
    by_price = brute_force.in_order(brute_force.all_systems(setup, job_for(keys)), "price")
    recommendable = [
        system for system in by_price if not system.doubtful and not system.unverified and system.margin >= 0.2
    ]
    named = {highlight.key: highlight.solution.codes for highlight in select(setup, keys).highlights}
    assert (named["cheapest"], named["recommended"]) == (by_price[0].codes, recommendable[0].codes)


def test_a_count_that_would_take_long_is_a_lower_bound(many, monkeypatch):
    exact = select(many, GANTRY).total
    monkeypatch.setattr(search, "_QUICK_COUNT_EFFORT", 40)
    number, is_exact = select(many, GANTRY).count
    assert not is_exact
    assert 0 < number < exact


def test_a_quick_count_is_exact(setup):
    selection = select(setup, example("xy-cantilever", size=80, carriage="standard"), every=True)
    assert selection.count == Count(sum(1 for _ in selection.stream()), True)


def test_the_terminal_says_at_least_and_never_counts_to_the_end(monkeypatch):
    monkeypatch.setattr(search, "_QUICK_COUNT_EFFORT", 5)
    monkeypatch.setattr(search.Search, "total", property(lambda _: pytest.fail("counted")))
    assert "At least " in run("select", EXAMPLES / "xyz-gantry.toml").out
    assert run("select", EXAMPLES / "xyz-gantry.toml", "--no-count", "--format", "json").json["total"] is None
