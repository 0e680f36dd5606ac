"""What a person is told first."""

import re

import pytest

from selector.advice.capacity import capacity_of
from tests.support import EXAMPLES, example, judged, run, select


@pytest.mark.parametrize("name", ["lift", "picker", "press-cycle", "xy-cantilever", "xyz-gantry", "pick-and-place"])
def test_the_default_answer_is_short_and_has_no_ids(name):
    ran = run("select", EXAMPLES / f"{name}.toml", "--prices", EXAMPLES / "prices.csv")
    assert (ran.out.startswith("Recommended: "), len(ran.out.splitlines()) <= 51) == (True, True)
    assert re.findall(r"[a-z]+_[a-z]+", re.sub(r"`\w+`", "", ran.out)) == []  # A key to set is quoted.


def test_explain_has_the_rest_and_figures_far_out_are_not_spelt():
    brief, full = (
        run("select", "--mass", 20, "--stroke", 500, "--speed", 0.6, *more).words for more in ([], ["--explain"])
    )
    assert [word in text for text in (brief, full) for word in ("Rejected", "Checks of")] == [False, False, True, True]
    assert ("over 100 000 km" in brief, "over 500 %" in full) == (True, True)


def test_a_rejected_axis_is_not_shown_under_a_code_that_cannot_be_ordered():
    out = run("select", "--mass", 5, "--stroke", 1300, "--explain").words
    assert ("5ES050BS05P1300AS1" in out, "5ES050BS05P****AS1" in out) == (False, True)


def test_choose_recommended(tmp_path):
    run("select", "--mass", 20, "--stroke", 500, "--choose", "recommended", "--bom", tmp_path / "bill.csv")
    summary = run("select", "--mass", 20, "--stroke", 500, "--format", "json").json["summary"]
    assert summary["most_margin"]["axis"] != summary["recommended"]["axis"]
    assert summary["recommended"]["axis"] in (tmp_path / "bill.csv").read_text()


@pytest.mark.parametrize("keys", [example("lift"), example("xy-cantilever"), {"mass": 20, "stroke": 500}])
def test_the_room_to_grow_holds_and_a_little_more_does_not(setup, keys):
    best = select(setup, keys).recommended
    codes = ", ".join(f"{line.quantity} x {line.code}" for line in best.parts)
    mass, speed, _ = capacity_of(best)

    def is_sure(changes):
        found = judged(setup, codes, keys | changes)
        is_reached = all(each.kind != "not reached" for each in found.open_points)
        return found.margin >= 0 and is_reached and not found.doubtful and not found.unverified

    assert [is_sure({"mass": mass.most * times}) for times in (1, 1.02)] == [True, False]
    if "layout" not in keys:
        assert [is_sure({"speed": speed.most * times}) for times in (1, 1.02)] == [True, False]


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


def test_the_answer_says_in_words_what_it_recommends_and_then_the_steps():
    lines = run("select", EXAMPLES / "lift.toml", "--prices", EXAMPLES / "prices.csv").out.splitlines()
    assert lines[1].startswith("  ball-screw axis, size 80, lead 16 mm")
    assert lines[lines.index("Alternatives, cheapest first") + 1].startswith("  1501.50 EUR")


def test_a_quotes_answer_fits_a_screen_and_explain_has_the_rest():
    words = ("validate", EXAMPLES / "quote.csv", "--prices", EXAMPLES / "prices.csv")
    short, full = run(*words), run(*words, "--explain")
    assert len(short.out.splitlines()) <= 45
    assert all(each in short.words for each in ("doubtful: Guide peak load, Critical speed", "replacement", "saves"))
    assert ["Checks of" in each.out for each in (short, full)] == [False, True]


def test_a_doubt_and_its_remedy_are_told_once_and_no_life_is_absurd():
    said = run("select", EXAMPLES / "lift.toml", "--choose", "5ES065BS10P0750AS1").words
    assert (said.count("Buckling is doubtful"), said.count("catalog graphs")) == (1, 1)
    assert not re.search(r"\d \d{3} \d{3} km|unlimited", run("select", "--mass", 0, "--stroke", 300, "--explain").words)
