"""Tests of the mechanical formulas, against makers' worked examples and numerical integration."""

import pytest
from pytest import approx

from selector.mechanics import beams, drive, life, loads, motion


def test_screw_life_matches_misumis_example():
    km = life.screw_life_km(dynamic_load_n=4400, mean_thrust_n=250, fw=1.2, lead_mm=20)
    assert km * 1e6 / 20 / (2118 * 60) == approx(24_824, rel=1e-3)


def test_buckling_matches_misumis_example():
    assert drive.buckling_load_n(root_diameter_mm=12.5, length_mm=820, end_factor=10) == approx(3630, rel=1e-3)


def test_the_datasheets_own_guide_lives():
    assert life.guide_life_km(load_factor=0.392, fw=1.5, rated_km=2000) == approx(9838, rel=1e-3)
    assert life.guide_life_km(load_factor=0.458, fw=1.5, rated_km=2000) == approx(6167, rel=1e-3)


def test_the_datasheets_cubic_mean():
    assert loads.cubic_mean(values=[990.5, 490.5, -9.5], distances=[4.5, 741, 4.5]) == approx(496.5, rel=1e-3)


@pytest.mark.parametrize(("acceleration", "speed", "fw"), [(10, 0.3, 1.5), (1, 1.5, 2), (17.5, 0, 2), (99, 9, 3.5)])
def test_the_worst_class_decides_the_guide_factor(setup, acceleration, speed, fw):
    assert [
        family.life.guide_factor.at(acceleration_m_s2=acceleration, speed_m_s=speed, duty=0)
        for family in setup.catalogue.families.values()
    ] == approx([fw, fw])


@pytest.mark.parametrize(
    ("acceleration", "speed", "duty", "fw"), [(10, 0.1, 0, 1.375), (1, 0.1, 0.65, 1.5), (1, 0.1, 1, 3)]
)
def test_the_worst_class_decides_the_screw_factor(setup, acceleration, speed, duty, fw):
    assert setup.catalogue.families["5E"].life.screw_factor.at(
        acceleration_m_s2=acceleration, speed_m_s=speed, duty=duty
    ) == approx(fw)


def test_a_short_move_is_a_triangle():
    # 0.1 m up at 2 m/s² and 0.05 m down at 4 m/s² meet at √0.4 m/s.
    move = motion.plan_profile(distance_m=0.15, speed_m_s=5, up_m_s2=2, down_m_s2=4, jerk_m_s3=None)
    assert move.speed_m_s == approx(0.4**0.5)


@pytest.mark.parametrize(("distance", "jerk"), [(0.5, 300), (0.5, 5), (0.05, 20), (0.004, 20)])
def test_an_s_curve_covers_its_distance_when_integrated(distance, jerk):
    move = motion.plan_profile(distance_m=distance, speed_m_s=0.5, up_m_s2=2, down_m_s2=3, jerk_m_s3=jerk)
    step = move.time_s / 20_000
    speed = covered = fastest = 0
    for now in ((index + 0.5) * step for index in range(20_000)):
        left = move.time_s - now
        up = max(0, min(2, jerk * now, jerk * (move.up_s - now)))
        down = max(0, min(3, jerk * left, jerk * (move.down_s - left)))
        speed += (up - down) * step
        covered += speed * step
        fastest = max(fastest, speed)
    assert (covered, fastest, speed) == approx((distance, move.speed_m_s, 0), rel=2e-3, abs=1e-5)


def test_beams_agree_with_numerical_integration():
    """The deflection by virtual work is the integral of M·m/EI, where m is the moment of a unit force at the point."""
    length = 800
    force = 120
    line_load = 0.05
    inertia = 5e5
    steps = 4000
    places = [(step + 0.5) * length / steps for step in range(steps)]
    stiffness = 70_000 * inertia * steps / length
    cantilever = sum((force * x + 3000 + line_load * x * x / 2) * x for x in places) / stiffness
    span = sum(
        (force * min(x, length - x) / 2 + line_load * x * (length - x) / 2) * min(x, length - x) / 2 for x in places
    )
    given = {"force_n": force, "line_load_n_mm": line_load, "length_mm": length, "inertia_mm4": inertia}
    assert beams.cantilever_deflection_mm(moment_nm=3, **given) == approx(cantilever, rel=1e-5)
    assert beams.span_deflection_mm(moment_nm=0, **given) == approx(span / stiffness, rel=1e-5)
