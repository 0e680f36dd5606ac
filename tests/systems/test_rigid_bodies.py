"""Compares the loads of random machines with a calculation that shares no code with the product."""

import random

import pytest
from pytest import approx

from selector.mechanics.loads import load_factor
from tests.support import judged
from tests.systems.plain_machine import PlainMachine


def random_machine(rng):
    """Return random arguments for `PlainMachine`."""
    layout = rng.choice(["xy", "xz", "xyz", "xyz"])
    return {
        "layout": layout,
        "strokes": {role: rng.randrange(low, low + 300) for role, low in zip(layout, (700, 300, 150), strict=False)},
        "offsets": [rng.randrange(-150, 150) for _ in range(3)],
        "y_size": rng.choice([50, 65, 80] if layout == "xy" else [65, 80]),
        "on_side": rng.random() < 0.4,
        "far_end": rng.choice(["", "support", "twin"]) if "y" in layout else "",
        "drive_kg": dict.fromkeys("yz", rng.randrange(1, 5)),
    }


def load_factors(configuration, loads):
    """Return the peak and the mean load factor of these loads on a configuration's guide."""
    return load_factor(loads=loads.peak, ratings=configuration.case.variant.ratings), loads.mean_factor


@pytest.mark.parametrize("seed", range(24))
def test_a_random_machine(setup, seed):
    rng = random.Random(seed)
    shape = random_machine(rng)
    payload = rng.randrange(1, 40)
    plain = PlainMachine(**shape)
    cautious = PlainMachine(**shape, cautious=True)
    ramps = {role: rng.randrange(1, 9) for role in plain.layout}
    keys = plain.keys(mass=payload, speed=0.3, motor_mass=plain.drive_kg["y"]) | {"x.lead": 10}
    keys |= {f"{role}.acceleration": ramp for role, ramp in ramps.items()}
    axes = judged(setup, plain.codes(), keys).axes
    # Under a bridge, carriage 0 is that of X, and carriage 1 is that of the support or the twin.
    x_carriages = (0, 1) if plain.far_end == "twin" else (0,)
    checked = [(role, x_carriages if role == "x" else (0,), axis) for role, axis in axes.items()]
    if plain.far_end == "support":
        checked.append(("x", (1,), axes["x"].support))
    for role, carriages, axis in checked:
        ramp_share = 90 / ramps[role] / plain.strokes[role]  # at 0.3 m/s, both ramps cover v²/a = 90/a mm
        duty = (role, carriages, payload, ramps, ramp_share)
        loads = axis.case.loads
        is_support = carriages == (1,)
        thrust_n = 0 if is_support else loads.thrusts.peak_n
        assert (*load_factors(axis, loads), thrust_n) == approx(plain.worst(*duty), rel=1e-3), role
        assert load_factors(axis, loads.cautious or loads) == approx(cautious.worst(*duty)[:2], rel=1e-3), role
