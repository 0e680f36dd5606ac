"""Relations between runs, which hold whatever the right figures are."""

import random
import re

import pytest
from pytest import approx

from selector.application.reading import apply_changes
from tests.support import judged, run, select, validate

LONE_AXIS = "5ES065BS10P0900AS1, AM-5E-65-0400, DEMO-M400B"
MACHINE = (
    "5ES080BS16P0600AS1, 5ES080BS00P0600DS1, AM-5E-80-0750, DEMO-M750, 2 x XY-S80-P65, "
    "5ES065BS10P0400AS1, AM-5E-65-0400, DEMO-M400, YZ-65-5V50, 5VS050TBL0300AS1, FR-5V-50, DEMO-G60-5, DEMO-M400B"
)


def figure(pick, low, high):
    return float(f"{pick.uniform(low, high):.2g}")


def some(pick, **ranges):
    return {key: figure(pick, *ends) for key, ends in ranges.items() if pick.random() < 0.5}


def lone_axis(pick, heaviest=40):
    keys = {"mass": figure(pick, 1, heaviest), "stroke": pick.randrange(60, 800), "speed": figure(pick, 0.05, 0.5)}
    keys |= some(pick, acceleration=(1, 9), jerk=(20, 400), force=(0, 300), dwell=(0.1, 3), friction=(0, 0.2))
    keys |= some(pick, offset_x=(-90, 90), offset_y=(-90, 90), offset_z=(0, 150), life=(500, 20_000))
    return keys | {"orientation": pick.choice(["horizontal", "vertical", "side"])}


def machine(pick, heaviest=8):
    keys = {"layout": pick.choice(["xy", "xz", "xyz"]), "mass": figure(pick, 1, heaviest), "motor_mass": 2}
    for role in keys["layout"]:
        keys |= {f"{role}.stroke": pick.randrange(100, 500), f"{role}.speed": figure(pick, 0.05, 0.4)}
    return keys | ({"x.support": True} if keys["layout"] == "xyz" else {})


def path(pick):
    """Z goes down, works its way along with or without a force, and comes back up."""
    depth = -pick.randrange(20, 200)
    points = [{"x": 0, "y": 0, "z": 0}, {"z": depth}]
    for _ in range(pick.randrange(1, 4)):
        place = {"x": pick.randrange(500), "y": pick.randrange(300), "z": depth}
        points.append(place | some(pick, force=(20, 300), dwell=(0.1, 1), mass=(1, 6)))
    keys = {"layout": "xyz", "x.support": True, "speed": 0.3, "acceleration": 3, "mass": 1}
    keys |= some(pick, jerk=(20, 200), emergency_deceleration=(4, 9), friction=(0, 0.1), dwell=(0.1, 1))
    return keys | {"path": [*points, {"z": 0}], "hold": pick.choice([None, True, False])}


def figures_of(setup, codes, keys):
    """Demand over capacity, as room for more load, of every check that has a margin."""
    axes = judged(setup, codes, keys).axes
    checks = ((role, check) for role, each in axes.items() for check in each.checks if check.margin is not None)
    return {(role, check.rule.id): 1 / (1 + check.margin) for role, check in checks}


def nudged(keys):
    """Each figure a little larger, by itself."""
    for key, value in keys.items():
        if type(value) in (int, float):
            yield key, keys | {key: value * (1 + 1e-5) + 1e-6}


@pytest.mark.parametrize("seed", range(12))
def test_a_tiny_change_to_an_axis_makes_a_tiny_change(with_motors, seed):
    keys = lone_axis(random.Random(seed))
    before = figures_of(with_motors, LONE_AXIS, keys)
    for key, changed in nudged(keys):
        assert figures_of(with_motors, LONE_AXIS, changed) == approx(before, rel=1e-3), key


@pytest.mark.parametrize("seed", range(8))
def test_a_tiny_change_to_a_path_makes_a_tiny_change(with_motors, seed):
    keys = path(random.Random(seed))
    points, before = keys["path"], figures_of(with_motors, MACHINE, keys)
    for key, changed in nudged(keys):
        assert figures_of(with_motors, MACHINE, changed) == approx(before, rel=1e-3), key
    # Z creeps farther down wherever it stood still. However short, its ramps add to the peaks, but not to the wear.
    creeping = [each | {"z": each["z"] - 0.002 * at} if each["z"] else each for at, each in enumerate(points)]
    after = figures_of(with_motors, MACHINE, keys | {"path": creeping})
    lives = [(role, rule) for role in "xy" for rule in ("guide_life", "screw_life")]
    assert [after[each] for each in lives] == approx([before[each] for each in lives], rel=5e-3)


def bill_of(solution):
    return ", ".join(f"{line.quantity} x {line.code}" for line in solution.parts)


@pytest.mark.parametrize("seed", range(10))
def test_validate_agrees_with_select_on_an_axis(with_motors, seed):
    pick = random.Random(seed)
    keys, setup = lone_axis(pick, 90) | {"motor": pick.choice([None, "any"])}, with_motors._replace(prices=None)
    selection = select(setup, keys)
    assert selection.configurations or selection.rejected
    for solution in selection.configurations:
        validation = validate(setup, bill_of(solution), keys)
        assert (validation.valid, validation.items[0].configurations[0].margins) == (True, approx(solution.margins))
    for rejection in (each for each in selection.rejected if not keys["motor"]):
        assert not validate(setup, rejection.axis, keys).valid, rejection.axis


@pytest.mark.parametrize("seed", range(6))
def test_validate_agrees_with_select_on_a_machine(setup, seed):
    keys = machine(random.Random(seed))
    for solution in select(setup, keys, rank="fit", top=3).configurations:
        assert validate(setup, bill_of(solution), keys).valid
        too_heavy = keys | {"mass": 40 * keys["mass"] + 300}
        assert not validate(setup, bill_of(solution), too_heavy).valid


def flags(keys):
    return [word for key, value in keys.items() for word in (f"--{key}", value)]


@pytest.mark.parametrize("units", ["metric", "imperial"])
@pytest.mark.parametrize("job", [lone_axis, machine])
@pytest.mark.parametrize("seed", range(4))
def test_the_room_to_grow_holds_as_it_is_shown(setup, job, seed, units):
    keys = job(random.Random(seed))
    shown = run("select", *flags(keys), "--units", units).words
    mass, speed = re.search(
        r"Maximum payload (.+?), limited .*? Maximum speed (.+?)(?: on every axis)? at the", shown
    ).groups()
    faster = {"speed": speed}
    if speed.endswith("%"):
        times = 1 + float(speed[:-1]) / 100
        faster = {key: value * times for key, value in keys.items() if key.endswith("speed")}
    for changes in ({"mass": mass}, faster):
        assert validate(setup, bill_of(select(setup, keys).recommended), keys | changes).valid, changes


@pytest.mark.parametrize(("job", "seed"), [*((lone_axis, each) for each in range(8)), (machine, 0), (machine, 1)])
def test_every_easing_holds_when_it_is_typed(setup, job, seed):
    keys = job(random.Random(seed)) | {"life": 30_000}
    keys |= {"speed": 3.5, "ramp_time": 0.02, "acceleration": None, "jerk": None} if seed > 3 else {"mass": 900}
    selection = select(setup, keys)
    assert (selection.total, bool(selection.relaxations)) == (0, True)
    for easing in selection.relaxations:
        typed = {key: value if value is None else str(value) for key, value in easing.changes.items()}
        eased = apply_changes(apply_changes({}, keys), typed)
        assert validate(setup, bill_of(easing.best), eased).valid, easing.changes
