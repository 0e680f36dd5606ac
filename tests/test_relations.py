"""Metamorphic tests: relations between runs on random applications, which hold whatever the right figures are."""

import random
import re

import pytest
from pytest import approx

from selector.application.reading import apply_changes
from tests.support import judged, run, select, validate

SINGLE_AXIS = "5ES065BS10P0900AS1, AM-5E-65-0400, DEMO-M400B"
MACHINE = (
    "5ES080BS16P0600AS1, 5ES080BS00P0600DS1, AM-5E-80-0750, DEMO-M750, 2 x XY-S80-P65, "
    "5ES065BS10P0400AS1, AM-5E-65-0400, DEMO-M400, YZ-65-5V50, 5VS050TBL0300AS1, FR-5V-50, DEMO-G60-5, DEMO-M400B"
)


def random_number(rng, low, high):
    """Return a random number in a range, rounded to two significant digits."""
    return float(f"{rng.uniform(low, high):.2g}")


def random_keys(rng, **ranges):
    """Return a random half of these keys, each with a random number from its range."""
    return {key: random_number(rng, *ends) for key, ends in ranges.items() if rng.random() < 0.5}


def random_axis(rng, heaviest=40):
    """Return the keys of a random single axis, with a payload of up to `heaviest` kg."""
    keys = {
        "mass": random_number(rng, 1, heaviest),
        "stroke": rng.randrange(60, 800),
        "speed": random_number(rng, 0.05, 0.5),
    }
    keys |= random_keys(rng, acceleration=(1, 9), jerk=(20, 400), force=(0, 300), dwell=(0.1, 3), friction=(0, 0.2))
    keys |= random_keys(rng, offset_x=(-90, 90), offset_y=(-90, 90), offset_z=(0, 150), life=(500, 20_000))
    return keys | {"orientation": rng.choice(["horizontal", "vertical", "side"])}


def random_system(rng, heaviest=8):
    """Return the keys of a random system, with a payload of up to `heaviest` kg."""
    keys = {"layout": rng.choice(["xy", "xz", "xyz"]), "mass": random_number(rng, 1, heaviest), "motor_mass": 2}
    for role in keys["layout"]:
        keys |= {f"{role}.stroke": rng.randrange(100, 500), f"{role}.speed": random_number(rng, 0.05, 0.4)}
    return keys | ({"x.support": True} if keys["layout"] == "xyz" else {})


def random_path(rng):
    """Return the keys of a gantry whose Z goes down, travels with or without a force, and comes back up."""
    depth = -rng.randrange(20, 200)
    points = [{"x": 0, "y": 0, "z": 0}, {"z": depth}]
    for _ in range(rng.randrange(1, 4)):
        place = {"x": rng.randrange(500), "y": rng.randrange(300), "z": depth}
        points.append(place | random_keys(rng, force=(20, 300), dwell=(0.1, 1), mass=(1, 6)))
    keys = {"layout": "xyz", "x.support": True, "speed": 0.3, "acceleration": 3, "mass": 1}
    keys |= random_keys(rng, jerk=(20, 200), emergency_deceleration=(4, 9), friction=(0, 0.1), dwell=(0.1, 1))
    return keys | {"path": [*points, {"z": 0}], "hold": rng.choice([None, True, False])}


def utilisations(setup, codes, keys):
    """Return 1 / (1 + margin) for every check that has a margin, by the axis's role and the rule's id."""
    axes = judged(setup, codes, keys).axes
    checks = ((role, check) for role, axis in axes.items() for check in axis.checks if check.margin is not None)
    return {(role, check.rule.id): 1 / (1 + check.margin) for role, check in checks}


def tiny_changes(keys):
    """Yield the name of each numeric key, with a copy of the keys in which only that one is slightly larger."""
    for key, value in keys.items():
        if type(value) in (int, float):
            yield key, keys | {key: value * (1 + 1e-5) + 1e-6}


@pytest.mark.parametrize("seed", range(12))
def test_a_tiny_change_to_an_axis_makes_a_tiny_change(with_motors, seed):
    keys = random_axis(random.Random(seed))
    before = utilisations(with_motors, SINGLE_AXIS, keys)
    for key, changed in tiny_changes(keys):
        assert utilisations(with_motors, SINGLE_AXIS, changed) == approx(before, rel=1e-3), key


