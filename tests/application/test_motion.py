"""Tests of motion profiles: how unstated speeds, ramps and times are derived, checked and relaxed."""

import pytest
from pytest import approx

from selector import InputError
from tests.support import check, job_for, judged, select


def planned_cycle(**keys):
    """Return the cycle of 2 kg on a stroke of 500 mm, with these keys added or replaced."""
    return job_for({"mass": 2, "stroke": 500} | keys).payload_duty.cycle


def test_a_stated_speed_is_reached(setup):
    keys = {"mass": 2, "stroke": 200, "speed": "1500 mm/s"}
    selection = select(setup, keys)
    cycle = planned_cycle(**keys)
    assert cycle.acceleration_m_s2 == approx(11.25)
    assert cycle.speed_m_s == approx(1.5)
    assert selection.total == 0
    assert "orientation: horizontal" in selection.to_dict()["rests_on"]


def test_a_jerk_gives_the_times_and_peaks_of_an_s_curve():
    assert planned_cycle(speed=0.5, acceleration=2, jerk=300).time_s / 2 == approx(1.2567, rel=1e-4)
    timed = planned_cycle(speed=0.5, ramp_time=0.2, jerk=50)
    assert (timed.acceleration_m_s2, timed.time_s) == approx((5, 2.4))
    assert planned_cycle(speed=0.5, move_time=1.2, jerk=50).acceleration_m_s2 == approx(5)


@pytest.mark.parametrize(
    ("keys", "speed", "acceleration", "time"),
    [
        ({"speed": 0.5, "ramp_time": 0.25}, 0.5, 2, 2.5),
        ({"move_time": 1.25, "ramp_time": 0.25}, 0.5, 2, 2.5),
        ({"move_time": 1.45, "ramp_time": 0.25, "settling_time": 0.2}, 0.5, 2, 2.9),
        ({"cycle_time": 20}, 0.1, 1, 20),
        ({"cycle_time": 2.5, "acceleration": 2}, 0.5, 2, 2.5),
        ({"cycles_per_minute": "600/h", "acceleration": 2, "dwell": 1.75}, 0.5, 2, 6),
    ],
)
def test_unstated_speed_and_acceleration_follow_from_the_times(keys, speed, acceleration, time):
    cycle = planned_cycle(**keys)
    assert (cycle.speed_m_s, cycle.acceleration_m_s2, cycle.time_s) == approx((speed, acceleration, time), rel=1e-3)


@pytest.mark.parametrize(
    "keys",
    [
        {"cycle_time": 5, "cycles_per_minute": 20},
        {"speed": 0.5, "ramp_time": 0.1, "jerk": 50},
        {"speed": 0.5, "ramp_time": 0.1, "acceleration": 1},
        {"move_time": 1, "settling_time": 1},
        {"cycle_time": 2, "dwell": 1},
    ],
)
def test_contradictory_times_are_refused_and_a_key_is_named(keys):
    with pytest.raises(InputError, match="|".join(keys)):
        planned_cycle(**keys)


@pytest.mark.parametrize("extra_keys", [{}, {"acceleration": 3}, {"orientation": "vertical", "mass": 90}])
def test_no_relaxation_silently_lowers_the_speed(setup, extra_keys):
    keys = {"mass": 2, "stroke": 1500, "speed": 1.5, "series": "5E"} | extra_keys
    relaxations = select(setup, keys).relaxations
    assert relaxations
    for relaxation in relaxations:
        relaxed_keys = {key: value for key, value in (keys | relaxation.changes).items() if value is not None}
        assert job_for(relaxed_keys).payload_duty.cycle.speed_m_s == approx(relaxed_keys["speed"])


def test_the_smallest_relaxation_comes_first(setup):
    keys = {"mass": 62, "stroke": 300, "orientation": "vertical", "life": 15_000, "size": 50, "series": "5E"}
    fractions_kept = [
        value / keys[key]
        for relaxation in select(setup, keys).relaxations
        for key, value in relaxation.changes.items()
        if key in ("mass", "life")
    ]
    assert len(fractions_kept) == 2
    assert fractions_kept == sorted(fractions_kept, reverse=True)


