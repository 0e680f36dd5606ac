"""Compares random paths and single axes with a simulation in time. The product is read through its JSON only."""

import random
from dataclasses import asdict
from itertools import combinations, pairwise

import pytest
from pytest import approx

from tests.support import validate
from tests.systems.plain_machine import PlainMachine
from tests.systems.simulation import (
    BELT_KIT,
    GEARBOXES,
    GRAVITY,
    MOTORS,
    SCREW_KITS,
    SCREWS,
    Drive,
    Leg,
    Motion,
    Part,
    simulate_axis,
    simulate_machine,
)

SHAPES = [("xz", ""), *((layout, far_end) for layout in ("xy", "xyz") for far_end in ("", "support", "twin"))]
EXTRAS = [keys for count in (1, 2, 3) for keys in combinations(("guided", "counterweight", "reduction"), count)]
TOLERANCES = {"trapezoid": 0.01, "s-curve": 0.03}


def random_drives(rng, sizes, strokes):
    """Return a random `Drive` for each role.

    A quote does not say which axis a part is for, so parts that would fit two axes are the same on both.
    """
    kits = {size: rng.choice(options) for size, options in SCREW_KITS.items()}
    motors = {flange: rng.choice(options) for flange, options in MOTORS.items()}
    drives = {}
    for role, stroke in strokes.items():
        if (size := sizes[role]) == "belt":
            drives[role] = Drive(50, None, stroke, BELT_KIT, motors["0400"], rng.choice(GEARBOXES))
        else:
            lead = rng.choice(list(SCREWS[size].dynamic_load_by_lead))
            flange = kits[size].code[-4:]
            drives[role] = Drive(size, lead, stroke, kits[size], motors[flange])
    return drives


def filters_for(drive):
    """Return keys that admit little but this drive, so that the search for a better quote is short."""
    keys = {"size": drive.size, "motor": drive.motor.code}
    if drive.lead:
        return keys | {"series": "5E", "lead": drive.lead, "carriage": "standard"}
    return keys | {"series": "5V", "gearbox": drive.gearbox.code}


def random_speed_and_ramps(rng):
    return {
        "speed": rng.uniform(0.15, 0.9),
        "acceleration": rng.uniform(1, 8),
        "deceleration": rng.uniform(1, 8),
    }


def random_limits(rng, ramps, has_emergency_stop):
    """Return a random jerk and emergency deceleration as keys, with None for one that does not apply."""
    return {
        "jerk": rng.choice([10, 40, 150]) if ramps == "s-curve" else None,
        "emergency_deceleration": rng.uniform(9, 20) if has_emergency_stop else None,
    }


def without_unstated(keys):
    return {key: value for key, value in keys.items() if value is not None}


