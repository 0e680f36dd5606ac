"""Times, ramps and S-curves, and the demands that follow where only some are stated."""

import pytest
from pytest import approx

from selector import InputError
from tests.support import job_for, select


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
