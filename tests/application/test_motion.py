"""Times, ramps and S-curves, and the demands that follow where only some are stated."""

import pytest
from pytest import approx

from selector import InputError
from tests.support import check, job_for, judged, select


def cycle(**keys):
    return job_for({"mass": 2, "stroke": 500} | keys).cycle


def test_a_stated_speed_is_reached(setup):
    keys = {"mass": 2, "stroke": 200, "speed": "1500 mm/s"}
    selection = select(setup, keys)
    assert (cycle(**keys).acceleration_m_s2, cycle(**keys).speed_m_s, selection.total) == (
        approx(11.25),
        approx(1.5),
        0,
    )
    assert "orientation: horizontal" in selection.to_dict()["rests_on"]


def test_s_curves():
    assert cycle(speed=0.5, acceleration=2, jerk=300).time_s / 2 == approx(1.2567, rel=1e-4)
    timed = cycle(speed=0.5, ramp_time=0.2, jerk=50)
    assert (timed.acceleration_m_s2, timed.time_s) == approx((5, 2.4))
    assert cycle(speed=0.5, move_time=1.2, jerk=50).acceleration_m_s2 == approx(5)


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
def test_what_is_not_stated_follows_from_the_times(keys, speed, acceleration, time):
    found = cycle(**keys)
    assert (found.speed_m_s, found.acceleration_m_s2, found.time_s) == approx((speed, acceleration, time), rel=1e-3)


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
def test_times_that_cannot_all_hold_are_refused_by_name(keys):
    with pytest.raises(InputError, match="|".join(keys)):
        cycle(**keys)


@pytest.mark.parametrize("more", [{}, {"acceleration": 3}, {"orientation": "vertical", "mass": 90}])
def test_no_easing_gives_up_the_speed_unsaid(setup, more):
    keys = {"mass": 2, "stroke": 1500, "speed": 1.5, "series": "5E"} | more
    relaxations = select(setup, keys).relaxations
    assert relaxations
    for each in relaxations:
        eased = {key: value for key, value in (keys | each.changes).items() if value is not None}
        assert job_for(eased).cycle.speed_m_s == approx(eased["speed"])


def test_the_smallest_sacrifice_comes_first(setup):
    keys = {"mass": 62, "stroke": 300, "orientation": "vertical", "life": 15_000, "size": 50, "series": "5E"}
    kept = [
        value / keys[key]
        for each in select(setup, keys).relaxations
        for key, value in each.changes.items()
        if key in ("mass", "life")
    ]
    assert (len(kept), kept) == (2, sorted(kept, reverse=True))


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
        ({"speed": 0.86, "move_time": 0.7}, 0.6 / 0.7, 1.2 / 0.49),  # a triangle
        ({"acceleration": 2.4, "move_time": 0.7}, 0.72**0.5, 2.4),  # 2.449 m/s²
        ({"speed": 1, "acceleration": 10, "cycle_time": 8.6, "cycles_per_minute": 7}, 1, 10),
    ],
)
def test_figures_that_agree_to_their_digits_are_taken(keys, speed, acceleration):
    found = cycle(stroke=300, **keys)
    assert (found.speed_m_s, found.acceleration_m_s2) == approx((speed, acceleration))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"speed": 1, "ramp_time": 0.1, "move_time": 0.5}, "move_time: .* 0.4 s follows"),
        ({"speed": 1, "ramp_time": 0.1, "move_time": 0.39}, "move_time: .* 0.4 s follows"),
        ({"speed": 0.9, "ramp_time": 0.1, "move_time": "0.40"}, "move_time: .* 0.4333 s follows"),
        ({"speed": 0.3, "ramp_time": 0.4, "move_time": 1}, "move_time: .* 1.4 s follows"),
        ({"speed": 1, "acceleration": 5, "ramp_time": 0.1}, "ramp_time: .* 0.2 s follows"),
        ({"cycle_time": 9, "cycles_per_minute": 10}, "cycle_time: .* 6 s follows"),
    ],
)
def test_a_contradiction_gives_the_time_that_follows(keys, said):
    with pytest.raises(InputError, match=said):
        cycle(stroke=300, **keys)


def test_a_rounded_time_is_said_and_does_not_block_the_easings(setup):
    keys = {"mass": 2, "stroke": 900, "speed": 1.4, "acceleration": 10, "move_time": 0.8}
    selection = select(setup, keys)
    assert "move_time: 0.7829 s, which follows" in " ".join(selection.assumptions)
    assert [each.changes["move_time"] for each in selection.relaxations if each.demands == ("speed",)] == [None]


def test_a_stroke_and_a_speed_that_hold_each_other_are_eased_together(setup):
    keys = {"mass": "5 lb", "stroke": "10 ft", "speed": "15 ft/s", "ramp_time": 0.5}
    [easing] = select(setup, keys).relaxations
    assert set(easing.demands) == {"stroke", "speed"}
    assert select(setup, keys | easing.changes).total


@pytest.mark.parametrize(("jerk", "peak"), [(20, 10**0.5), (100, 5), (2000, 5)])
def test_the_means_follow_the_s_curve(setup, jerk, peak):
    keys = {"mass": 20, "stroke": 300, "speed": 0.5, "acceleration": 5, "jerk": jerk, "own_mass": False}
    found = judged(setup, "5ES065BS10P0300AS1", keys | {"screw_factor": 1})
    # A ramp is at its peak for v/a − a/j. In each rounded end, a/j long, a³ averages a quarter of the peak's.
    full_s = 0.5 / peak - peak / jerk + 2 * peak / jerk / 4
    mean_n = 20 * peak * (2 * full_s * 0.5 / 2 / 0.3) ** (1 / 3)
    rating_n = found.chosen.axis.variant.dynamic_load_n
    assert check(found, "screw_life").capacity == approx((rating_n / mean_n) ** 3 * 10)
    assert check(found, "thrust").demand == approx(20 * peak)
