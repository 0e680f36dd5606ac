"""Tests of the datasheets' examples, with the ratings of their own tables, and of two more cases worked by hand."""

import pytest
from pytest import approx

from tests.support import check, example, judged, select

LIFT = "5ES065BS10P0750AS1, AM-5E-65-0400, BGS-5E-M6"
SIDE = {
    "orientation": "side", "mass": 12, "stroke": 400, "speed": 0.4, "acceleration": 4, "deceleration": 8,
    "offset_x": 30, "offset_y": 20, "offset_z": 40, "force": 150, "dwell": 1, "support_span": 400, "life": 10_000,
    "no_load_torque": 0,
}  # fmt: skip


def near(value):
    return approx(value, rel=1e-3)


def test_the_lift_as_printed(setup):
    lift = judged(setup, LIFT, example("lift", own_mass=False))
    loads = lift.case.loads
    assert (loads.mean.my, loads.mean.mz, loads.thrusts.mean_n) == near((67.28, 59.58, 496.5))
    assert (check(lift, "screw_life").capacity, check(lift, "guide_life").capacity) == near((3563, 6529))


def test_the_lift_with_its_own_mass(setup):
    lift = judged(setup, LIFT, example("lift"))
    assert (lift.life_km, lift.margin, lift.governing) == (near(3318), near(0.0342), "screw_life")
    assert (lift.drive.peak_torque_nm, lift.drive.rms_torque_nm) == near((2.589, 1.067))
    bare = judged(setup, LIFT, example("lift", no_load_torque=0)).drive
    assert (bare.peak_torque_nm, bare.rms_torque_nm) == near((2.379, 1.046))
    assert lift.drive.holding_torque_nm == near(51.197 * 9.81 * 0.01 / 6.2832)
    assert lift.mass_kg == near(3.55 + 6.03 * 0.75 + 0.48 + 4 * 0.04)


def test_the_picker(setup):
    picker = judged(setup, "5VS065TBL0750AS1, FR-5V-65", example("picker"))
    belt = check(picker, "belt_force")
    assert (picker.case.loads.mean.my, picker.life_km, picker.drive.peak_torque_nm) == near((130.5, 5994, 39.54))
    assert picker.drive.rms_torque_nm == near(20.26)
    assert (belt.demand, belt.capacity, belt.basis) == (near(1318), near(1548), "estimate")


def test_on_its_side(setup):
    side = judged(setup, "5ES065BS10P0400AS1, AM-5E-65-0400", SIDE)
    assert (check(side, "guide_life").capacity, check(side, "screw_life").capacity) == near((21_700, 89_563))
    assert (side.drive.peak_torque_nm, side.drive.rms_torque_nm) == near((0.5149, 0.2342))
    sag = (13.197 * 9.81 * 400**3 / 48 + 5 * 0.00603 * 9.81 * 400**4 / 384) / (70_000 * 697_000)
    assert (check(side, "deflection").demand, check(side, "deflection").capacity) == near((sag, 0.2))


def test_a_real_cycle_weights_each_move_by_its_distance(setup):
    # Vertical and slow, so that the ramps hardly count: up with 40 kg, down with 10 kg.
    moves = [{"distance": 500, "mass": 40}, {"distance": -500}]
    keys = {"orientation": "vertical", "mass": 10, "speed": 0.01, "own_mass": False, "screw_factor": 1, "moves": moves}
    mean = 9.81 * ((40**3 + 10**3) / 2) ** (1 / 3)
    assert check(judged(setup, LIFT, keys), "screw_life").capacity == near((4400 / mean) ** 3 * 10)


@pytest.mark.parametrize(
    ("keys", "total"),
    [(example("lift"), 62), (example("picker"), 6), (SIDE, 115), ({"mass": 20, "stroke": 500, "life": 5000}, 248)],
)
def test_how_many_comply(setup, keys, total):
    assert select(setup, keys).total == total
