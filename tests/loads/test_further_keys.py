"""Tests of the optional keys, against figures worked out by hand and through each interface.

They cover the stroke reserve, maximum length, safety factor, working calendar, counterweight, external guide,
reduction and natural frequency.
"""

import csv
import io
import math

import pytest
from fastapi.testclient import TestClient
from pytest import approx

from selector import InputError
from selector.rendering.worked_steps import unchecked_steps, working_of
from selector.web.server import create_app
from selector.web.settings import Settings
from tests.support import check, example, job_for, judged, rules_broken, run, select, validate

G = 9.81
AXIS = "5ES065BS10P0500AS1, AM-5E-65-0400"
LIFT = "5ES065BS10P0750AS1, AM-5E-65-0400"
PLAIN = {"mass": 60, "stroke": 500, "speed": 0.3, "acceleration": 2, "offset_z": 0}
BALANCED = PLAIN | {"orientation": "vertical", "counterweight": 50}
ON_RAILS = PLAIN | {"mass": 200, "offset_z": 300, "guided": True}
RAILS_FACTOR = 1.197 * G / 8300 + 200 * (2 + 0.01 * G) * 0.056 / 282.3  # the carriage's weight, and the thrust's moment
XZ = {"layout": "xz", "x.stroke": 400, "z.stroke": 200, "mass": 20, "speed": 0.5, "acceleration": 5}
XZ_PARTS = "5ES080BS10P0400AS1, YZ-80-5V50, 5VS050TBL0200AS1, FR-5V-50"


def near(value):
    return approx(value, rel=0.005)


def test_a_reserve_lengthens_the_ordered_stroke_and_not_the_moves(setup):
    best = select(setup, PLAIN | {"stroke_reserve": 20}).recommended
    assert (best.chosen.axis.stroke_mm, best.duty.cycle.distance_m, check(best, "stroke").demand) == (540, 1, 540)
    assert rules_broken(validate(setup, AXIS, PLAIN | {"stroke_reserve": 20})) == [(1, "stroke")]
    assert "stroke_reserve: none" in select(setup, PLAIN).assumptions


def test_a_path_starts_behind_the_reserve(setup):
    keys = {"layout": "xy", "mass": 5, "offset_z": 0, "path": "x=0,y=0; x=100,y=200"}
    parts = "5ES080BS10P0400AS1, XY-S80-P65, 5ES065BS10P0400AS1"
    plain, reserved = (
        judged(setup, parts, keys | {"stroke_reserve": reserve_mm}).axes["x"].worst for reserve_mm in (0, 30)
    )
    payloads = [
        next(body.at_mm[1] for body in worst.contributions if body.name == "Payload") for worst in (plain, reserved)
    ]
    assert payloads[1] - payloads[0] == approx(30)


def test_a_kit_counts_in_the_length_and_the_motor_does_not(setup):
    lengths = {
        kit: check(judged(setup, f"5ES065BS10P0500AS1, {kit}", PLAIN | {"max_length": 860}), "max_length")
        for kit in ("AM-5E-65-0400", "PM-5E-65-0400")
    }
    assert [(length.demand, length.status) for length in lengths.values()] == [
        (813.5 + 62, "fail"),
        (813.5 + 42, "pass"),
    ]
    assert any("motor is not counted" in note for note in judged(setup, AXIS, PLAIN | {"max_length": 900}).notes)
    relaxations = select(setup, PLAIN | {"max_length": 600}).relaxations
    [relaxation] = [relaxation for relaxation in relaxations if "max_length" in relaxation.demands]
    assert relaxation.changes == {"max_length": 224 + 500 + 37}


def test_a_safety_factor_is_asked_of_loads_and_lives_and_not_of_the_speed(setup):
    keys = {"mass": 2, "offset_z": 30, "stroke": 100, "speed": 0.9, "acceleration": 10, "safety_factor": 2}
    selection = select(setup, keys, every=True)
    assert min(option.margin for option in selection.configurations) == approx(1 / 0.9 - 1)
    assert min(option.load_margin for option in selection.configurations) >= 1
    assert "100 %" in selection.recommendation
    life_km = check(judged(setup, LIFT, example("lift")), "guide_life").capacity
    for share, status in ((0.99, "pass"), (1.01, "fail")):
        guide = check(judged(setup, LIFT, example("lift", life=life_km / 8 * share, safety_factor=2)), "guide_life")
        assert (guide.status, "safety_factor" in guide.message) == (status, status == "fail")


