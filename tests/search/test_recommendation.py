"""Tests of the recommendation: it is safe under typical values for what was not stated, and no dearer than needed."""

import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import open_store
from selector.mechanics.overload import times_in_worst_window, worst_root_mean_square
from selector.rendering.descriptions import capacity_text
from tests.support import check, example, judged, run, select, validate

G = 9.81
SMALL_LIFT = {"mass": 9, "stroke": 200, "speed": 0.3, "acceleration": 0.9, "dwell": 0.5, "orientation": "vertical"}
SHORT = "5ES050BS10P0200AC1, AM-5E-50-0100"
PRESS = {"mass": 5, "life": 500, "moves": "100; 0, force=1400, dwell=60; -100, dwell=900"}
PRESSING = "5ES065BS05P0100AS1, AM-5E-65-0400"
XY = {"layout": "xy", "x.stroke": 600, "y.stroke": 300, "mass": 8, "speed": 0.4, "acceleration": 4}


def near(value):
    return approx(value, rel=0.005)


def points(solution, kind):
    """Return the messages of a solution's open points of one kind."""
    return [point.message for point in solution.open_points if point.kind == kind]


def test_an_unstated_height_puts_the_short_carriage_in_doubt(priced):
    axis = judged(priced, SHORT, SMALL_LIFT)
    peak = check(axis, "guide_peak")
    life = check(axis, "guide_life")
    assert (peak.status, peak.cautious[0], life.status, life.cautious[1]) == ("pass", near(1.272), "pass", near(822))
    assert all("set `offset_z`" in message for message in points(axis, "doubtful"))
    assert select(priced, SMALL_LIFT).recommended.chosen.axis.variant.carriage == "standard"
    assert not judged(priced, SHORT, SMALL_LIFT | {"offset_z": 0}).doubtful


def test_a_process_force_rises_with_the_load_unless_it_has_a_height(setup):
    keys = {"mass": 9, "stroke": 200, "force": 100, "acceleration": 0.001, "speed": 0.001}
    weight = 9.419 * G / 1700
    height_m = math.cbrt(9 / 2700) / 2
    assert check(judged(setup, SHORT, keys), "guide_peak").cautious[0] == near(
        weight + 100 * (0.0455 + height_m) / 9.11
    )
    assert not check(judged(setup, SHORT, keys | {"force_offset_z": 0}), "guide_peak").doubtful


def test_in_a_system_the_cautious_height_is_the_same_as_a_stated_one(setup):
    parts = "5ES065BS10P0600AC1, XY-S65-P50, 5ES050BS10P0300AC1"
    unstated = judged(setup, parts, XY)
    stated = judged(setup, parts, XY | {"offset_z": 1000 * math.cbrt(8 / 2700) / 2})
    for role in "xy":
        assert unstated.axes[role].case.loads.cautious.peak_factor == approx(
            check(stated.axes[role], "guide_peak").demand
        )


def test_the_answer_asks_for_the_height_and_its_saving_holds(priced):
    selection = select(priced, SMALL_LIFT)
    assert selection.question == (
        "Set the load height (`offset_z`). If it is at most 28 mm, the short carriage is sufficient"
        " and costs 60.00 EUR less."
    )
    savings = [
        selection.recommended.price - select(priced, SMALL_LIFT | {"offset_z": z}).recommended.price for z in (28, 29)
    ]
    assert savings == [Decimal(60), 0]
    assert selection.to_dict()["question"] == selection.question
    assert not select(priced, SMALL_LIFT | {"offset_z": 40}).question


def test_a_gantry_is_asked_for_its_standoff_and_the_saving_holds(priced):
    keys = {"layout": "xyz", "mass": 3, "x": {"stroke": 600, "support": True}, "y.stroke": 400, "z.stroke": 200}
    selection = select(priced, keys)
    asked = selection.question.values
    stated = select(priced, keys | {"z.standoff": asked["most"].value}).recommended
    assert "z.standoff" in selection.question
    assert selection.recommended.price - stated.price == asked["saving"].amount


def test_where_only_the_height_is_in_doubt_it_is_the_condition(setup):
    keys = SMALL_LIFT | {"carriage": "short", "size": 50}
    selection = select(setup, keys)
    height_mm = selection.recommendation.values["height"]
    assert (selection.recommended.doubtful, f"at most {height_mm} mm" in selection.recommendation) == (True, True)
    assert [select(setup, keys | {"offset_z": z}).complies for z in (height_mm, height_mm + 1)] == [True, False]


