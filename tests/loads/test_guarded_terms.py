"""Tests of terms that a change could easily drop, against figures worked out by hand. They read only the JSON."""

import math

import pytest
from pytest import approx

from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import open_store
from tests.support import validate

G = 9.81
XZ = "5ES080BS10P0400AS1, YZ-80-5V50, 5VS050TBL0200AS1, FR-5V-50"
PULLEY_RADIUS_M = 0.04775 / 2
Z_PROFILE_KG = 1.49 + 3.15 * 0.2
# X's carriage, the flange, the whole of Z, its kit, and the usual motor with its gearbox.
MOVED_BY_X_KG = 2.295 + 0.635 + (4.86 + 3.15 * 0.2) + 0.13 + 3.0
# At 0.5 m/s and 5 m/s², 400 mm take 0.9 s and 200 mm take 0.5 s.
PACE = {"speed": 0.5, "acceleration": 5}
ALONG_X = [{"x": 0, "z": 0}, {"x": 400}]


def configuration_of(setup, codes, keys):
    """Return the JSON of these order codes, checked against the application."""
    [item] = validate(setup, codes, keys).to_dict()["items"]
    [configuration] = item["configurations"]
    return configuration


def xz_machine(setup, **keys):
    """Return the JSON of the XZ machine with a payload of 4 kg, with these keys added or replaced."""
    return configuration_of(setup, XZ, {"layout": "xz", "x.stroke": 400, "z.stroke": 200, "mass": 4} | PACE | keys)


def check_of(axis, rule):
    """Return the only check of a rule from an axis's JSON."""
    [found] = [check for check in axis["checks"] if check["rule"] == rule]
    return found


def test_a_path_settles_after_every_leg(setup):
    machine = xz_machine(setup, path=ALONG_X, settling_time=0.3)
    assert machine["cycle_time_s"] == approx(2 * (0.9 + 0.3))


def test_jerk_lengthens_every_leg_of_a_path(setup):
    machine = xz_machine(setup, path=[*ALONG_X, {"x": 200}], jerk=100)
    assert machine["cycle_time_s"] == approx(0.9 + 0.5 + 0.5 + 3 * 5 / 100)


def test_jerk_keeps_a_paths_ramps_below_an_acceleration_that_they_have_no_time_to_reach(setup):
    x = xz_machine(setup, path=ALONG_X, jerk=8)["axes"]["x"]
    assert check_of(x, "thrust")["demand"] == approx((MOVED_BY_X_KG + 4) * math.sqrt(0.5 * 8))


def test_an_emergency_stop_on_a_path_counts_in_the_peak_and_not_in_the_life(setup):
    usual, stopped = (
        xz_machine(setup, path=ALONG_X, **keys)["axes"]["x"] for keys in ({}, {"emergency_deceleration": 20})
    )
    assert check_of(usual, "thrust")["demand"] == approx((MOVED_BY_X_KG + 4) * 5)
    assert check_of(stopped, "thrust")["demand"] == approx((MOVED_BY_X_KG + 4) * 20)
    assert stopped["life_km"] == approx(usual["life_km"])


def test_the_heavier_payload_counts_while_it_changes_hands(setup):
    """Z stands and holds 10 kg on the way out, and through both the picking and the placing."""
    path = [{"x": 0, "z": 0, "mass": 10, "dwell": 2}, {"x": 400, "mass": 1, "dwell": 3}]
    z = xz_machine(setup, path=path, mass=10)["axes"]["z"]
    laden, empty = ((Z_PROFILE_KG + kg) * G * PULLEY_RADIUS_M for kg in (10, 1))
    assert z["drive"]["rms_torque_nm"] == approx(math.sqrt((laden**2 * (2 + 0.9 + 3) + empty**2 * 0.9) / 6.8))


def press_rms_nm(pressing_s):
    """Return the RMS torque of a bare size 50 belt axis that takes 4 kg up 200 mm against 300 N, and back.

    It settles for 1 s after each move, and the force acts for `pressing_s` of that time.
    """
    weight = (Z_PROFILE_KG + 4) * G
    inertia = Z_PROFILE_KG + 4 + (183.83 + 5.49) / 1e6 / PULLEY_RADIUS_M**2

    def squares_of_a_move(newtons):
        return newtons**2 * 0.3 + ((newtons + inertia * 5) ** 2 + (newtons - inertia * 5) ** 2) * 0.1

    moving = squares_of_a_move(weight + 300) + squares_of_a_move(weight)
    standing = (weight + 300) ** 2 * pressing_s + weight**2 * (2 - pressing_s)
    return PULLEY_RADIUS_M * math.sqrt((moving + standing) / 3)


