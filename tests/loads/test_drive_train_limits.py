"""Tests of torque limits, brakes, gearbox speeds and motor torque at speed, against figures worked out by hand."""

import math

import pytest
from pytest import approx

from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import open_store
from selector.rendering.worked_steps import working_of
from tests.support import check, judged, rules_broken, select, validate

LIFT = {"mass": 25, "stroke": 500, "orientation": "vertical", "speed": 0.25, "acceleration": 2, "dwell": 3}
LIFT |= {"offset_z": 100}
LIFT_PARTS = "5ES065BS10P0500AS1, AM-5E-65-0400, HG-KR43B"
BELT = {"mass": 10, "orientation": "vertical", "stroke": 500, "speed": 1.5, "acceleration": 5, "dwell": 1}
BELT |= {"offset_z": 0}
SPRING = {"mass": 20, "stroke": 300, "offset_z": 40, "speed": 0.2, "dwell": 1, "forces": "fx = -400", "motor": "any"}
PULLEY_M = math.pi * 0.04775


def near(value):
    return approx(value, rel=0.01)


def note_with(solution, words):
    """Return a solution's only note that contains these words."""
    [note] = [note for note in solution.notes if words in note]
    return note


def test_the_torque_limit_assumes_a_jam_at_the_cautious_buckling_load(setup):
    lift = judged(setup, LIFT_PARTS, LIFT)
    assert lift.torque_limit_nm == near(890 * 0.01 / math.tau / 0.9) == near(1.57)
    assert "estimate" in note_with(lift, "Limit the drive to 1.57")


def test_a_torque_limit_from_a_published_rating_is_no_estimate(setup):
    lift = judged(setup, LIFT_PARTS, LIFT | {"waive": "buckling"})
    assert lift.torque_limit_nm == near(1.95)  # the shaft's own limit, with no credit for the kit's losses
    assert "estimate" not in note_with(lift, "Limit the drive")


def test_the_torque_limit_credits_no_loss_in_a_gearbox_or_a_reduction(setup):
    direct = judged(setup, LIFT_PARTS, LIFT)
    reduced = judged(setup, LIFT_PARTS, LIFT | {"reduction": 2, "reduction_efficiency": 0.6})
    assert reduced.torque_limit_nm == approx(direct.torque_limit_nm / 2)
    geared = judged(setup, "5VS050TBL0500AS1, FR-5V-50, MPE 060 1 10 STD 50C CD 14 KE, HK-KT63WB", BELT)
    belt_nm = check(geared, "belt_force").capacity * 0.04775 / 2
    assert geared.torque_limit_nm == near(min(belt_nm, 30, check(geared, "gearbox_peak_torque").capacity) / 10)


def test_no_torque_limit_protects_an_axis_whose_cycle_needs_more(setup):
    lift = judged(setup, LIFT_PARTS, LIFT | {"mass": 60})
    assert lift.motor_drive.peak_torque_nm > 1.57
    assert "1.57" in note_with(lift, "No torque limit can protect the axis")
    assert not any("Limit the drive" in note for note in lift.notes)


def test_a_level_axis_that_a_spring_would_move_gets_a_brake(setup):
    selection = select(setup, SPRING, every=True)
    assert min(option.drive.holding_torque_nm for option in selection.configurations) == near(400 * 0.005 / math.tau)
    assert selection.recommended.chosen.motor.brake
    unbraked = [option for option in selection.configurations if not option.chosen.motor.brake]
    assert {(option.identity[0].size, option.identity[0].lead_mm) for option in unbraked} <= {
        (80, 5)
    }  # 0.318 < 0.33 Nm
    assert not any("a brake must hold" in note for option in unbraked for note in option.notes)


def test_a_quote_without_that_brake_is_not_valid(setup):
    parts = "5ES065BS05P0300AS1, AM-5E-65-0400, HG-KR43"
    assert rules_broken(validate(setup, parts, SPRING)) == [(1, "level_brake")]
    assert rules_broken(validate(setup, parts + "B", SPRING)) == []
    assert rules_broken(validate(setup, parts, SPRING | {"forces": "fx = -250"})) == []  # 0.199 < 0.21 Nm