@pytest.mark.parametrize(
    ("keys", "km"),
    [
        ({"days_per_week": 5, "cycles_per_day": 2000}, 10 * 260 * 2000 / 1000),
        ({"cycles_per_day": 2000, "hours_per_day": 8}, 10 * 365 * 2000 / 1000),
        ({"days_per_week": 5, "days_per_year": 240, "hours_per_day": 8}, 10 * 240 * 8 * 3600 / 10 / 1000),
        ({"days_per_week": 6, "hours_per_day": 16}, 10 * 312 * 16 * 3600 / 10 / 1000),
    ],
)
def test_a_life_in_years(keys, km):
    assert job_for(PLAIN | {"life": "10 years", "cycle_time": 10} | keys).payload_duty.target_km == approx(km)


def test_a_calendar_without_years_is_reported_as_unused():
    assert any(
        "days_per_week: not used" in assumption for assumption in job_for(PLAIN | {"days_per_week": 5}).assumptions
    )


def test_a_counterweight(setup):
    axis, without = (judged(setup, AXIS, BALANCED | {"counterweight": mass_kg}) for mass_kg in (50, 0))
    assert (check(axis, "thrust").demand, axis.drive.holding_torque_nm) == near(
        (332.2, (50 - 1.197) * G * 0.01 / math.tau)
    )
    assert axis.drive.inertia_kgmm2 - without.drive.inertia_kgmm2 == approx(50 * (10 / math.tau) ** 2)
    assert check(axis, "guide_peak").demand == approx(check(without, "guide_peak").demand)


def test_a_rope_cannot_push(setup):
    axis = judged(setup, AXIS, BALANCED | {"acceleration": 15, "counterweight": 10})
    assert check(axis, "thrust").demand == approx(61.197 * (G + 15))


def test_a_counterweight_relieves_z_and_weighs_on_x(setup):
    plain, balanced = (judged(setup, XZ_PARTS, XZ | {"z.counterweight": mass_kg}).axes for mass_kg in (0, 15))
    gained = {
        role: check(balanced[role], rule).demand - check(plain[role], rule).demand
        for role, rule in (("x", "thrust"), ("z", "belt_force"))
    }
    assert gained == approx({"x": 15 * 5, "z": -15 * (G - 5)})
    [weight] = [body for body in balanced["x"].worst.contributions if body.name == "Counterweight"]
    assert weight.force_n[2] == approx(-15 * (G - balanced["x"].worst.accelerations_m_s2["z"]))


def test_a_load_on_its_own_rails(setup):
    axis = judged(setup, AXIS, ON_RAILS)
    assert (check(axis, "thrust").demand, check(axis, "guide_peak").demand) == near((422.1, RAILS_FACTOR))
    assert check(judged(setup, AXIS, ON_RAILS | {"friction": 0}), "thrust").demand == approx(201.197 * 2)
    assert not judged(setup, AXIS, {**ON_RAILS, "offset_z": None, "life": 500}).doubtful


def test_a_reduction(setup):
    axis = judged(setup, LIFT, example("lift", reduction="2:1"))
    assert (axis.motor_drive.speed_rpm, axis.motor_drive.peak_torque_nm) == near((3600, 1.363))
    assert "motor_class" not in [result.rule.id for result in axis.checks]
    own = judged(setup, LIFT, example("lift", reduction=2, reduction_efficiency="80 %", reduction_inertia="0.5 kg·cm²"))
    turning_nm = 50e-6 * 10 * 2 / (0.01 / math.tau)
    assert own.motor_drive.peak_torque_nm == approx(own.drive.peak_torque_nm / 2 / 0.8 + turning_nm)


@pytest.mark.parametrize("codes", [LIFT, "5VS065TBL0750HS1, FR-5V-65"])
def test_behind_a_reduction_any_motor_may_fit_and_none_is_verified(setup, codes):
    keys = example("lift", reduction=2 if codes == LIFT else 20)
    validation = validate(setup, f"{codes}, HG-KR73B", keys)
    assert (rules_broken(validation), (1, "motor_reduction") in rules_broken(validation, "warning")) == ([], True)
    found = select(setup, keys | {"motor": "HG-KR73B"}, every=True).configurations
    assert any(
        option.codes[:2] == codes.split(", ") and not option.chosen.gearbox and option.unverified for option in found
    )


def test_a_moving_profiles_frequency(setup):
    keys = {"mass": 30, "stroke": 1000, "orientation": "vertical"}
    axis = judged(setup, "5VS050TBL1000AS1", keys)
    assert (axis.frequency_hz, "min_frequency" in [result.rule.id for result in axis.checks]) == (near(4.00), False)
    assert rules_broken(validate(setup, "5VS050TBL1000AS1", keys | {"min_frequency": 5})) == [(1, "min_frequency")]


