"""Tests of extra bodies, forces, held forces, friction and emergency stops, against independent calculations."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support import check, judged, select, strategies

SIDE = {
    "orientation": "side", "mass": 12, "offset_z": 60, "stroke": 400, "speed": 0.4, "ramp_time": 0.1, "dwell": 1,
    "bodies": [{"mass": 6, "offset_x": 80, "offset_y": -30, "offset_z": 20}],
    "forces": [{"fz": -150, "offset_y": 50, "offset_z": 100}],
    "friction": 0.05,
}  # fmt: skip
PRESS = {
    "mass": 5,
    "life": 50,
    "moves": [{"distance": 50, "speed": 0.05, "force": 1400, "dwell": 20}, {"distance": -50}],
}
PRESS_AXIS = "5ES065BS05P0050AS1, AM-5E-65-0400"
RADIUS_M = 0.01 / math.tau


def near(value):
    return approx(value, rel=1e-3)


def torques(configuration):
    """Return the peak and the RMS torque at the kit's input, in Nm."""
    return configuration.drive.peak_torque_nm, configuration.drive.rms_torque_nm


def test_a_tool_pushes_where_it_is(setup):
    keys = {"orientation": "vertical", "mass": 5, "offset_z": 40, "stroke": 100, "force": 400, "dwell": 3, "life": 500}
    codes = "5ES050BS10P0100AS1, AM-5E-50-0100"
    far_out = check(judged(setup, codes, keys | {"force_offset_z": 200}), "guide_peak")
    assert (far_out.status, far_out.demand) == ("fail", near(1.121))
    assert check(judged(setup, codes, keys), "guide_peak").status == "pass"


def test_a_spring_wears_the_screw_and_loads_the_brake(setup):
    keys = {"orientation": "vertical", "mass": 30, "stroke": 300, "forces": [{"fx": -300}], "life": 5000}
    lift = judged(setup, "5ES065BS10P0300AS1, AM-5E-65-0400", keys)
    life = check(lift, "screw_life")
    assert (life.status, life.capacity, lift.drive.holding_torque_nm) == ("fail", near(3305), near(0.9645))


def test_a_press_holds_its_force(setup):
    press = judged(setup, PRESS_AXIS, PRESS)
    assert (torques(press), check(press, "motor_class").doubtful) == (near((1.684, 1.420)), True)
    assert press.drive.holding_torque_nm == 0


def test_a_hold_can_be_ended_or_be_a_move_of_its_own(setup):
    push, back = PRESS["moves"]
    released = judged(setup, PRESS_AXIS, PRESS | {"moves": [push | {"hold": False}, back]})
    assert released.drive.rms_torque_nm < 0.4
    apart = [push | {"dwell": 0}, {"distance": 0, "force": 1400, "dwell": 20}, back]
    assert torques(judged(setup, PRESS_AXIS, PRESS | {"moves": apart})) == near((1.684, 1.420))


def test_a_body_a_side_force_and_friction(setup):
    side = judged(setup, "5ES065BS10P0400AS1, AM-5E-65-0400", SIDE)
    assert (check(side, "guide_life").capacity, check(side, "thrust").demand) == near((46_268, 93.70))
    assert torques(side) == near((0.5023, 0.1940))
    bare = judged(setup, "5ES065BS10P0400AS1, AM-5E-65-0400", SIDE | {"bodies": None})
    assert side.drive.inertia_kgmm2 - bare.drive.inertia_kgmm2 == near(6 * (1000 * RADIUS_M) ** 2)