@pytest.mark.parametrize(
    ("keys", "speed", "acceleration"),
    [
        ({"speed": 1, "ramp_time": 0.1, "move_time": 0.4}, 1, 10),
        ({"speed": 1, "acceleration": 10, "deceleration": 10, "ramp_time": 0.1, "move_time": 0.4}, 1, 10),
        ({"speed": 1, "acceleration": 10, "move_time": 0.6, "settling_time": 0.2}, 1, 10),
        ({"acceleration": 10, "ramp_time": 0.1, "move_time": "400 ms"}, 1, 10),
        ({"speed": 0.9, "ramp_time": 0.1, "move_time": 0.43}, 0.9, 9),  # 0.4333 s
        ({"speed": 0.9, "ramp_time": 0.1, "move_time": 0.4}, 0.9, 9),
        ({"speed": 0.26, "ramp_time": 0.1, "move_time": 1.24}, 0.26, 2.6),  # 0.2632 m/s
        ({"speed": 1, "acceleration": 6, "ramp_time": 0.17}, 1, 6),
        ({"speed": 0.86, "move_time": 0.7}, 0.6 / 0.7, 1.2 / 0.49),  # a triangular profile
        ({"acceleration": 2.4, "move_time": 0.7}, 0.72**0.5, 2.4),  # 2.449 m/s²
        ({"speed": 1, "acceleration": 10, "cycle_time": 8.6, "cycles_per_minute": 7}, 1, 10),
    ],
)
def test_redundant_values_that_agree_within_rounding_are_accepted(keys, speed, acceleration):
    cycle = planned_cycle(stroke=300, **keys)
    assert (cycle.speed_m_s, cycle.acceleration_m_s2) == approx((speed, acceleration))


@pytest.mark.parametrize(
    ("keys", "expected_error"),
    [
        ({"speed": 1, "ramp_time": 0.1, "move_time": 0.5}, "move_time: .* 0.4 s follows"),
        ({"speed": 1, "ramp_time": 0.1, "move_time": 0.39}, "move_time: .* 0.4 s follows"),
        ({"speed": 0.9, "ramp_time": 0.1, "move_time": "0.40"}, "move_time: .* 0.4333 s follows"),
        ({"speed": 0.3, "ramp_time": 0.4, "move_time": 1}, "move_time: .* 1.4 s follows"),
        ({"speed": 1, "acceleration": 5, "ramp_time": 0.1}, "ramp_time: .* 0.2 s follows"),
        ({"cycle_time": 9, "cycles_per_minute": 10}, "cycle_time: .* 6 s follows"),
    ],
)
def test_a_contradiction_gives_the_time_that_follows(keys, expected_error):
    with pytest.raises(InputError, match=expected_error):
        planned_cycle(stroke=300, **keys)


def test_a_rounded_time_is_reported_and_does_not_block_relaxations(setup):
    keys = {"mass": 2, "stroke": 900, "speed": 1.4, "acceleration": 10, "move_time": 0.8}
    selection = select(setup, keys)
    assert "move_time: 0.7829 s, which follows" in " ".join(selection.assumptions)
    speed_relaxations = [relaxation for relaxation in selection.relaxations if relaxation.demands == ("speed",)]
    assert [relaxation.changes["move_time"] for relaxation in speed_relaxations] == [None]


def test_a_stroke_and_a_speed_that_depend_on_each_other_are_relaxed_together(setup):
    keys = {"mass": "5 lb", "stroke": "10 ft", "speed": "15 ft/s", "ramp_time": 0.5}
    [relaxation] = select(setup, keys).relaxations
    assert set(relaxation.demands) == {"stroke", "speed"}
    assert select(setup, keys | relaxation.changes).total


@pytest.mark.parametrize(("jerk", "peak"), [(20, 10**0.5), (100, 5), (2000, 5)])
def test_mean_loads_follow_the_s_curve(setup, jerk, peak):
    keys = {"mass": 20, "stroke": 300, "speed": 0.5, "acceleration": 5, "jerk": jerk, "own_mass": False}
    configuration = judged(setup, "5ES065BS10P0300AS1", keys | {"screw_factor": 1})
    # A ramp is at its peak for v/a − a/j. In each rounded end, a/j long, a³ averages a quarter of the peak's.
    equivalent_peak_s = 0.5 / peak - peak / jerk + 2 * peak / jerk / 4
    mean_n = 20 * peak * (2 * equivalent_peak_s * 0.5 / 2 / 0.3) ** (1 / 3)
    rating_n = configuration.chosen.axis.variant.dynamic_load_n
    assert check(configuration, "screw_life").capacity == approx((rating_n / mean_n) ** 3 * 10)
    assert check(configuration, "thrust").demand == approx(20 * peak)
