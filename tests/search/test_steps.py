"""Tests of the upgrade steps that are worth paying for, against a scan of every configuration."""

from itertools import pairwise

import pytest

from selector.search import search
from tests.support import EXAMPLES, example, run, select


def doubts(solution):
    """Return the ids of the rules whose checks are doubtful or unverified."""
    return {point.rule for point in solution.open_points if point.kind in ("doubtful", "unverified")}


def expected_steps(selection, cost):
    """Return up to six upgrade steps, from a selection that lists every configuration, the cheapest first.

    A step gains 0.2 in margin or removes a doubt, or is the recommended one. `cost` gives a configuration's cost.
    """
    options = [option for option in selection.configurations if cost(option) is not None]
    recommended = selection.recommended
    steps = options[:1]
    for option in options[1:]:
        most = max(step.margin for step in steps)
        is_step = (most <= 5 and option.margin >= most + 0.2) or doubts(option) < doubts(steps[-1])
        if recommended and any(step.codes == recommended.codes for step in steps):
            is_step = is_step and doubts(option) <= doubts(steps[-1])
        if cost(option) >= cost(steps[-1]) and (is_step or (recommended and option.codes == recommended.codes)):
            steps.append(option)
    return steps[:6]


@pytest.mark.parametrize("keys", [example("lift"), example("press-cycle"), {"mass": 30, "stroke": 600, "speed": 0.3}])
@pytest.mark.parametrize("rank", ["price", "mass"])
def test_the_steps_are_those_of_a_full_scan(setup, priced, keys, rank):
    selection = select(priced if rank == "price" else setup, keys, rank=rank, every=True)
    wanted = expected_steps(selection, lambda option: option.price if rank == "price" else round(option.mass_kg, 7))
    assert [step.codes for step in selection.steps] == [step.codes for step in wanted]
    assert len(wanted) > 1


def test_a_gantrys_steps_rise_from_the_cheapest_through_the_recommended(priced):
    selection = select(priced, example("xyz-gantry"))
    steps = selection.steps
    [cheapest] = select(priced, example("xyz-gantry"), rank="price", top=1).configurations
    assert (steps[0].codes, selection.recommended.codes in [step.codes for step in steps]) == (cheapest.codes, True)
    assert 2 < len(steps) <= 6
    for below, above in pairwise(steps):
        assert above.price >= below.price
        assert above.margin >= below.margin + 0.2 or doubts(above) < doubts(below)


@pytest.mark.parametrize(
    ("name", "more", "has_steps"),
    [("lift", ["--no-count"], True), ("xy-cantilever", [], True), ("xy-cantilever", ["--no-count"], False)],
)
def test_json_has_the_steps_unless_that_would_be_slow(name, more, has_steps):
    found = run("select", EXAMPLES / f"{name}.toml", "--top", 1, "--format", "json", *more).json
    assert ("steps" in found) == has_steps
    assert not has_steps or found["steps"][0]["margin"] < found["steps"][-1]["margin"]


def test_a_readers_list_of_systems_ends_where_it_gets_slow(setup, monkeypatch):
    wanted = [system.codes for system in select(setup, example("xyz-gantry")).configurations]
    assert [system.codes for system in select(setup, example("xyz-gantry")).shortlist(10)] == wanted
    monkeypatch.setattr(search, "_QUICK_RANKING_NODES", 0)
    assert [system.codes for system in select(setup, example("xyz-gantry")).shortlist(10)] == wanted[:2]