@pytest.mark.parametrize("seed", range(8))
def test_a_tiny_change_to_a_path_makes_a_tiny_change(with_motors, seed):
    keys = random_path(random.Random(seed))
    points = keys["path"]
    before = utilisations(with_motors, MACHINE, keys)
    for key, changed in tiny_changes(keys):
        assert utilisations(with_motors, MACHINE, changed) == approx(before, rel=1e-3), key
    # Z creeps farther down wherever it stood still. However short, its ramps add to the peaks, but not to the wear.
    creeping = [
        point | {"z": point["z"] - 0.002 * index} if point["z"] else point for index, point in enumerate(points)
    ]
    after = utilisations(with_motors, MACHINE, keys | {"path": creeping})
    lives = [(role, rule) for role in "xy" for rule in ("guide_life", "screw_life")]
    assert [after[life] for life in lives] == approx([before[life] for life in lives], rel=5e-3)


def order_codes(solution):
    """Return a solution's parts list as `validate` takes it."""
    return ", ".join(f"{line.quantity} x {line.code}" for line in solution.parts)


@pytest.mark.parametrize("seed", range(10))
def test_validate_agrees_with_select_on_an_axis(with_motors, seed):
    rng = random.Random(seed)
    keys = random_axis(rng, 90) | {"motor": rng.choice([None, "any"])}
    setup = with_motors._replace(prices=None)
    selection = select(setup, keys)
    assert selection.configurations or selection.rejected
    for solution in selection.configurations:
        validation = validate(setup, order_codes(solution), keys)
        assert (validation.valid, validation.items[0].configurations[0].margins) == (True, approx(solution.margins))
    if not keys["motor"]:
        for rejection in selection.rejected:
            assert not validate(setup, rejection.axis, keys).valid, rejection.axis


@pytest.mark.parametrize("seed", range(6))
def test_validate_agrees_with_select_on_a_machine(setup, seed):
    keys = random_system(random.Random(seed))
    for solution in select(setup, keys, rank="fit", top=3).configurations:
        assert validate(setup, order_codes(solution), keys).valid
        too_heavy = keys | {"mass": 40 * keys["mass"] + 300}
        assert not validate(setup, order_codes(solution), too_heavy).valid


def flags(keys):
    """Convert keys to command-line arguments."""
    return [word for key, value in keys.items() for word in (f"--{key}", value)]


@pytest.mark.parametrize("units", ["metric", "imperial"])
@pytest.mark.parametrize("make_keys", [random_axis, random_system])
@pytest.mark.parametrize("seed", range(4))
def test_the_maximum_payload_and_speed_hold_as_they_are_shown(setup, make_keys, seed, units):
    keys = make_keys(random.Random(seed))
    shown = run("select", *flags(keys), "--units", units).words
    mass, speed = re.search(
        r"Maximum payload (.+?), limited .*? Maximum speed (.+?)(?: on every axis)? at the", shown
    ).groups()
    faster = {"speed": speed}
    if speed.endswith("%"):
        times = 1 + float(speed[:-1]) / 100
        faster = {key: value * times for key, value in keys.items() if key.endswith("speed")}
    for changes in ({"mass": mass}, faster):
        assert validate(setup, order_codes(select(setup, keys).recommended), keys | changes).valid, changes


@pytest.mark.parametrize(
    ("make_keys", "seed"), [*((random_axis, seed) for seed in range(8)), (random_system, 0), (random_system, 1)]
)
def test_every_relaxation_holds_when_it_is_typed(setup, make_keys, seed):
    keys = make_keys(random.Random(seed)) | {"life": 30_000}
    keys |= {"speed": 3.5, "ramp_time": 0.02, "acceleration": None, "jerk": None} if seed > 3 else {"mass": 900}
    selection = select(setup, keys)
    assert (selection.total, bool(selection.relaxations)) == (0, True)
    for relaxation in selection.relaxations:
        typed = {key: value if value is None else str(value) for key, value in relaxation.changes.items()}
        relaxed = apply_changes(apply_changes({}, keys), typed)
        assert validate(setup, order_codes(relaxation.best), relaxed).valid, relaxation.changes
