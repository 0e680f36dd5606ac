"""Tests of keys that affect each other: external guides, counterweights, safety factors, rates and the calendar."""

import pytest
from pytest import approx

from selector import InputError
from selector.rendering.worked_steps import working_of
from tests.support import check, job_for, judged, rules_broken, select, validate

G = 9.81
HOIST = {"guided": True, "orientation": "vertical", "stroke": 400, "speed": 0.2, "dwell": 2}
XZ = {"layout": "xz", "x.stroke": 400, "z.stroke": 800, "mass": 20, "speed": 0.5, "acceleration": 2, "dwell": 2}
XZ_PARTS = "5ES080BS10P0400AS1, YZ-80-5V50, 5VS050TBL0800AS1, FR-5V-50"


def near(value):
    return approx(value, rel=0.01)


def points_of(solution, kind):
    """Return the messages of a solution's open points of one kind, by the rule's id."""
    return {point.rule: point.message for point in solution.open_points if point.kind == kind}


def test_the_guide_carries_the_moment_of_a_guided_loads_thrust(priced):
    keys = HOIST | {"mass": 45, "stroke": 300, "speed": 0.1, "dwell": 10}
    peak = check(judged(priced, "5ES050BS05P0300AC1, AM-5E-50-0100", keys), "guide_peak")
    assert (peak.status, peak.demand) == ("fail", near(22.1 / 9.11))
    assert {step.symbol: step.result for step in working_of(peak)}["My"] == near(22.1)
    assert select(priced, keys).recommended.axis != "5ES050BS05P0300AC1"


BUSY = {"mass": 30, "orientation": "vertical", "stroke": 400, "speed": 0.15, "acceleration": 2, "offset_z": 40}
BUSY |= {"life": "5 years", "days_per_week": 5, "hours_per_day": 16, "cycles_per_day": 10_400}
BUSY_CYCLE_S = 2 * (0.4 / 0.15 + 0.15 / 2)


def test_the_cycles_and_hours_of_a_day_give_the_duty(setup):
    axis = judged(setup, "5ES050BS10P0400AS1, AM-5E-50-0100", BUSY)
    assert axis.duty.duty_ratio == approx(10_400 * BUSY_CYCLE_S / 57_600) == near(0.99)
    assert (check(axis, "screw_life").status, check(axis, "screw_life").capacity) == ("fail", near(1220))


def test_daily_cycles_and_hours_give_the_duty_for_a_life_in_km_too_unless_a_rest_is_stated():
    in_km = job_for(BUSY | {"life": "3000 km", "cycles_per_day": 5200})
    assert in_km.payload_duty.duty_ratio == near(0.495)
    assert "days_per_week: not used, since the life is not in years" in in_km.assumptions
    assert job_for(BUSY | {"cycles_per_day": 100, "dwell": 1}).payload_duty.duty_ratio == near(
        BUSY_CYCLE_S / (BUSY_CYCLE_S + 2)
    )
    with pytest.raises(InputError, match="cycles_per_day"):
        job_for(BUSY | {"life": "3000 km", "cycles_per_day": 11_000})


@pytest.mark.parametrize("motion", [{"x.stroke": 400, "y.stroke": 100}, {"path": "x=0,y=0; x=400,y=100"}])
def test_daily_cycles_and_hours_give_the_duty_of_a_systems_axes(motion):
    keys = {"layout": "xy", "mass": 2, "speed": 0.15, "acceleration": 2, "hours_per_day": 16, "cycles_per_day": 5200}
    assert job_for(keys | motion).duties["x"].duty_ratio == near(0.495)


RATE = {"mass": 8, "stroke": 300, "cycles_per_minute": 40, "dwell": 0.1, "offset_z": 80}


def test_a_rate_without_a_speed_splits_each_move_into_thirds(priced):
    best = select(priced, RATE | {"life": "5 years", "hours_per_day": 16}).recommended
    assert (best.duty.cycle.speed_m_s, best.duty.cycle.acceleration_m_s2) == near((0.692, 0.692 / (0.65 / 3)))
    assert (best.identity[0].size, best.price) == (50, 999)
    assert any("a third each" in assumption for assumption in best.job.assumptions)


@pytest.mark.parametrize(
    "keys",
    [
        {"layout": "xy", "mass": 8, "x.stroke": 300, "y.stroke": 300},
        {"layout": "xy", "mass": 8, "path": "x=0,y=0; x=300,y=300"},
        {"layout": "xy", "mass": 8, "x.stroke": 300, "y.stroke": 300, "simultaneous": False, "cycles_per_minute": 20},
    ],
)
def test_a_systems_rate_splits_each_move_into_thirds(keys):
    system = job_for({"cycles_per_minute": 40, "dwell": 0.1} | keys)
    assert [duty.cycle.speed_m_s for duty in system.duties.values()] == near([0.692, 0.692])


@pytest.mark.parametrize("keys", [{"cycles_per_minute": 10}, {"jerk": 200}, {"deceleration": 8}])
def test_the_assumed_peak_speed_is_at_most_one_and_a_half_times_the_mean(keys):
    cycle = job_for(RATE | keys).payload_duty.cycle
    assert cycle.time_s == approx(60 / (RATE | keys)["cycles_per_minute"])
    assert cycle.speed_m_s <= 1.5 * 0.3 / (cycle.time_s / 2 - 0.1) * (1 + 1e-9)