def random_points(rng, strokes):
    """Return a random path. Each axis stands still on some legs, and some moves are too short to reach their speed."""
    points = [{role: rng.randrange(stroke // 3) for role, stroke in strokes.items()}]
    points.append({role: rng.randrange(stroke // 2, stroke) for role, stroke in strokes.items()})
    for _ in range(rng.randrange(1, 5)):
        moving = rng.sample(list(strokes), rng.randint(1, len(strokes)))
        place = dict(points[-1])
        for role in moving:
            place[role] = rng.choice([rng.randrange(strokes[role]), abs(place[role] - rng.randrange(5, 30))])
        points.append(place)
    kg = rng.randrange(1, 25)
    for point in points:
        kg = rng.choice([kg, rng.randrange(1, 25)])
        point |= {"mass": kg, "dwell": rng.choice([0, 0.1, 0.6]), "force": rng.choice([0, rng.randrange(30, 400)])}
    for before, point in pairwise([points[-1], *points]):
        if point["mass"] != before["mass"]:
            point["dwell"] = point["dwell"] or 0.1  # a payload takes time to change hands
    first = rng.randrange(len(points))
    return points[first:] + points[:first]


def random_path(seed, ramps):
    """Return a random machine's order codes, its keys, its drives by role, and the result of simulating its path."""
    rng = random.Random(f"{seed} {ramps}")
    layout, far_end = SHAPES[seed % len(SHAPES)]
    strokes = {role: rng.randrange(150, 600) for role in layout}
    sizes = {"x": 80, "y": rng.choice([50, 65, 80] if layout == "xy" else [65, 80]), "z": "belt"}
    drives = random_drives(rng, sizes, strokes)
    machine = PlainMachine(
        layout,
        strokes,
        [rng.randrange(-120, 120) for _ in range(3)],
        {role: sum(part.kg for part in drive.parts) for role, drive in drives.items()},
        y_size=sizes["y"],
        on_side=rng.random() < 0.4,
        far_end=far_end,
    )
    settling_time = rng.choice([0, 0.2])
    friction = rng.choice([0, 0.05])
    hold = rng.random() < 0.7
    has_emergency_stop = rng.random() < 0.4
    motions = {
        role: Motion(
            **random_speed_and_ramps(rng), **random_limits(rng, ramps, has_emergency_stop), settling_time=settling_time
        )
        for role in layout
    }
    points = random_points(rng, strokes)
    legs = [
        Leg(
            {role: end[role] - start[role] for role in layout},
            motions,
            kg=start["mass"],
            resting_kg=max(start["mass"], end["mass"]),  # the payload may change hands at any time of the rest
            force=end["force"],
            hold=hold,
            dwell=end["dwell"],
        )
        for start, end in pairwise([*points, points[0]])
    ]
    codes = [machine.codes(**{f"{role}_lead": drive.lead for role, drive in drives.items() if drive.lead})]
    keys = machine.keys(path=points, friction=friction, hold=None if hold else False)
    for role, drive in drives.items():
        codes += [f"{1 + (role == 'x' and far_end == 'twin')} x {part.code}" for part in drive.parts]
        keys |= {f"{role}.{key}": value for key, value in (asdict(motions[role]) | filters_for(drive)).items()}
    start = {role: points[0][role] for role in layout}
    return ", ".join(codes), without_unstated(keys), drives, simulate_machine(machine, drives, legs, start, friction)


def random_axis(seed, ramps, extras=()):
    """Return a random axis's order codes, its keys, its drive, and the result of simulating its moves.

    Each move has its own speed, ramps, payload and force. `extras` names which of the keys `guided`, `counterweight`
    and `reduction` the axis has as well.
    """
    rng = random.Random(f"{seed} {ramps}")
    drive = random_drives(rng, {"x": [50, 65, 80, "belt"][seed % 4]}, {"x": rng.randrange(200, 800)})["x"]
    orientation = rng.choice(list(GRAVITY)) if drive.lead and "counterweight" not in extras else "vertical"
    offsets = [rng.randrange(-120, 120) for _ in range(3)]
    friction = rng.choice([0, 0.05])
    limits = random_limits(rng, ramps, has_emergency_stop=rng.random() < 0.4)
    places = rng.sample(range(drive.stroke), rng.randrange(2, 6))
    moves = []
    legs = []
    for start, end in pairwise([*places, places[0]]):
        pace = random_speed_and_ramps(rng) | {"settling_time": rng.choice([0, 0.2])}
        kg = rng.randrange(1, 25)
        force = rng.choice([0, rng.randrange(30, 400)])
        rest = {"hold": rng.random() < 0.7, "dwell": rng.choice([0, 0.1, 0.6])}
        moves.append({"distance": end - start, "mass": kg, "force": force} | pace | rest)
        legs.append(Leg({"x": end - start}, {"x": Motion(**pace, **limits)}, kg, kg, force, **rest))
    extra_keys = {"guided": "guided" in extras or None}
    if "counterweight" in extras:
        extra_keys["counterweight"] = rng.randrange(2, 40)
    if "reduction" in extras:
        drive.gearbox = own = Part("", 0, rng.randrange(50), rng.uniform(0.7, 1), rng.choice([0.5, 2, 3.5]))
        extra_keys |= {"reduction": own.ratio, "reduction_efficiency": own.efficiency, "reduction_inertia": own.inertia}
    axis = f"5ES0{drive.size}BS{drive.lead:02}P" if drive.lead else "5VS050TBL"
    codes = [f"{axis}{drive.stroke:04}AS1", *(part.code for part in drive.parts)]
    keys = {"stroke": drive.stroke, "moves": moves, "orientation": orientation, "friction": friction}
    keys |= dict(zip(("offset_x", "offset_y", "offset_z"), offsets, strict=True)) | limits | filters_for(drive)
    counterweight_kg = extra_keys.get("counterweight", 0)
    simulated = simulate_axis(drive, orientation, offsets, legs, friction, counterweight_kg, "guided" in extras)
    return ", ".join(codes), without_unstated(keys | extra_keys), drive, simulated


def configuration_of(setup, codes, keys):
    """Return the JSON of these order codes, checked against the application."""
    [item] = validate(setup, codes, keys).to_dict()["items"]
    [configuration] = item["configurations"]
    return configuration


def guide_figures_in(axis):
    """Read the peak and mean load factor from an axis's JSON, named as the simulation names them."""
    checks = {check["rule"]: check for check in axis["checks"]}
    return {
        "guide_peak": checks["guide_peak"]["demand"],
        "guide_mean": (2000 / checks["guide_life"]["capacity"]) ** (1 / 3),
    }


def figures_in(axis, drive):
    """Read the guide's and the drive's figures from an axis's JSON, named as the simulation names them."""
    checks = {check["rule"]: check for check in axis["checks"]}
    figures = guide_figures_in(axis) | {
        "peak_thrust": checks["thrust" if drive.lead else "belt_force"]["demand"],
        "inertia_ratio": checks["inertia_ratio"]["demand"],
    }
    for kind in ("peak", "rms", "holding"):
        figures[f"kit_{kind}_torque"] = axis["drive"][f"{kind}_torque_nm"]
        figures[f"motor_{kind}_torque"] = axis["motor"][f"{kind}_torque_nm"]
    if drive.lead:
        dynamic_load = SCREWS[drive.size].dynamic_load_by_lead[drive.lead]
        figures["screw_mean"] = dynamic_load * (drive.lead / checks["screw_life"]["capacity"]) ** (1 / 3)
    return figures


@pytest.mark.parametrize("ramps", TOLERANCES)
@pytest.mark.parametrize("seed", range(16))
def test_a_random_axis(with_motors, seed, ramps):
    codes, keys, drive, (simulated, cycle_s) = random_axis(seed, ramps)
    axis = configuration_of(with_motors, codes, keys)
    assert axis["life_hours"] * 3600 / axis["life_cycles"] == approx(cycle_s, rel=1e-4)
    assert figures_in(axis, drive) == approx(simulated, rel=TOLERANCES[ramps])


@pytest.mark.parametrize("extras", EXTRAS, ids="+".join)
@pytest.mark.parametrize("seed", range(8))
def test_a_random_axis_with_rails_a_counterweight_or_a_reduction(with_motors, seed, extras):
    ramps = "s-curve" if seed in (1, 6) else "trapezoid"
    codes, keys, drive, (simulated, _) = random_axis(100 * EXTRAS.index(extras) + seed, ramps, extras)
    assert figures_in(configuration_of(with_motors, codes, keys), drive) == approx(simulated, rel=TOLERANCES[ramps])


@pytest.mark.parametrize("ramps", TOLERANCES)
@pytest.mark.parametrize("seed", range(3 * len(SHAPES)))
def test_a_random_path(with_motors, seed, ramps):
    codes, keys, drives, (simulated, cycle_s) = random_path(seed, ramps)
    machine = configuration_of(with_motors, codes, keys)
    assert machine["cycle_time_s"] == approx(cycle_s, rel=1e-4)
    found = {role: figures_in(machine["axes"][role], drive) for role, drive in drives.items()}
    if "support" in simulated:
        found["support"] = guide_figures_in(machine["axes"]["x"]["support"])
    if keys.get("x.twin"):  # as the manual says, a phase's highest thrust then counts for the whole phase
        assert 0.99 < found["x"]["screw_mean"] / simulated["x"].pop("screw_mean") < 1.06
    differing = {
        f"{role}.{name}": f"{found[role][name]:.4g}, simulated {value:.4g}"
        for role, figures in simulated.items()
        for name, value in figures.items()
        if found[role][name] != approx(value, rel=TOLERANCES[ramps])
    }
    assert differing == {}