def test_an_emergency_stop_counts_in_peaks_and_not_in_lives(setup):
    keys = {"mass": 60, "stroke": 300, "speed": 0.5, "acceleration": 2}
    codes = "5ES050BS10P0300AS1, AM-5E-50-0100"
    usual = judged(setup, codes, keys)
    stopped = judged(setup, codes, keys | {"emergency_deceleration": 15})
    assert [check(stopped, rule).status for rule in ("thrust", "shaft_torque")] == ["fail", "fail"]
    assert (check(stopped, "thrust").demand, check(stopped, "acceleration").demand) == near((908.3, 15))
    assert (stopped.life_km, stopped.drive.rms_torque_nm) == pytest.approx(
        (usual.life_km, usual.drive.rms_torque_nm), 1e-12
    )


def test_peak_power_and_what_braking_returns(setup):
    keys = {"orientation": "vertical", "mass": 40, "stroke": 500, "speed": 0.2, "acceleration": 1, "no_load_torque": 0}
    drive = judged(setup, "5ES065BS10P0500AS1, AM-5E-65-0400", keys).drive
    assert drive.peak_power_w == near(drive.peak_torque_nm * 0.2 / RADIUS_M)
    # Gravity outweighs every ramp, so the motor brakes all the way down, and the kinetic energy cancels.
    assert drive.regenerated_energy_j == near(41.197 * 9.81 * 0.5)


def test_series_5v_reports_its_bending_and_is_checked_only_on_request(setup):
    keys = {"orientation": "vertical", "mass": 20, "offset_z": 150, "stroke": 800}
    codes = "5VS050TBL0800AS1, FR-5V-50"
    free = judged(setup, codes, keys)
    bending = free.to_dict()["deflection_mm"]
    assert bending > 0.1
    assert not [result for result in free.checks if "deflection" in result.rule.id]
    limited = check(judged(setup, codes, keys | {"max_deflection": bending / 2}), "cantilever_deflection")
    assert (limited.status, limited.demand) == ("fail", near(bending))


def _codes_and_figures(selection):
    """Return the sorted order codes of a selection, and one flat list of their margins and torques."""
    found = sorted(selection.configurations, key=lambda option: option.codes)
    return [option.codes for option in found], [
        figure for option in found for figure in (option.margin, *torques(option))
    ]


def _assert_same_selection(setup, first, second):
    """Assert that two applications give the same configurations, with the same margins and torques."""
    (codes, figures), (other_codes, other_figures) = (
        _codes_and_figures(select(setup, keys)) for keys in (first, second)
    )
    assert (codes, figures) == (other_codes, approx(other_figures))


@given(keys=strategies.plain_applications, apart=st.tuples(*[st.integers(-150, 150)] * 3))
def test_splitting_a_body_changes_nothing(setup, keys, apart):
    def body(mass, share):
        offsets = zip(("offset_x", "offset_y", "offset_z"), (20, -35, 60), apart, strict=True)
        return {"mass": mass} | {key: middle + share * away for key, middle, away in offsets}

    _assert_same_selection(setup, keys | {"bodies": [body(3, 0)]}, keys | {"bodies": [body(1, 2), body(2, -1)]})


@given(keys=strategies.plain_applications, share=st.integers(-100, 200))
def test_splitting_the_force_of_a_move_changes_nothing(setup, keys, share):
    def pushed(*shares):
        forces = [
            {"fx": -1.2 * percent, "fy": 0.3 * percent, "fz": -0.5 * percent, "offset_z": 70} for percent in shares
        ]
        return keys | {"moves": [{"distance": keys["stroke"], "forces": forces}, {"distance": -keys["stroke"]}]}

    _assert_same_selection(setup, pushed(100), pushed(share, 100 - share))


@pytest.mark.parametrize("orientation", ["horizontal", "vertical"])
def test_a_process_force_is_a_force_against_each_move(setup, orientation):
    keys = {"mass": 8, "orientation": orientation, "offset_z": 30}
    moves = [{"distance": 300 * way, "forces": [{"fx": -90 * way, "offset_y": 40, "offset_z": 30}]} for way in (1, -1)]
    _assert_same_selection(setup, keys | {"stroke": 300, "force": 90, "force_offset_y": 40}, keys | {"moves": moves})
