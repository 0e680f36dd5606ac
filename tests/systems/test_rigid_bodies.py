"""The loads of random machines, and of a path, against a calculation that shares no code with the product."""

import math
import random
from itertools import pairwise

import pytest
from pytest import approx

from selector.mechanics.loads import load_factor
from tests.support import example, judged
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
        "motor": pick.randrange(1, 5),
    }


def figures(configuration, loads):
    return load_factor(loads=loads.peak, ratings=configuration.case.variant.ratings), loads.mean_factor


@pytest.mark.parametrize("seed", range(24))
def test_a_random_machine(setup, seed):
    pick = random.Random(seed)
    shape, payload = random_machine(pick), pick.randrange(1, 40)
    plain, cautious = PlainMachine(**shape), PlainMachine(**shape, cautious=True)
    ramps = {role: pick.randrange(1, 9) for role in plain.layout}
    keys = plain.keys(mass=payload, speed=0.3, **{f"{role}.acceleration": each for role, each in ramps.items()})
    axes = judged(setup, plain.codes, keys).axes
    checked = [(role, (0, 1) if role == "x" and plain.far_end == "twin" else (0,), each) for role, each in axes.items()]
    for role, carriages, ours in checked + [("x", (1,), axes["x"].support)] * (plain.far_end == "support"):
        duty, loads = (role, carriages, payload, ramps, 90 / ramps[role] / plain.strokes[role]), ours.case.loads
        assert (*figures(ours, loads), loads.peak_thrust_n * (carriages != (1,))) == approx(
            plain.worst(*duty), rel=1e-3
        ), role
        assert figures(ours, loads.cautious or loads) == approx(cautious.worst(*duty)[:2], rel=1e-3), role


def stepped(distance_mm, speed, ramp, time):
    """Way covered in mm, speed and acceleration, at this time of a move from rest to rest."""
    metres, sign = abs(distance_mm) / 1000, math.copysign(1, distance_mm)
    top = min(speed, math.sqrt(metres * ramp))
    end = metres / top + top / ramp if top else 0
    if time >= end:
        return distance_mm, 0, 0, end
    if time < top / ramp:
        return sign * 500 * ramp * time**2, ramp * time, sign * ramp, end
    if time > end - top / ramp:
        return sign * (1000 * metres - 500 * ramp * (end - time) ** 2), ramp * (end - time), -sign * ramp, end
    return sign * 1000 * top * (time - top / ramp / 2), top, 0, end


@pytest.mark.parametrize("far_end", ["", "support"])
def test_a_path_stepped_through_in_time(setup, far_end):
    plain = PlainMachine("xyz", {"x": 300, "y": 200, "z": 120}, (0, 0, 0), far_end=far_end)
    ours = judged(setup, plain.codes, example("pick-and-place", x={}, cycles_per_minute=None) | plain.keys())
    points = [(0, 0, 0, 1), (0, 0, -120, 3), (0, 0, 0, 3), (300, 200, 0, 3), (300, 200, -60, 1), (300, 200, 0, 1)]
    ramps, steps, cycle_s = (5, 5, 10), 150, 0.2
    peaks, cubes = dict.fromkeys("xyz", 0), {role: [0] * 5 for role in "xyz"}
    for start, end in pairwise([*points, points[0]]):
        distances = [b - a for a, b in zip(start[:3], end, strict=False)]
        cycle_s += (leg_s := max(stepped(way, 0.8, ramp, 0)[3] for way, ramp in zip(distances, ramps, strict=True)))
        for time in ((each + 0.5) * leg_s / steps for each in range(steps)):
            now = dict(
                zip(
                    "xyz",
                    (stepped(way, 0.8, ramp, time) for way, ramp in zip(distances, ramps, strict=True)),
                    strict=True,
                )
            )
            for role in "xyz":
                place = start[1] + now["y"][0], -start[2] - now["z"][0]
                _, shares = plain.loads(role, *place, start[3], {axis: each[2] for axis, each in now.items()})[0]
                peaks[role] = max(peaks[role], sum(shares))
                cubes[role] = [
                    total + share**3 * now[role][1] * leg_s / steps
                    for total, share in zip(cubes[role], shares, strict=True)
                ]
    assert ours.to_dict()["cycle_time_s"] == approx(cycle_s)
    for role, metres in (("x", 0.6), ("y", 0.4), ("z", 0.36)):
        mean = sum(math.cbrt(each / metres) for each in cubes[role])
        assert figures(ours.axes[role], ours.axes[role].case.loads) == approx((peaks[role], mean), rel=0.02), role
        assert ours.axes[role].duty.target_km == approx(10_000 * metres)
