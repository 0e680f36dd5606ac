"""The steps worth paying for, against a walk through every configuration."""

from itertools import pairwise

import pytest

from selector.search import search
from tests.support import EXAMPLES, example, run, select


def doubts(solution):
    return {each.rule for each in solution.open_points if each.kind in ("doubtful", "unverified")}


def walked(selection, cost):
    """`selection` has them all, the cheapest first."""
    every, recommended = [each for each in selection.configurations if cost(each) is not None], selection.recommended
    steps = every[:1]
    for each in every[1:]:
        most = max(step.margin for step in steps)
        is_step = (most <= 5 and each.margin >= most + 0.2) or doubts(each) < doubts(steps[-1])
        if recommended and any(step.codes == recommended.codes for step in steps):
            is_step = is_step and doubts(each) <= doubts(steps[-1])
        if cost(each) >= cost(steps[-1]) and (is_step or (recommended and each.codes == recommended.codes)):
            steps.append(each)
    return steps[:6]


@pytest.mark.parametrize("keys", [example("lift"), example("press-cycle"), {"mass": 30, "stroke": 600, "speed": 0.3}])
@pytest.mark.parametrize("rank", ["price", "mass"])
def test_the_steps_are_those_of_a_walk(setup, priced, keys, rank):
    selection = select(priced if rank == "price" else setup, keys, rank=rank, every=True)
    wanted = walked(selection, lambda each: each.price if rank == "price" else round(each.mass_kg, 7))
    assert [each.codes for each in selection.steps] == [each.codes for each in wanted]
    assert len(wanted) > 1


def test_a_gantrys_steps_rise_from_the_cheapest_through_the_recommended(priced):
    selection = select(priced, example("xyz-gantry"))
    steps, [cheapest] = selection.steps, select(priced, example("xyz-gantry"), rank="price", top=1).configurations
    assert (steps[0].codes, selection.recommended.codes in [each.codes for each in steps]) == (cheapest.codes, True)
    assert 2 < len(steps) <= 6
    for below, above in pairwise(steps):
        assert above.price >= below.price
        assert above.margin >= below.margin + 0.2 or doubts(above) < doubts(below)


@pytest.mark.parametrize(
    ("name", "more", "has_steps"),
    [("lift", ["--no-count"], True), ("xy-cantilever", [], True), ("xy-cantilever", ["--no-count"], False)],
)
def test_json_has_them_unless_that_would_be_slow(name, more, has_steps):
    found = run("select", EXAMPLES / f"{name}.toml", "--top", 1, "--format", "json", *more).json
    assert ("steps" in found) == has_steps
    assert not has_steps or found["steps"][0]["margin"] < found["steps"][-1]["margin"]


def test_a_readers_list_of_systems_ends_where_it_gets_slow(setup, monkeypatch):
    wanted = [each.codes for each in select(setup, example("xyz-gantry")).configurations]
    assert [each.codes for each in select(setup, example("xyz-gantry")).shortlist(10)] == wanted
    monkeypatch.setattr(search, "_QUICK_BRANCHES", 0)
    assert [each.codes for each in select(setup, example("xyz-gantry")).shortlist(10)] == wanted[:2]