def test_a_force_across_y_asks_for_a_brake_on_x(setup):
    keys = {"layout": "xy", "mass": 2, "x.stroke": 300, "y.stroke": 100, "offset_z": 0, "x.motor": "any"}
    parts = "5ES080BS10P0300AS1, AM-5E-80-0750, HG-KR73, XY-S80-P65, 5ES065BS10P0100AS1, AM-5E-65-0400"
    x = judged(setup, parts, keys | {"forces": "fy = 300"}).axes["x"]
    assert (check(x, "level_brake").demand, check(x, "level_brake").status) == (near(3 / math.tau), "fail")


@pytest.mark.parametrize(
    ("keys", "motor_kg"),
    [({}, 1.4), ({"y.forces": "fx = 300"}, 1.8), ({"y.forces": "fx = 50"}, 1.4), ({"x.orientation": "side"}, 1.8)],
)
def test_the_usual_motor_of_a_carried_axis_has_a_brake_where_it_needs_one(setup, keys, motor_kg):
    keys |= {"layout": "xy", "mass": 2, "x.stroke": 300, "y.stroke": 100, "offset_z": 0}
    system = judged(setup, "5ES080BS10P0300AS1, XY-S80-P65, 5ES065BS10P0100AS1, AM-5E-65-0400", keys)
    [drive] = [body for body in system.axes["x"].worst.contributions if body.name == "Y's kit and motor"]
    assert drive.mass_kg == approx(0.48 + motor_kg)


def test_a_quoted_gearbox_is_checked_without_a_motor(setup):
    parts = "5VS050TBL0500AS1, FR-5V-50, MPE 060 2 25 STD 50C CD 14 KE"
    assert (1, "gearbox_speed") in rules_broken(validate(setup, parts, BELT))
    speed = check(judged(setup, parts, BELT), "gearbox_speed")
    assert (speed.demand, speed.capacity) == (near(15_000), 5000)
    overloaded = validate(setup, parts, BELT | {"speed": 0.2, "mass": 150})
    assert {(1, "gearbox_peak_torque"), (1, "gearbox_rms_torque")} <= set(rules_broken(overloaded))


def test_a_reduction_before_a_gearbox_does_not_count_in_the_gearboxs_speed(setup):
    geared = judged(setup, "5VS050TBL0500AS1, FR-5V-50, MPE 060 1 3 STD 50C CD 14 KE", BELT | {"reduction": 2})
    assert check(geared, "gearbox_speed").demand == near(1.5 / PULLEY_M * 60 * 3)
    assert check(geared, "reduction_speed").demand == near(1.5 / PULLEY_M * 60 * 6)


def test_a_gearboxs_mean_speed_is_held_to_its_rated_speed(setup):
    parts = "5VS050TBL1500AS1, FR-5V-50, MPE 060 1 10 STD 50C CD 14 KE, HK-KT63WB"
    keys = BELT | {"stroke": 1500, "speed": 1.45, "acceleration": 10, "dwell": 0}
    assert rules_broken(validate(setup, parts, keys)) == [(1, "gearbox_mean_speed")]
    for dwell in (0, 30):  # the mean is that while it moves
        mean = check(judged(setup, parts, keys | {"dwell": dwell}), "gearbox_mean_speed")
        assert (mean.demand, mean.capacity) == (near(5090), 4000)
    assert working_of(mean)[-1].result == near(5090)


def test_a_gearbox_without_a_rated_speed_is_not_held_to_one(with_motors):
    geared = judged(with_motors, "5VS050TBL0500AS1, FR-5V-50, DEMO-G60-5, DEMO-M400B", BELT)
    rule_ids = [result.rule.id for result in geared.checks]
    assert [rule for rule in rule_ids if "gearbox" in rule and "speed" in rule] == ["gearbox_speed"]