@pytest.mark.parametrize(
    ("more", "parts", "stiffness", "length", "share"),
    [({}, "", 3, 713.5 - 261 / 2, 0.24), ({"x.support": True}, ", 5ES080BS00P0400DS1", 48, 713.5, 0.49)],
)
def test_the_frequency_of_a_cantilever_and_of_a_bridge(setup, more, parts, stiffness, length, share):
    keys = {"layout": "xy", "x.stroke": 400, "y.stroke": 400, "mass": 10, "min_frequency": 10} | more
    axes = judged(setup, f"5ES080BS10P0400AS1, XY-S80-P65, 5ES065BS10P0400AS1{parts}", keys).axes
    spring_n_m = 1000 * stiffness * 70_000 * 494_000 / length**3
    own_kg = 3.55 + 6.03 * 0.4 - 1.197
    expected = math.sqrt(spring_n_m / (10 + 1.197 + share * own_kg)) / math.tau
    assert check(axes["y"], "min_frequency").capacity == approx(expected)
    assert not any("min_frequency" in note for note in axes["x"].notes)


def test_a_minimum_frequency_that_cannot_be_checked_gets_a_note(setup):
    notes = judged(setup, AXIS, PLAIN | {"min_frequency": 10}).notes
    assert any("min_frequency is not checked" in note for note in notes)


@pytest.mark.parametrize(
    ("keys", "expected_error"),
    [
        (PLAIN | {"counterweight": 5}, "counterweight: is for a vertical or inclined axis"),
        (PLAIN | {"reduction_efficiency": 0.9}, "reduction_efficiency: belongs to a reduction"),
        (PLAIN | {"reduction": 2, "motor": "any", "gearbox": "any"}, "reduction: contradicts gearbox"),
        (PLAIN | {"life": "5 years", "cycles_per_day": 90_000}, "cycles_per_day: a cycle takes"),
        (PLAIN | {"life": "5 years", "hours_per_day": 8, "days_per_week": 5, "days_per_year": 360}, "days_per_year"),
        (XZ | {"guided": True}, "guided: applies to a single axis"),
        (XZ | {"z.guided": True}, "z.guided: applies to a single axis"),
        (XZ | {"x.counterweight": 5}, "x.counterweight: applies to Z alone"),
        (XZ | {"reduction": 2}, "reduction: belongs in the table of one axis"),
        (XZ | {"z.safety_factor": 2}, "z.safety_factor: belongs at the top"),
    ],
)
def test_what_has_no_meaning_is_refused(keys, expected_error):
    with pytest.raises(InputError, match=expected_error):
        job_for(keys)


EVERY_KEY = BALANCED | {
    "stroke_reserve": 10, "max_length": 1500, "safety_factor": 1.3, "life": "2 years", "days_per_week": 5,
    "cycles_per_day": 500, "guided": "true", "reduction": 2, "min_frequency": 5, "support_span": 400,
}  # fmt: skip


def test_flags_tables_the_api_and_the_page_agree(setup, write):
    expected = select(setup, EVERY_KEY).configurations[0]
    flags = [word for key, value in EVERY_KEY.items() for word in (f"--{key.replace('_', '-')}", value)]
    assert run("select", *flags, "--format", "json").json["configurations"][0]["margin"] == expected.margin
    table = write("rows.csv", f"{','.join(EVERY_KEY)}\n{','.join(map(str, EVERY_KEY.values()))}\n")
    [row] = csv.DictReader(io.StringIO(run("select", table, "--format", "csv").out))
    assert (row["axis"], float(row["margin"])) == (expected.axis, approx(expected.margin))
    with TestClient(create_app(Settings()), base_url="http://localhost") as client:
        assert client.post("/api/v1/select", json=EVERY_KEY).json()["configurations"][0]["margin"] == expected.margin
        page = client.get("/", params=EVERY_KEY).text
    assert (expected.axis in page, [key for key in EVERY_KEY if f'name="{key}"' not in page]) == (True, [])


@pytest.mark.parametrize(
    ("keys", "rule", "symbol", "result"),
    [
        (BALANCED, "thrust", "mc", 332.2),
        (ON_RAILS, "thrust", "Ff", 422.1),
        (ON_RAILS, "guide_peak", "m0", RAILS_FACTOR),
        (PLAIN | {"stroke": 460, "stroke_reserve": 20}, "stroke", "reserve", 500),
        (PLAIN | {"max_length": 900}, "max_length", "Lkit", 875.5),
        (PLAIN | {"life": "2 years", "days_per_week": 5, "cycles_per_day": 500}, "guide_life", "daily", None),
    ],
)
def test_the_reports_steps_follow(setup, keys, rule, symbol, result):
    steps = working_of(check(judged(setup, AXIS, keys), rule))
    assert any(symbol in step.formula for step in steps)
    assert result is None or steps[-1].result == near(result)


def test_the_report_works_through_a_reduction(setup):
    [(_, _, steps)] = unchecked_steps(judged(setup, LIFT, example("lift", reduction=2)))
    assert [step.result for step in steps if step.symbol in ("n", "T")] == near([3600, 1.363])