@pytest.mark.parametrize(("hold", "pressing_s"), [({}, 1), ({"hold": False}, 0)])
def test_a_moves_force_is_held_while_the_axis_settles(setup, hold, pressing_s):
    keys = {"moves": [{"distance": 200, "force": 300} | hold, {"distance": -200}], "settling_time": 1}
    keys |= {"mass": 4, "orientation": "vertical", "no_load_torque": 0} | PACE
    axis = configuration_of(setup, "5VS050TBL0200AS1, FR-5V-50", keys)
    assert axis["drive"]["rms_torque_nm"] == approx(press_rms_nm(pressing_s))


@pytest.mark.parametrize(("hold", "pressing_s"), [({}, 1), ({"hold": False}, 0)])
def test_a_points_force_is_held_while_the_machine_settles(setup, hold, pressing_s):
    path = [{"x": 0, "z": 0}, {"z": 200, "force": 300}]
    z = xz_machine(setup, path=path, settling_time=1, **hold, **{"z.no_load_torque": 0})["axes"]["z"]
    assert z["drive"]["rms_torque_nm"] == approx(press_rms_nm(pressing_s))


@pytest.mark.parametrize(("ratio", "is_derated"), [(5, False), (10, True)])
def test_a_motor_behind_a_gearbox_is_derated_at_its_own_speed(with_motors, ratio, is_derated):
    """The pulley turns at 400 rpm, and the motor gives its 1.3 Nm up to 3000 rpm."""
    codes = f"5VS050TBL0600AS1, FR-5V-50, DEMO-G60-{ratio}, DEMO-M400B"
    keys = {"mass": 4, "stroke": 600, "orientation": "vertical", "speed": 1, "acceleration": 5}
    motor_rpm = ratio * 60 / (2 * math.pi * PULLEY_RADIUS_M)
    rated_nm = 1.3 * 3000 / motor_rpm if is_derated else 1.3
    assert check_of(configuration_of(with_motors, codes, keys), "motor_rms_torque")["capacity"] == approx(
        0.8 * rated_nm
    )


@pytest.mark.parametrize(
    "cycle",
    [
        {"path": [{"x": 0, "z": 0, "mass": 2}, {"z": 200, "mass": 9, "force": 300}, {"x": 400, "mass": 4}]},
        {"z.moves": [{"distance": 200, "mass": 2}, {"distance": -100, "mass": 9, "force": 300}, {"distance": -100}]},
    ],
    ids=["path", "moves"],
)
def test_a_systems_brake_holds_the_heaviest_payload_and_no_process_force(setup, cycle):
    z = xz_machine(setup, **cycle)["axes"]["z"]
    assert z["drive"]["holding_torque_nm"] == approx((Z_PROFILE_KG + 9) * G * PULLEY_RADIUS_M)


# 400 mm take 1 s at this speed with ramps of 5 m/s².
SPEED_FOR_A_SECOND = (5 - math.sqrt(25 - 4 * 5 * 0.4)) / 2


def test_a_paths_rests_come_off_the_time_that_its_rate_leaves_for_moving(setup):
    keys = {"layout": "xz", "mass": 4, "acceleration": 5, "cycle_time": 3, "z.stroke": 200}
    machine = configuration_of(setup, XZ, keys | {"path": [point | {"dwell": 0.5} for point in ALONG_X]})
    assert check_of(machine["axes"]["x"], "speed")["demand"] == approx(SPEED_FOR_A_SECOND, rel=0.01)


def test_settling_comes_off_the_time_that_a_rate_leaves_for_moving(setup):
    keys = {"mass": 4, "stroke": 400, "acceleration": 5, "cycle_time": 3, "settling_time": 0.5}
    axis = configuration_of(setup, "5ES080BS10P0400AS1", keys)
    assert check_of(axis, "speed")["demand"] == approx(SPEED_FOR_A_SECOND, rel=0.01)


