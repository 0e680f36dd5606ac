"""Quotes and price lists in the layouts that people receive, each with the result that a person would come to."""

from pathlib import Path

import pytest

from tests.support import run

FOLDER = Path(__file__).with_name("samples")
AXIS, LARGER = "5ES065BS10P0750AS1", "5ES080BS10P0750AS1"
KIT = "AM-5E-65-0400"
LIFT = FOLDER / "lift.toml"


def document(start):
    [path] = FOLDER.glob(f"{start}_*")
    return path


def validated(start, *more):
    return run("validate", document(start), "--prices", FOLDER / "list.csv", "--format", "json", *more)


def errors(ran):
    assert ran.status < 2, ran.err
    return [(each["code"], each["rule"]) for each in ran.json["findings"] if each["severity"] == "error"]


def ours(ran):
    return [(each["code"], each["quantity"], each["price"]) for each in ran.json["lines"] if each["list_price"]]


@pytest.mark.parametrize(
    "start", ["q01", "q04", "q06", "q09", "q12", "q14", "q17", "q20", "q21", "q25", "q26", "q32", "q48"]
)
def test_an_overpriced_kit_is_found(start):
    ran = validated(start)
    assert errors(ran) == [(KIT, "price")]
    assert ours(ran)[:3] == [(AXIS, 1, "1252.50"), (KIT, 1, "289.00"), ("BGS-5E-M5", 4, "15.00")]


@pytest.mark.parametrize("start", ["q07", "q15", "q16", "q49"])
def test_a_fair_quote_is_valid(start):
    ran = validated(start)
    assert (errors(ran), ours(ran)) == ([], [(AXIS, 1, "1252.50"), (KIT, 1, "189.00"), ("BGS-5E-M5", 4, "15.00")])


def test_a_pdf():
    ran = validated("q55")
    assert errors(ran) == [(KIT, "price")]
    assert ours(ran) == [(AXIS, 2, "1252.50"), (KIT, 2, "289.00"), ("BGS-5E-M5", 8, "15.00")]


@pytest.mark.parametrize(
    ("start", "found"),
    [
        ("q11", [("AM-5E-65-0750", "unknown_code")]),
        ("q34", []),
        ("q42", [(AXIS, "price"), (KIT, "price")]),
        ("q45", [(AXIS, "currency")]),
        ("q53", [(AXIS, "currency")]),
        ("q56", [("5ES050BS10P0400AS1", rule) for rule in ("screw_life", "thrust", "shaft_torque")]),
    ],
)
def test_other_findings(start, found):
    assert set(errors(validated(start))) >= set(found)
    assert bool(errors(validated(start))) == bool(found)


def test_an_axis_in_a_description_is_checked():
    assert ("5ES050BS10P0750AS1", "guide_life") in errors(validated("q13", "--application", LIFT))


@pytest.mark.parametrize("start", ["q37", "q38"])
def test_a_cad_parts_list_is_one_assembly_and_its_weights_are_no_payload(start):
    ran = validated(start, "--application", LIFT)
    assert (errors(ran), [each["application"]["mass"] for each in ran.json["items"]]) == ([], [50])


def test_an_axiss_own_mass_does_not_replace_the_payload():
    [item] = validated("q61", "--application", LIFT).json["items"]
    assert (item["status"], item["application"]["mass"], AXIS in str(item["proposal"])) == ("fails", 50, True)


@pytest.mark.parametrize(
    ("start", "said"),
    [
        ("q58", "cell E2: shows the error #N/A"),
        ("q22", "cell D2: its formula"),
        ("q24", "prices are 0"),
        ("q60", "Table mass"),
    ],
)
def test_no_verdict(start, said):
    ran = validated(start)
    assert (ran.status, ran.out, said in ran.err) == (2, "", True)


def cheapest(start, *more):
    return run("select", LIFT, "--prices", document(start), "--rank", "price", "--format", "json", *more)


@pytest.mark.parametrize("start", ["p02", "p03", "p04", "p05", "p06", "p08", "p09", "p10", "p18", "p21", "p11", "p16"])
def test_the_cheapest_axis(start):
    ran = cheapest(start)
    assert ran.status == 0, ran.err
    best = ran.json["configurations"][0]
    assert (best["axis"], best["price"]) == ((LARGER, "1322.00") if start in ("p11", "p16") else (AXIS, "1501.50"))


def test_a_matrix_of_strokes():
    ran = run("validate", AXIS, "5ES080BS10P1000AS1", "--prices", document("p07"), "--format", "json")
    assert [each["list_price"] for each in ran.json["lines"]] == ["1252.50", "1950.00"]
    assert ran.json["prices"]["currency"] == "EUR"


def test_a_list_with_an_unsaved_formula_is_refused():
    assert "cell B2: its formula has no saved value" in cheapest("p14").err


def test_a_batch_drops_no_load():
    assert (
        "cell D2: shows the error #N/A"
        in run("select", document("a03"), "--format", "json").json["results"][0]["error"]
    )
    assert run("select", document("a05"), "--format", "json").json["results"][0]["total"] == 0
    refused = run("select", document("a04"))
    assert (refused.status, '--column "Table mass [kg]=ignore"' in refused.err) == (2, True)
    [row] = run(
        "select",
        document("a04"),
        "--column",
        "Mass [kg]=ignore",
        "--column",
        "table mass [kg]=mass",
        "--format",
        "json",
    ).json["results"]
    assert (row["application"]["mass"], row["application"]["orientation"]) == (40, "vertical")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        (each, "5")
        for each in ("Mx [Nm]", "Overhang [mm]", "Thrust", "Duty cycle [%]", "Service factor", "Zuladung [kg]")
    ]
    + [("Extra", "40 kg"), ("How", "vertical")],
)
def test_a_column_that_may_carry_load_stops_both_commands(write, heading, cell):
    batch = run("select", write("a.csv", f"mass,stroke,{heading}\n5,500,{cell}"))
    quote = run("validate", write("q.csv", f"code,mass,stroke,{heading}\n{AXIS},5,500,{cell}"))
    assert [(each.status, heading in each.err) for each in (batch, quote)] == [(2, True)] * 2
