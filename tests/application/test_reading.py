"""Tests of reading an application: typed values, error messages, defaults and the round trip through TOML."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from selector import InputError
from selector.application.catalogue_names import read_application
from selector.application.reading import as_toml
from selector.catalog.store.store import open_store
from tests.support import example, job_for, strategies

BASE_KEYS = {"mass": 10, "stroke": 600}


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("speed", "0,3 m/s", 0.3),
        ("speed", "18 m/min", 0.3),
        ("speed", "1500 mm/sec", 1.5),
        ("speed", "4 in/sec", 0.1016),
        ("speed", "1.500 m/s", 1.5),
        ("mass", "110 lbs", 49.8951607),
        ("speed", "300IPM", 0.127),
        ("speed", "4.4'/min", 0.022352),
        ("speed", "3-4 in/sec", 0.1016),
        ("stroke", "1 1/2 in", 38.1),
        ("stroke", '1/4"', 6.35),
        ("force", "200 lbs", 889.6443),
        ("force", "720 ozf", 200.17),
        ("force", "100-200 lbs", 889.6443),
        ("mass", "1000 kgf", 1000),
        ("mass", "40 kg + 10 kg", 50),
        ("mass", "50lbs (23kg)", 22.67962),
        ("mass", ".25 kg", 0.25),
        ("mass", "2.125 kg", 2.125),
        ("mass", "2 g", 0.002),
        ("stroke", "36 inches", 914.4),
        ("stroke", "1 500 mm", 1500),
        ("stroke", "1\xa0500,5", 1500.5),
        ("stroke", "1.500 m", 1500),
        ("offset_y", "−20 mm", -20),
        ("acceleration", "2 g", 19.62),
        ("acceleration", "10 m/s²", 10),
        ("acceleration", "500 MM/S^2", 0.5),
        ("force", "50 kgf", 490.3325),
        ("life", "20000 h", (20_000, "h")),
        ("life", "5 million cycles", (5e6, "cycles")),
        ("life", "1,000,000 cycles", (1e6, "cycles")),
        ("orientation", "Vertical", "vertical"),
        ("temperature", "-5 to 40 °C", (-5, 40)),
        ("temperature", "104 °F", (40,)),
        ("protection", "ip 4x", "IP40"),
        ("repeatability", "± 20 µm", 0.02),
        ("lead", "05P, 10", (5, 10)),
        ("slot_nuts", "8 x m4", (8, "M4")),
        ("carries", "Series 45 guide, size 40", "45N40"),
    ],
)
def test_values_are_read_as_people_type_them(key, typed, value):
    parsed = getattr(read_application({key: typed}, open_store().catalogue()), key)
    assert parsed == (approx(value) if isinstance(value, float) else value)


@pytest.mark.parametrize(
    ("keys", "expected_error"),
    [
        ({"stroke": "1,500 mm"}, "stroke: .*ambiguous.*1500 or 1.5"),
        ({"stroke": "1.500 mm"}, "ambiguous"),
        ({"mass": "1,200 kg"}, "ambiguous"),
        ({"life": "10.000 km"}, "ambiguous"),
        ({"mass": "5 mm"}, "is a length, not a mass"),
        ({"force": "5 mm"}, "is a length, not a force"),
        ({"mass": -1}, "negative"),
        ({"mass": float("nan")}, "not a finite number"),
        ({"mass": "NaN"}, "not a number"),
        ({"mass": True}, "not a number"),
        ({"speed": 300}, "Was mm/s meant"),
        ({"stroke": 0.75}, "Was m meant"),
        ({"strok": 5}, "strok: unknown key; did you mean 'stroke'"),
        ({"payload": 5}, "did you mean 'mass'"),
        ({"Mass": 5}, "given twice"),
        ({"orientation": "vertikl"}, "did you mean 'vertical'"),
        ({"orientation": "side", "incline": 30}, "incline: contradicts"),
        ({"speed": 0.1, "dwell": 20, "cycles_per_minute": 2}, "moves and rests take 52.2 s"),
        ({"speed": 0.1, "cycles_per_minute": 60}, "the moves alone take 12.2 s"),
        ({"move_time": 1, "speed": 1, "acceleration": 5}, "move_time: contradicts"),
        ({"move_time": 1, "speed": 0.5}, "impossible at 0.5 m/s"),
        ({"move_time": 1, "acceleration": 0.6}, "impossible.*at least 2 s"),
        ({"move_time": 10, "speed": 1}, "never reaches"),
        ({"life": "5 years"}, "hours_per_day: is needed"),
        ({"moves": [{"distance": 100}]}, "ends 100 mm from where it starts"),
        ({"moves": "700; -700"}, "more than the stroke"),
        ({"moves": [{"distance": 5, "mas": 1}]}, "move 1: mas: unknown key"),
        ({"moves": [{"distance": 5}] * 201}, "1 to 200 entries"),
        ({"name": "x" * 201}, "limit of 200"),
        ({"layout": "xy"}, "needs a table"),
    ],
)
def test_refusals_name_the_key_and_the_cause(keys, expected_error):
    with pytest.raises(InputError, match=expected_error):
        job_for(BASE_KEYS | keys)


def test_all_errors_are_reported_at_once():
    with pytest.raises(InputError) as raised:
        job_for({"speed": "fast", "lief": 3})
    assert {problem.field for problem in raised.value.problems} == {"speed", "lief", "mass", "stroke"}


@pytest.mark.parametrize(
    ("keys", "speed", "acceleration"),
    [
        ({}, 0.45, 0.675),
        ({"speed": 0.4}, 0.4, 0.8),
        ({"acceleration": 0.8}, 0.4, 0.8),
        ({"speed": 0.4, "deceleration": 2}, 0.4, 2),
    ],
)
def test_a_move_time_gives_the_missing_figure(keys, speed, acceleration):
    cycle = job_for(BASE_KEYS | keys | {"move_time": 2}).payload_duty.cycle
    assert (cycle.speed_m_s, cycle.acceleration_m_s2, cycle.time_s) == approx((speed, acceleration, 4))


@pytest.mark.parametrize(
    ("keys", "km"),
    [
        ({"life": "1000000 cycles"}, 1200),
        ({"life": "1000 h"}, 1.2 * 3600 / 6),
        ({"life": "2 years", "hours_per_day": 8, "days_per_year": 250}, 4 * 1.2 * 3600 / 6),
    ],
)
def test_lives_become_kilometres(keys, km):
    duty = job_for(BASE_KEYS | {"move_time": 2, "cycles_per_minute": 10} | keys).payload_duty
    assert (duty.target_km, duty.duty_ratio) == approx((km, 4 / 6))


def test_the_duty_cycle_counts_only_with_a_rest_or_a_life_in_time(setup):
    screw_family = setup.catalogue.families["5E"]
    assert job_for(BASE_KEYS).payload_duty.duty_ratio is None
    assert job_for(BASE_KEYS | {"dwell": 0}).payload_duty.screw_factor(screw_family) == 3
    assert job_for(BASE_KEYS | {"life": "100 h"}).payload_duty.screw_factor(screw_family) == 3


def test_defaults_that_were_used_are_listed():
    assumed_keys = {assumption.partition(":")[0] for assumption in job_for(BASE_KEYS | {"speed": 0.2}).assumptions}
    assert {"life", "acceleration", "orientation", "guide_factor", "own_mass"} <= assumed_keys
    assert "speed" not in assumed_keys


@pytest.mark.parametrize(
    ("changes", "expected_error"),
    [
        ({"stroke": 100}, "stroke: belongs in the table of one axis"),
        ({"orientation": "side"}, "set by the layout"),
        ({"y": {"stroke": 100, "mass": 3}}, "y.mass: belongs at the top"),
        ({"y": {"stroke": "far"}}, "y.stroke: 'far' is not a number"),
        ({"z": {"stroke": 100}}, "has no such axis"),
        ({"layout": "xyz", "z": {"stroke": 100, "carries": "6E40"}}, "z.mass: is missing"),
    ],
)
def test_keys_of_a_system_must_be_in_their_place(changes, expected_error):
    with pytest.raises(InputError, match=expected_error):
        job_for(example("xy-cantilever", **changes))


@given(strategies.applications | strategies.systems() | st.just(example("press-cycle", name='a "b"  \\ ü ' * 15 + "z")))
def test_an_application_survives_a_round_trip_through_toml(keys):
    job = job_for(keys)
    assert job_for(tomllib.loads(as_toml(job))).stated() == job.stated()


def test_ranges_and_strokes_say_how_they_were_read():
    job = job_for(
        BASE_KEYS | {"mass": "100-200 lbs", "move_time": "2-3 s", "life": "1 million strokes", "orientation": "wall"}
    )
    assert job.application.mass == approx(90.718, 1e-4)
    assert job.application.move_time == 2
    assert job.application.orientation == "side"
    assumptions = " ".join(job.assumptions)
    assert all(fragment in assumptions for fragment in ("100-200 lbs", "2-3 s", "stroke"))


def test_two_figures_that_disagree_are_refused_and_a_hint_does_not_mislead():
    with pytest.raises(InputError, match="mass"):
        job_for(BASE_KEYS | {"mass": "50lbs (32kg)"})
    with pytest.raises(InputError) as refusal:
        job_for(BASE_KEYS | {"direction": "up"})
    assert "did you mean 'friction'" not in str(refusal.value)
    assert "did you mean 'protection'" not in str(refusal.value)
