"""Tests of the text that `select` and `validate` print: a short answer first, and the rest with --explain."""

import re

import pytest

from selector.advice.capacity import capacity_of
from tests.support import EXAMPLES, example, judged, run, select


@pytest.mark.parametrize("name", ["lift", "picker", "press-cycle", "xy-cantilever", "xyz-gantry", "pick-and-place"])
def test_the_default_answer_is_short_and_has_no_ids(name):
    ran = run("select", EXAMPLES / f"{name}.toml", "--prices", EXAMPLES / "prices.csv")
    assert ran.out.startswith("Recommended: ")
    assert len(ran.out.splitlines()) <= 51
    # An id has an underscore. A key that the user is to set may have one too, but stands in backticks.
    without_keys = re.sub(r"`\w+`", "", ran.out)
    assert re.findall(r"[a-z]+_[a-z]+", without_keys) == []


def test_explain_adds_the_details_and_huge_figures_are_capped():
    command = ("select", "--mass", 20, "--stroke", 500, "--speed", 0.6)
    brief = run(*command).words
    full = run(*command, "--explain").words
    for heading in ("Rejected", "Checks of"):
        assert heading not in brief
        assert heading in full
    assert "over 100 000 km" in brief
    assert "over 500 %" in full


def test_a_rejected_axis_is_not_shown_under_a_code_that_cannot_be_ordered():
    out = run("select", "--mass", 5, "--stroke", 1300, "--explain").words
    assert "5ES050BS05P1300AS1" not in out
    assert "5ES050BS05P****AS1" in out


def test_choose_recommended_writes_the_recommended_axis_to_the_bill(tmp_path):
    run("select", "--mass", 20, "--stroke", 500, "--choose", "recommended", "--bom", tmp_path / "bill.csv")
    summary = run("select", "--mass", 20, "--stroke", 500, "--format", "json").json["summary"]
    assert summary["most_margin"]["axis"] != summary["recommended"]["axis"]
    assert summary["recommended"]["axis"] in (tmp_path / "bill.csv").read_text()


@pytest.mark.parametrize("keys", [example("lift"), example("xy-cantilever"), {"mass": 20, "stroke": 500}])
def test_the_maximum_payload_and_speed_comply_and_two_percent_more_do_not(setup, keys):
    best = select(setup, keys).recommended
    codes = ", ".join(f"{line.quantity} x {line.code}" for line in best.parts)
    mass, speed, _ = capacity_of(best)

    def complies_without_doubt(changes):
        """Tell whether the recommended parts still pass every check, beyond doubt, with these changes to the keys."""
        found = judged(setup, codes, keys | changes)
        is_reached = all(point.kind != "not reached" for point in found.open_points)
        return found.margin >= 0 and is_reached and not found.doubtful and not found.unverified

    assert [complies_without_doubt({"mass": mass.value * factor}) for factor in (1, 1.02)] == [True, False]
    if "layout" not in keys:
        assert [complies_without_doubt({"speed": speed.value * factor}) for factor in (1, 1.02)] == [True, False]


def test_a_narrow_failure_shows_two_different_figures():
    ran = run(
        "select", "--mass", 1, "--stroke", 500, "--speed", 0.3, "--acceleration", 25.001, "--series", "5E", "--explain"
    )
    assert "25.001 m/s² > " in ran.words


def test_a_key_that_the_quote_replaces_has_its_unit(write):
    quote = write("quote.csv", "code,quantity,stroke\n5ES065BS10P0750AS1,1,700\n")
    assert (
        "700 mm, takes the place of the application's, 750 mm"
        in run("validate", quote, "--application", EXAMPLES / "lift.toml").words
    )


def test_the_answer_says_in_words_what_it_recommends_and_then_the_alternatives():
    lines = run("select", EXAMPLES / "lift.toml", "--prices", EXAMPLES / "prices.csv").out.splitlines()
    assert lines[1].startswith("  ball-screw axis, size 80, lead 16 mm")
    assert lines[lines.index("Alternatives, cheapest first") + 1].startswith("  1501.50 EUR")


def test_a_quotes_answer_fits_a_screen_and_explain_has_the_rest():
    command = ("validate", EXAMPLES / "quote.csv", "--prices", EXAMPLES / "prices.csv")
    short = run(*command)
    full = run(*command, "--explain")
    assert len(short.out.splitlines()) <= 45
    assert all(text in short.words for text in ("doubtful: Guide peak load, Critical speed", "replacement", "saves"))
    assert "Checks of" not in short.out
    assert "Checks of" in full.out


def test_a_doubt_and_its_remedy_are_printed_once_and_no_life_is_absurd():
    out = run("select", EXAMPLES / "lift.toml", "--choose", "5ES065BS10P0750AS1").words
    assert (out.count("Buckling is doubtful"), out.count("catalog graphs")) == (1, 1)
    # No life is given in millions of kilometres, even without a load.
    assert not re.search(r"\d \d{3} \d{3} km|unlimited", run("select", "--mass", 0, "--stroke", 300, "--explain").words)
