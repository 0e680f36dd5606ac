"""The loads of random machines against a calculation that shares no code with the product."""

import random

import pytest
from pytest import approx

from selector.mechanics.loads import load_factor
from tests.support import judged
from tests.systems.plain_machine import PlainMachine


def random_machine(pick):
    layout = pick.choice(["xy", "xz", "xyz", "xyz"])
    return {
        "layout": layout,
        "strokes": {role: pick.randrange(low, low + 300) for role, low in zip(layout, (700, 300, 150), strict=False)},
        "offsets": [pick.randrange(-150, 150) for _ in range(3)],
        "y_size": pick.choice([50, 65, 80] if layout == "xy" else [65, 80]),
        "on_side": pick.random() < 0.4,
        "far_end": pick.choice(["", "support", "twin"]) if "y" in layout else "",
        "drive_kg": dict.fromkeys("yz", pick.randrange(1, 5)),
    }


def figures(configuration, loads):
    return load_factor(loads=loads.peak, ratings=configuration.case.variant.ratings), loads.mean_factor


@pytest.mark.parametrize("seed", range(24))
def test_a_random_machine(setup, seed):
    pick = random.Random(seed)
    shape, payload = random_machine(pick), pick.randrange(1, 40)
    plain, cautious = PlainMachine(**shape), PlainMachine(**shape, cautious=True)
    ramps = {role: pick.randrange(1, 9) for role in plain.layout}
    keys = plain.keys(mass=payload, speed=0.3, motor_mass=plain.drive_kg["y"]) | {"x.lead": 10}
    keys |= {f"{role}.acceleration": each for role, each in ramps.items()}
    axes = judged(setup, plain.codes(), keys).axes
    checked = [(role, (0, 1) if role == "x" and plain.far_end == "twin" else (0,), each) for role, each in axes.items()]
    for role, carriages, ours in checked + [("x", (1,), axes["x"].support)] * (plain.far_end == "support"):
        duty, loads = (role, carriages, payload, ramps, 90 / ramps[role] / plain.strokes[role]), ours.case.loads
        assert (*figures(ours, loads), loads.thrusts.peak_n * (carriages != (1,))) == approx(
            plain.worst(*duty), rel=1e-3
        ), role
        assert figures(ours, loads.cautious or loads) == approx(cautious.worst(*duty)[:2], rel=1e-3), role