def geared_lift(setup):
    """Return the JSON of a vertical belt axis with a 10:1 gearbox and a motor."""
    keys = {"mass": 4, "stroke": 600, "orientation": "vertical", "speed": 1, "acceleration": 5}
    return configuration_of(setup, "5VS050TBL0600AS1, FR-5V-50, DEMO-G60-10, DEMO-M400B", keys)


def test_braking_returns_the_energy_of_a_rotor_behind_a_gearbox(with_motors):
    """It brakes over the last 100 mm up, and over all but the first 100 mm down."""
    mass_kg = 1.49 + 3.15 * 0.6 + 4
    inertia_kg = mass_kg + (183.83 + 5.49 + (13 + 33) * 10**2) / 1e6 / PULLEY_RADIUS_M**2
    up = (inertia_kg * 5 - mass_kg * G) * 0.1
    down = mass_kg * G * 0.5 + inertia_kg * 5 * 0.1
    assert geared_lift(with_motors)["motor"]["regenerated_energy_j"] == approx(up + down)


def test_the_torque_limit_credits_no_loss_in_a_gearbox(with_motors):
    axis = geared_lift(with_motors)
    at_pulley = min(check_of(axis, "belt_force")["capacity"] * PULLEY_RADIUS_M, 30, 0.8 * 32)
    assert axis["torque_limit_nm"] == approx(at_pulley / 10)


def test_a_cantilever_bends_under_its_own_inertia_too(setup):
    keys = {"layout": "xy", "x.stroke": 400, "y.stroke": 400, "mass": 1, "own_mass": False, "speed": 0.5}
    keys |= {"x.acceleration": 20, "y.acceleration": 2}
    y = configuration_of(setup, "5ES080BS10P0400AS1, XY-S80-P65, 5ES065BS10P0400AS1", keys)["axes"]["y"]
    length = 313.5 + 400 - 261 / 2
    bending_per_m_s2 = length**3 / 3 + 6.03e-3 * length**4 / 8
    across = 20 * bending_per_m_s2 / 697_000
    down = (G * bending_per_m_s2 + 2 * 56 * length**2 / 2) / 494_000
    assert y["deflection_mm"] == approx(math.hypot(across, down) / 70_000)


def test_a_moving_profile_bends_in_its_weaker_direction(setup):
    keys = {"mass": 4, "stroke": 200, "orientation": "vertical", "offset_z": 121} | PACE
    moment_nmm = 4 * (G + 5) * (121 - 21)
    length = 380 + 200 - 230 / 2
    expected = moment_nmm * length**2 / (2 * 70_000 * 189_000)
    assert configuration_of(setup, "5VS050TBL0200AS1", keys)["deflection_mm"] == approx(expected)


def test_a_dip_in_a_kits_curve_counts_on_the_way_to_the_speed(sqlite, write):
    points = "".join(f"PM-5E-65-0400,kit_torque,{rpm},{nm}\n" for rpm, nm in ((0, 6), (1000, 2), (4000, 6)))
    import_catalogue(open_store(sqlite), [write("curves.csv", f"part,curve,x,y\n{points}")])
    keys = {"mass": 4, "stroke": 400} | PACE
    axis = configuration_of(load_setup(database=sqlite), "5ES065BS10P0400AS1, PM-5E-65-0400", keys)
    assert check_of(axis, "kit_peak_torque")["capacity"] == 2


def test_an_axis_that_waits_its_turn_bears_the_emergency_stop_of_another(setup):
    """Z's only load across its guide is its own mass and the payload, as X brakes."""
    keys = {"simultaneous": False, "offset_z": 21, "own_mass": False}
    usual, sudden = (
        check_of(xz_machine(setup, **keys, **more)["axes"]["z"], "guide_standstill")["demand"]
        for more in ({}, {"x.emergency_deceleration": 20})
    )
    assert sudden == approx(usual * 20 / 5)


def test_a_cylinders_payload_hangs_twice_its_stroke_below_its_body(setup):
    keys = {"layout": "xz", "x.stroke": 400, "mass": 4, "z": {"carries": "6E40", "mass": 3, "stroke": 200}} | PACE
    x = configuration_of(setup, "5ES065BS10P0400AS1, XY-S65-6E40", keys)["axes"]["x"]
    heights = {body["name"]: body["at_mm"][2] for body in x["worst"]["bodies"]}
    # The cylinder's own mass is at half the reach.
    assert heights["Cylinder or guide"] - heights["Payload"] == approx((250 + 2 * 200) / 2)