def test_no_margin_is_asked_of_the_speed(priced):
    keys = {"mass": 2, "offset_z": 30, "stroke": 300, "speed": 0.9, "acceleration": 5, "dwell": 1}
    best = select(priced, keys).recommended
    assert (best.axis, best.price, best.margin) == ("5ES050BS10P0300AC1", Decimal("939.00"), approx(1 / 0.9 - 1))


def test_the_fallback_to_most_margin_leaves_out_the_speed_too(setup):
    keys = {"mass": 9, "offset_z": 35, "stroke": 200, "speed": 0.4, "acceleration": 2, "orientation": "vertical"}
    selection = select(
        setup, keys | {"size": 50, "carriage": "short", "life": 1000, "waive": "motor_class"}, every=True
    )
    certain = [option for option in selection.configurations if not option.doubtful and not option.unverified]
    assert "None of them reaches" in selection.recommendation
    assert selection.recommended.load_margin == max(option.load_margin for option in certain)


@pytest.mark.parametrize(
    ("parts", "more", "masses"),
    [
        ("XY-S80-P65, 5ES065BS10P0300AS1, AM-5E-65-0400", {}, 0.48 + 1.4),
        ("XY-S80-P65, 5ES065BS10P0300AS1, AM-5E-65-0024", {"x.orientation": "side"}, 0.43 + 1.66),
        ("XY-S80-P65, 5ES065BS10P0300AS1, AM-5E-65-0400", {"motor_mass": 0}, 0.48),
        ("YZ-80-5V65, 5VS065TBL0300AS1, FR-5V-65", {"layout": "xz", "y.stroke": None, "z.stroke": 300}, 0.3 + 5.3),
    ],
)
def test_the_usual_motor_is_carried(setup, parts, more, masses):
    validation = validate(setup, f"5ES080BS10P0600AS1, {parts}", XY | more)
    [item] = validation.items
    [drive] = [body for body in item.configurations[0].axes["x"].worst.contributions if "kit and motor" in body.name]
    assert drive.mass_kg == approx(masses)
    assert any("typical motor" in assumption for assumption in item.assumptions) == ("motor_mass" not in more)


def test_the_usual_motors_rotor_counts(setup):
    keys = {"mass": 1, "offset_z": 0, "stroke": 100, "speed": 0.3, "acceleration": 20, "dwell": 5}
    axis = judged(setup, "5ES065BS10P0100AS1, AM-5E-65-0400", keys)
    rotor_nm = 37.1e-6 * 20 / (0.01 / math.tau)
    assert check(axis, "motor_class").demand == approx(axis.drive.peak_torque_nm + rotor_nm)


def test_a_long_push_does_not_hide_in_a_longer_cycle(setup):
    axis = judged(setup, f"{PRESSING}, HG-KR23", PRESS)
    overload = check(axis, "motor_overload")
    assert (overload.doubtful, overload.demand, overload.capacity) == (True, near(1.43), 0.64)
    assert (check(axis, "motor_rms_torque").status, overload.margin) == ("pass", None)
    assert select(setup, PRESS | {"motor": "any"}).recommended.chosen.motor.rated_torque_nm > 1.43
    usual = check(judged(setup, PRESSING, PRESS), "motor_class")
    assert (usual.doubtful, usual.demand, "worst 30 s" in usual.message) == (True, near(1.43), True)


@pytest.mark.parametrize(("time_s", "status"), [(10, "fail"), (600, "pass")])
def test_a_motors_own_overload_time_decides(sqlite, write, time_s, status):
    import_catalogue(open_store(sqlite), [write("motors.csv", f"code,overload_time_s\nHG-KR23,{time_s}\n")])
    setup = load_setup(database=sqlite)
    overload = check(judged(setup, f"{PRESSING}, HG-KR23", PRESS), "motor_overload")
    assert (overload.status, overload.doubtful) == (status, False)
    assert overload.demand == approx(1.43 * math.sqrt(min(60 / time_s, 1)), rel=0.01)
    found = select(setup, PRESS | {"motor": "any", "size": 65, "lead": 5, "motor_mount": "axial"})
    assert found.complies == (status == "pass")


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(0, 12)), min_size=1, max_size=6), st.integers(1, 40))
def test_the_worst_interval_against_sliding_it_second_by_second(phases, window_s):
    values, times = np.array([*phases, (1, 1)], float).T
    squares = np.tile(np.repeat(values**2, times.astype(int)), window_s + 1)
    expected = math.sqrt(np.convolve(squares, np.ones(window_s), "valid").max() / window_s)
    assert worst_root_mean_square(values=values, times_s=times, window_s=window_s) == approx(expected)
    within = times_in_worst_window(values=values, times_s=times, window_s=window_s)
    assert (within.sum(), math.sqrt(values**2 @ within / window_s)) == approx((window_s, expected))


