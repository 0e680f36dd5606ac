"""Tests of motor and gearbox sizing: torques, inertia ratio, brakes, and the fit to a kit."""

import math

import pytest
from pytest import approx

from selector import InputError
from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import open_store
from tests.support import EXAMPLES, check, example, judged, rules_broken, select, validate

LIFT = "5ES065BS10P0750AS1, AM-5E-65-0400, 4 x BGS-5E-M6"


def test_a_direct_motor_by_hand(with_motors):
    lift = judged(with_motors, f"{LIFT}, DEMO-M400B", example("lift"))
    angular = 10 * 2 * math.pi / 0.01
    peak = check(lift, "motor_peak_torque")
    ratio = check(lift, "inertia_ratio")
    assert (peak.demand, peak.capacity) == approx((2.589 + 33e-6 * angular, 0.8 * 4.4), rel=1e-3)
    assert ratio.demand == approx((20.38 + 15 + 3 + 51.197 * (10 / 2 / math.pi) ** 2) / 33, rel=1e-3)
    assert check(lift, "motor_rms_torque").status == "fail"  # 1.067 Nm and more, against 80 % of 1.3


def test_a_geared_motor_by_hand(with_motors):
    picker = judged(with_motors, "5VS065TBL0750AS1, FR-5V-65, DEMO-G80-10, DEMO-M750B", example("picker"))
    angular = 10 / 0.02865 * 10
    assert check(picker, "motor_peak_torque").demand == approx(39.54 / 9.5 + (130 + 45) * 1e-6 * angular, rel=1e-3)
    assert check(picker, "motor_speed").demand == approx(0.8 / 0.18 * 600, rel=1e-3)


def test_motors_fit_their_kits_and_count_in_mass_and_price(with_motors):
    keys = {"mass": 5, "stroke": 300, "orientation": "vertical"}
    found = select(with_motors, keys | {"motor": "any"}, every=True).configurations
    assert {configuration.axis[:2] for configuration in found} == {"5E", "5V"}
    for configuration in found:
        kit, gearbox, motor = configuration.chosen[1:4]
        assert motor.brake
        assert (motor.pilot_mm, motor.shaft_mm) == ((gearbox or kit).pilot_mm, (gearbox or kit).shaft_mm)
        assert gearbox is None or gearbox.flange == kit.flange
    bare, driven = (judged(with_motors, codes, keys) for codes in (LIFT, f"{LIFT}, DEMO-M400B"))
    assert (driven.mass_kg - bare.mass_kg, driven.price - bare.price) == (approx(1.8), 410)
    assert "DEMO-M400B is made up" in " ".join(driven.notes)


def test_the_user_can_change_the_inertia_ratio(with_motors):
    keys = {"mass": 30, "stroke": 500, "motor": "demo-m100", "lead": 10}
    assert not select(with_motors, keys).total
    assert select(with_motors, keys | {"max_inertia_ratio": 20}).total


def test_a_quoted_motor_that_does_not_fit_or_brake(with_motors):
    assert rules_broken(validate(with_motors, f"{LIFT}, DEMO-M750")) == [(4, "motor_pilot")]
    assert (1, "motor_brake") in rules_broken(validate(with_motors, f"{LIFT}, DEMO-M400", example("lift")))


def test_a_misspelt_motor_gets_a_hint(with_motors):
    with pytest.raises(InputError, match="did you mean 'DEMO-M400'"):
        select(with_motors, example("lift", motor="DEMO-M4000"))


@pytest.fixture(scope="module")
def real_motors(tmp_path_factory):
    database = str(tmp_path_factory.mktemp("real") / "catalogue.db")
    import_catalogue(open_store(database), [EXAMPLES / "mitsubishi-motors.csv"])
    return load_setup(database=database)


def test_a_motors_own_rated_speed_brake_and_inertia_ratio(real_motors):
    keys = {"mass": 90, "orientation": "vertical", "stroke": 200, "speed": 0.7, "acceleration": 4}
    lift = judged(real_motors, "5ES065BS10P0200AS1, AM-5E-65-0400, HG-KR43B", keys)
    brake = check(lift, "brake_torque")
    assert (brake.status, brake.demand, brake.capacity) == ("fail", approx(91.197 * 9.81 * 0.01 / math.tau), 1.3)
    assert check(lift, "motor_rms_torque").capacity == approx(0.8 * 1.3 * 3000 / 4200)
    assert check(lift, "inertia_ratio").capacity == 25
    stated = judged(real_motors, "5ES065BS10P0200AS1, AM-5E-65-0400, HG-KR43B", keys | {"max_inertia_ratio": 5})
    assert check(stated, "inertia_ratio").capacity == 5


def test_a_bolt_circle_of_46_mm_does_not_fit_one_of_45_and_the_result_says_so(real_motors):
    selection = select(real_motors, {"mass": 2, "stroke": 100, "motor": "HG-KR13", "series": "5E", "size": 50})
    reasons = " ".join(reason for rejection in selection.rejected for reason in rejection.reasons)
    assert (selection.total, "46" in reasons, "45" in reasons) == (0, True, True)


def test_a_motor_that_can_overload_the_axis_gets_a_torque_limit(real_motors):
    slide = judged(real_motors, "5ES065BS05P0200AS1, AM-5E-65-0400, HG-KR43", {"mass": 5, "stroke": 200})
    limit = slide.to_dict()["torque_limit_nm"]
    assert slide.drive.peak_torque_nm < limit < 4.5
    assert limit == approx(2000 * 0.005 / math.tau / 0.9)  # the screw's static load
    assert any("imit" in note and f"{limit:.4g}" in note for note in slide.notes)