def test_a_brake_holds_the_counterweight_once_the_payload_is_off(setup):
    keys = HOIST | {"mass": 150, "counterweight": 150, "acceleration": 0.5}
    axis = judged(setup, "5ES050BS05P0400AC1, AM-5E-50-0100", keys)
    assert axis.drive.holding_torque_nm == near(1.17)
    [message] = points_of(axis, "counterweight").values()
    assert "1467 N" in message
    with_tooling = judged(setup, "5ES050BS05P0400AC1, AM-5E-50-0100", keys | {"mass": 50, "bodies": "100 kg"})
    assert with_tooling.drive.holding_torque_nm == near(1.17 * 49.55 / 149.55)
    assert points_of(with_tooling, "counterweight") == {}


def test_the_brake_of_a_systems_z_holds_its_counterweight(setup):
    z = judged(setup, XZ_PARTS, XZ | {"z.counterweight": 22}).axes["z"]
    assert z.drive.holding_torque_nm == near((22 - z.chosen.axis.moving_mass_kg) * G * 0.04775 / 2)


SLACK = {"mass": 30, "counterweight": 30, "orientation": "vertical", "stroke": 800, "speed": 2, "dwell": 1}
SLACK |= {"offset_z": 40}


@pytest.mark.parametrize("ramps", [{"acceleration": 15}, {"acceleration": 5, "deceleration": 15}])
def test_a_rope_must_not_go_slack(setup, ramps):
    selection = select(setup, SLACK | ramps)
    assert not selection.complies
    assert all("slack_rope" in rejection.failed for rejection in selection.rejected)
    [gentler] = [relaxation for relaxation in selection.relaxations if relaxation.demands == ("acceleration",)]
    assert max(gentler.changes.values()) == near(G)


def test_a_systems_rope_must_not_go_slack(setup):
    keys = XZ | {"z.counterweight": 20, "z.acceleration": 12}
    assert (3, "slack_rope") in rules_broken(validate(setup, XZ_PARTS, keys))


@pytest.mark.parametrize(("stop", "is_slack"), [(9, False), (15, True)])
def test_a_slack_rope_in_an_emergency_stop_is_an_open_point(setup, stop, is_slack):
    best = select(setup, SLACK | {"acceleration": 8, "emergency_deceleration": stop}).configurations[0]
    assert ("slack_rope" in points_of(best, "counterweight")) == is_slack


def test_with_a_counterweight_the_safety_factor_multiplies_the_payload(setup):
    keys = HOIST | {"mass": 100, "counterweight": 100, "safety_factor": 2}
    thrust = check(judged(setup, "5ES065BS10P0400AC1, AM-5E-65-0400", keys), "thrust")
    assert (thrust.status, thrust.demand, thrust.capacity) == ("fail", near(1290), 1100)
    assert "payload multiplied" in thrust.message
    assert working_of(thrust)[-1].result == near(1290)


@pytest.mark.parametrize(
    ("keys", "factored"),
    [
        (HOIST | {"mass": 100, "counterweight": 100, "motor": "any"}, {"mass": 200}),
        (XZ | {"mass": 3, "z.counterweight": 5, "z.stroke": 100, "x.size": 80, "speed": 0.2}, {"mass": 6}),
    ],
)
def test_whatever_complies_with_a_safety_factor_complies_with_the_heavier_payload(setup, keys, factored):
    def last_axis_codes(application):
        solutions = select(setup, application, every=True, brief=True).configurations
        return {tuple(list(solution.axes.values())[-1].codes) for solution in solutions}

    with_factor = last_axis_codes(keys | {"safety_factor": 2})
    assert with_factor
    assert with_factor <= last_axis_codes(keys | factored)


def test_a_factored_payload_fails_a_systems_z(setup):
    keys = XZ | {"mass": 60, "z.counterweight": 63, "z.acceleration": 0.5, "safety_factor": 2.5}
    belt = check(judged(setup, XZ_PARTS, keys).axes["z"], "belt_force")
    assert (belt.status, belt.demand) == ("fail", approx((150 + 4) * (G + 0.5) - 63 * (G - 0.5), rel=0.02))


def test_the_safety_factor_does_not_apply_to_the_critical_speed(priced):
    keys = {"mass": 5, "stroke": 600, "speed": 0.2, "acceleration": 2, "dwell": 1, "offset_z": 30}
    best = select(priced, keys | {"safety_factor": 2}).recommended
    assert best.identity[0].size == 50
    # With lead 5, the screw turns at 2400 rpm, and its critical speed is less than twice that.
    critical_speed = check(judged(priced, "5ES050BS05P0600AC1", keys | {"safety_factor": 2}), "critical_speed")
    assert (critical_speed.status, critical_speed.demand) == ("pass", near(2400))
    assert critical_speed.margin < 1


@pytest.mark.parametrize("factor", [1, 1.05, 2])
@pytest.mark.parametrize(("share", "keeps_reserve"), [(1 / 1.1, False), (1 / 1.3, True)])
def test_the_frequency_keeps_the_default_reserve_whatever_the_factor(setup, factor, share, keeps_reserve):
    keys = {"mass": 1, "stroke": 900, "orientation": "vertical", "series": "5V", "offset_z": 0, "speed": 0.3}
    hertz = judged(setup, "5VS050TBL0900AS1, FR-5V-50", keys).frequency_hz
    selection = select(setup, keys | {"safety_factor": factor, "min_frequency": hertz * share}, rank="mass")
    assert selection.configurations[0].axis == "5VS050TBL0900AS1"
    assert (selection.recommended.axis == "5VS050TBL0900AS1") == keeps_reserve


def test_a_counterweight_on_its_rope_does_not_swing_with_the_profile(setup):
    keys = {"mass": 30, "stroke": 800, "orientation": "vertical", "support_span": 700, "offset_z": 0}
    plain, balanced = (
        judged(setup, "5ES065BS10P0800AS1, AM-5E-65-0400", keys | more) for more in ({}, {"counterweight": 25})
    )
    assert balanced.frequency_hz == approx(plain.frequency_hz)