def test_no_life_of_a_short_stroke_is_shown_without_its_remark(setup):
    keys = {"mass": 1, "stroke": "2 mm", "cycles_per_minute": "14 Hz"}
    found = select(setup, keys).configurations
    assert found
    assert all("balls recirculate" in points(option, "short stroke")[0] for option in found)
    flags = ("--mass", 1, "--stroke", "2 mm", "--cycles-per-minute", "14 Hz")
    assert run("select", *flags, "--format", "csv").out.count("short stroke") == len(found)
    within_a_long_stroke = {"mass": 1, "stroke": 300, "moves": "30; -30"}
    assert points(select(setup, within_a_long_stroke).recommended, "short stroke")
    assert not points(select(setup, {"mass": 1, "stroke": 50, "size": 50}).recommended, "short stroke")


def test_a_factor_below_the_tables_is_pointed_out_where_it_decides(setup):
    lift = "5ES065BS10P0750AS1, AM-5E-65-0400"
    [message] = points(judged(setup, lift, example("lift")), "low factor")
    assert (message.values["key"], message.values["life"]) == ("screw_factor", near(3318 * (1.25 / 1.375) ** 3))
    assert not points(judged(setup, lift, example("lift", life=2000)), "low factor")


def test_a_usual_motor_near_its_rating_is_pointed_out(setup):
    keys = {"stroke": 200, "orientation": "vertical", "offset_z": 0, "dwell": 1}
    light, heavy = (judged(setup, "5ES050BS05P0200AS1, AM-5E-50-0100", keys | {"mass": mass_kg}) for mass_kg in (5, 19))
    rms_nm = check(heavy, "motor_class").demand
    assert [message.values["share"] for message in points(heavy, "high share")] == [round(100 * rms_nm / 0.32)]
    assert (points(light, "high share"), heavy.doubtful) == ([], False)


def test_a_moving_profile_is_pointed_out_beside_the_recommendation():
    words = run("select", "--mass", 30, "--stroke", 1000, "--orientation", "vertical", "--series", "5V").words
    answer = words.partition("Application")[0]
    assert all(
        phrase in answer
        for phrase in ("profile moves", "Leave 1190 mm clear", "deflects by", "frequency is at most 4 Hz")
    )


def test_a_braking_resistor_may_be_needed(setup):
    keys = {"mass": 60, "stroke": 500, "orientation": "vertical", "speed": 0.25, "offset_z": 0}
    parts = "5ES080BS10P0500AS1, AM-5E-80-0750, HG-KR73B"
    [message] = points(judged(setup, parts, keys), "resistor")
    assert message.values["power"] == approx(62.295 * G * 0.5 / 4.5, rel=0.03)
    assert not points(judged(setup, parts, keys | {"dwell": 10}), "resistor")


def test_the_maximum_payload_and_speed_name_their_limits(setup):
    """The screw's life is 3318 km of the 3000 asked for, and its critical speed is 1885 rpm."""
    lift = judged(setup, "5ES065BS10P0750AS1, AM-5E-65-0400", example("lift"))
    assert capacity_text(lift) == (
        "Maximum payload 51.7 kg, limited by screw_life. "
        "Maximum speed 0.314 m/s at the stated payload, limited by critical_speed."
    )


def test_a_load_far_too_heavy_for_the_usual_rotor_is_pointed_out(setup):
    keys = {"mass": 250, "stroke": 800, "guided": True, "speed": 0.2, "dwell": 10}
    [message] = points(judged(setup, "5ES050BS10P0800AC1, AM-5E-50-0100", keys), "high share")
    assert message.values["ratio"] == round((250.419 * (10 / math.tau) ** 2 + 13.03 + 0.02 * 800 + 2) / 7.77)


def test_with_no_recommendation_the_way_to_the_graphs_is_shown(setup):
    selection = select(setup, {"mass": 50, "stroke": 1000, "emergency_deceleration": 15, "offset_z": 400})
    assert (selection.recommended, "catalog graphs" in selection.recommendation) == (None, True)


@pytest.mark.parametrize(
    ("keys", "clause"),
    [
        (PRESS | {"size": 65, "lead": 5, "motor_flange": "0400"}, "a typical 400 W servo motor may be too weak"),
        (example("lift", size=65, motor_flange="0024"), "a typical 57 mm stepper motor may be too weak"),
        (
            XY | {"x.speed": 0.7, "x.lead": 10, "x.motor_flange": "0024", "x.stroke": 200},
            "stepper motor may be too weak for X",
        ),
    ],
)
def test_with_no_recommendation_a_weak_typical_motor_is_named(setup, keys, clause):
    selection = select(setup, keys)
    assert selection.recommended is None
    assert clause in selection.recommendation
