"""The solutions of python-constraint, taken as they come, are exactly the valid configurations of a single axis."""

import pytest
from constraint import Problem
from hypothesis import given, settings
from hypothesis import strategies as st

from selector.loads.parts import Parts
from tests.support import brute_force, example, job_for, select, strategies


def solver_solutions(setup, keys):
    """Run a selection, and return all that python-constraint gave it for the problems that choose an axis."""
    found = []
    get_solutions = Problem.getSolutions

    def record(problem):
        solutions = get_solutions(problem)
        found.extend(Parts(**solution) for solution in solutions if "axis" in solution)
        return solutions

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Problem, "getSolutions", record)
        total = select(setup, keys, brief=True).total
    assert total == len(found)
    return set(found)


def valid_by_brute_force(setup, keys):
    return {configuration.chosen for configuration in brute_force.all_configurations(setup, job_for(keys))}


@settings(max_examples=30)
@given(keys=strategies.applications, strict=st.booleans())
def test_the_solutions_are_the_valid_configurations(setup, keys, strict):
    setup = setup._replace(strict=strict)
    assert solver_solutions(setup, keys) == valid_by_brute_force(setup, keys)


@pytest.mark.parametrize("harder", [{"mass": 90}, {"stroke": 1400}, {"life": 200_000}])
def test_load_stroke_and_life_are_each_a_constraint(setup, harder):
    lift, changed = solver_solutions(setup, example("lift")), solver_solutions(setup, example("lift", **harder))
    assert changed == valid_by_brute_force(setup, example("lift", **harder))
    assert 0 < len(changed) < len(lift) == len(valid_by_brute_force(setup, example("lift")))