FAST = {"mass": 100, "stroke": 200, "speed": 1, "acceleration": 15.5, "offset_z": 0, "dwell": 5}
FAST_PARTS = "5ES080BS10P0200AS1, AM-5E-80-0750, HG-KR73"


def test_a_servos_peak_torque_is_doubtful_above_its_rated_speed(setup):
    peak = check(judged(setup, FAST_PARTS, FAST), "motor_peak_torque")
    assert 0.8 * 8.4 / 2 < peak.demand < 0.8 * 8.4
    assert (peak.status, peak.cautious[1]) == ("pass", near(0.8 * 8.4 * 3000 / 6000))
    assert (1, "motor_peak_torque") in rules_broken(validate(setup._replace(strict=True), FAST_PARTS, FAST))
    assert not check(judged(setup, FAST_PARTS, FAST | {"speed": 0.5}), "motor_peak_torque").doubtful


def with_torque_curve(sqlite, write, points):
    """Return a setup in which the motor HG-KR73 has a torque curve of these points (rpm, Nm)."""
    rows = "".join(f"HG-KR73,motor_torque,{rpm},{torque},Made up\n" for rpm, torque in points)
    import_catalogue(open_store(sqlite), [write("curves.csv", "part,curve,x,y,source\n" + rows)])
    return load_setup(database=sqlite)


def test_a_torque_curve_settles_that_doubt(sqlite, write):
    setup = with_torque_curve(sqlite, write, [(0, 8.4), (6000, 8)])
    peak = check(judged(setup, FAST_PARTS, FAST), "motor_peak_torque")
    assert (peak.status, peak.doubtful, peak.capacity) == ("pass", False, near(0.8 * 8))


def test_a_dip_in_a_torque_curve_counts_at_every_higher_speed(sqlite, write):
    setup = with_torque_curve(sqlite, write, [(0, 8.4), (1000, 8.4), (2000, 3), (3000, 8.4), (6000, 8)])
    capacities = [check(judged(setup, FAST_PARTS, FAST | {"speed": v}), "motor_peak_torque").capacity for v in (0.1, 1)]
    assert capacities == [near(0.8 * 8.4), near(0.8 * 3)]


def test_the_usual_servos_peak_torque_falls_above_its_rated_speed_too(setup):
    usual = check(judged(setup, "5ES080BS10P0200AS1, AM-5E-80-0750", FAST), "motor_class")
    assert (usual.doubtful, usual.capacity) == (True, near(8.4 * 3000 / 6000))


def test_the_usual_stepper_is_held_to_80_per_cent_of_its_curve(priced):
    keys = {"mass": 60, "stroke": 1000, "speed": 0.1, "orientation": "vertical", "offset_z": 350}
    keys |= {"life": "10 years", "cycles_per_day": 200}
    stepper = check(judged(priced, "5ES080BS10P1000AS1, AM-5E-80-0024", keys), "motor_class")
    assert 0.8 * 2.1 < stepper.demand < 2.1
    assert (stepper.doubtful, stepper.capacity) == (True, near(0.8 * 2.1))
    assert "80 %" in stepper.message
    assert select(priced, keys).recommended.chosen.kit.flange != "0024"


@pytest.mark.parametrize(("reduction", "is_doubtful"), [(2, False), (3, True)])
def test_a_reduction_that_asks_over_6000_rpm_of_an_unchosen_motor_is_doubtful(setup, reduction, is_doubtful):
    keys = {"mass": 10, "stroke": 275, "speed": 0.5, "acceleration": 2, "offset_z": 0, "reduction": reduction}
    axis = judged(setup, "5ES065BS10P0275AS1, AM-5E-65-0400", keys)
    speed = check(axis, "reduction_speed")
    assert (speed.demand, speed.status, axis.doubtful) == (near(3000 * reduction), "pass", is_doubtful)
    assert (">" in speed.message) == is_doubtful
    assert (select(setup, keys | {"lead": 10}).recommended is None) == is_doubtful
