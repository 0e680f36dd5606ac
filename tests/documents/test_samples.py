"""Quotes and price lists in the layouts that people receive, each with the result that a person would come to."""

import pytest

from tests.documents.support import (
    AXIS,
    KIT,
    LIFT,
    SAMPLES,
    list_catalogue_lines,
    list_errors,
    validate_file,
)
from tests.support import run

LARGER_AXIS = "5ES080BS10P0750AS1"
LOAD_HEADINGS = ("Mx [Nm]", "Overhang [mm]", "Thrust", "Duty cycle [%]", "Service factor", "Zuladung [kg]")


def find_sample(prefix):
    """Return the path of the one sample file whose name begins with the prefix, such as "q01"."""
    [path] = SAMPLES.glob(f"{prefix}_*")
    return path


def validate_sample(prefix, *options):
    """Run `validate` on the sample quote with this prefix, against the sample price list."""
    return validate_file(find_sample(prefix), *options)


@pytest.mark.parametrize(
    "prefix", ["q01", "q04", "q06", "q09", "q12", "q14", "q17", "q20", "q21", "q25", "q26", "q32", "q48"]
)
def test_an_overpriced_kit_is_found(prefix):
    result = validate_sample(prefix)
    assert list_errors(result) == [(KIT, "price")]
    assert list_catalogue_lines(result)[:3] == [(AXIS, 1, "1252.50"), (KIT, 1, "289.00"), ("BGS-5E-M5", 4, "15.00")]


@pytest.mark.parametrize("prefix", ["q07", "q15", "q16", "q49"])
def test_a_fair_quote_is_valid(prefix):
    result = validate_sample(prefix)
    assert list_errors(result) == []
    assert list_catalogue_lines(result) == [(AXIS, 1, "1252.50"), (KIT, 1, "189.00"), ("BGS-5E-M5", 4, "15.00")]


def test_a_pdf_quote_is_read():
    result = validate_sample("q55")
    assert list_errors(result) == [(KIT, "price")]
    assert list_catalogue_lines(result) == [(AXIS, 2, "1252.50"), (KIT, 2, "289.00"), ("BGS-5E-M5", 8, "15.00")]


@pytest.mark.parametrize(
    ("prefix", "expected_errors"),
    [
        ("q11", [("AM-5E-65-0750", "unknown_code")]),
        ("q34", []),
        ("q42", [(AXIS, "price"), (KIT, "price")]),
        ("q45", [(AXIS, "currency")]),
        ("q53", [(AXIS, "currency")]),
        ("q56", [("5ES050BS10P0400AS1", rule) for rule in ("screw_life", "thrust", "shaft_torque")]),
    ],
)
def test_codes_prices_currencies_and_loads_are_checked(prefix, expected_errors):
    assert set(list_errors(validate_sample(prefix))) >= set(expected_errors)
    assert bool(list_errors(validate_sample(prefix))) == bool(expected_errors)


def test_an_axis_in_a_description_is_checked():
    assert ("5ES050BS10P0750AS1", "guide_life") in list_errors(validate_sample("q13", "--application", LIFT))


@pytest.mark.parametrize("prefix", ["q37", "q38"])
def test_a_cad_parts_list_is_one_assembly_and_its_weights_are_no_payload(prefix):
    result = validate_sample(prefix, "--application", LIFT)
    assert list_errors(result) == []
    assert [item["application"]["mass"] for item in result.json["items"]] == [50]


def test_an_axiss_own_mass_does_not_replace_the_payload():
    [item] = validate_sample("q61", "--application", LIFT).json["items"]
    assert item["status"] == "fails"
    assert item["application"]["mass"] == 50
    assert AXIS in str(item["proposal"])


@pytest.mark.parametrize(
    ("prefix", "expected_text"),
    [
        ("q58", "cell E2: shows the error #N/A"),
        ("q22", "cell D2: its formula"),
        ("q24", "prices are 0"),
        ("q60", "Table mass"),
    ],
)
def test_an_unreadable_sample_gets_no_verdict(prefix, expected_text):
    result = validate_sample(prefix)
    assert result.status == 2
    assert result.out == ""
    assert expected_text in result.err


def select_by_price(prefix):
    """Run `select` for the lift, ranked by the prices in the sample price list with this prefix."""
    return run("select", LIFT, "--prices", find_sample(prefix), "--rank", "price", "--format", "json")


@pytest.mark.parametrize("prefix", ["p02", "p03", "p04", "p05", "p06", "p08", "p09", "p10", "p18", "p21", "p11", "p16"])
def test_each_price_list_gives_the_cheapest_axis(prefix):
    result = select_by_price(prefix)
    assert result.status == 0, result.err
    best = result.json["configurations"][0]
    assert (best["axis"], best["price"]) == (
        (LARGER_AXIS, "1322.00") if prefix in ("p11", "p16") else (AXIS, "1501.50")
    )


def test_a_price_matrix_of_axes_and_strokes_is_read():
    result = run("validate", AXIS, "5ES080BS10P1000AS1", "--prices", find_sample("p07"), "--format", "json")
    assert [line["list_price"] for line in result.json["lines"]] == ["1252.50", "1950.00"]
    assert result.json["prices"]["currency"] == "EUR"


def test_a_list_with_an_unsaved_formula_is_refused():
    assert "cell B2: its formula has no saved value" in select_by_price("p14").err


def test_a_batch_drops_no_load():
    [with_error_cell, *_] = run("select", find_sample("a03"), "--format", "json").json["results"]
    assert "cell D2: shows the error #N/A" in with_error_cell["error"]
    assert run("select", find_sample("a05"), "--format", "json").json["results"][0]["total"] == 0
    refused = run("select", find_sample("a04"))
    assert refused.status == 2
    assert '--column "Table mass [kg]=ignore"' in refused.err
    choices = ["--column", "Mass [kg]=ignore", "--column", "table mass [kg]=mass"]
    [row] = run("select", find_sample("a04"), *choices, "--format", "json").json["results"]
    assert row["application"]["mass"] == 40
    assert row["application"]["orientation"] == "vertical"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [(heading, "5") for heading in LOAD_HEADINGS] + [("Extra", "40 kg"), ("How", "vertical")],
)
def test_a_column_that_may_carry_load_stops_both_commands(write, heading, cell):
    batch = run("select", write("a.csv", f"mass,stroke,{heading}\n5,500,{cell}"))
    quote = run("validate", write("q.csv", f"code,mass,stroke,{heading}\n{AXIS},5,500,{cell}"))
    assert [(result.status, heading in result.err) for result in (batch, quote)] == [(2, True)] * 2
