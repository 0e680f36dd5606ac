"""One test for each term of the load model, with a value worked out here from the datasheets' figures."""

import math

from pytest import approx

from selector.api import import_catalogue, load_setup
from selector.application.reading import apply_changes
from selector.catalog.store.store import open_store
from tests.support import EXAMPLES, check, example, judged, peak_loads, rules_broken, validate

G = 9.81
AXIS = "5ES065BS10P0750AS1, AM-5E-65-0400"
# The manual's cantilever: Y's carriage weighs 0.552 kg, and the payload of 5 kg is 95.5 mm from its guide.
CANTILEVER = "5ES080BS16P0600AS1, AM-5E-80-0750, {plate}, 5ES050BS10P0300AS1, AM-5E-50-0100"
Y_MOMENT = 5 * 0.0955 + 0.552 * 0.0455 / 2
TOOL_HEIGHT = 0.0695 + 0.012 + 0.0605 + 0.05


def cantilever(setup, changes=None, plate="XY-S80-P50"):
    """Return the axes of the manual's XY cantilever by role, with changes to its keys or another plate."""
    return judged(setup, CANTILEVER.format(plate=plate), apply_changes(example("xy-cantilever"), changes or {})).axes


def added_loads(setup, role, changes):
    """Return how much these changes add to the peak Fy, Fz, Mx, My and Mz on one axis of the cantilever."""
    before, after = (peak_loads(cantilever(setup, changed)[role]) for changed in ({}, changes))
    return [more - less for less, more in zip(before, after, strict=True)]


def test_gravity_on_an_incline_splits_between_thrust_and_guide(setup):
    slope = judged(setup, AXIS, {"mass": 20, "stroke": 700, "incline": 30, "acceleration": 2})
    moving = 20 + 1.197
    assert check(slope, "thrust").demand == approx(moving * (2 + G / 2))
    assert peak_loads(slope).fz == approx(moving * G * math.sqrt(3) / 2)
    assert slope.drive.holding_torque_nm == approx(moving * G / 2 * 0.01 / math.tau)


def test_the_process_force_of_one_axis_pushes_sideways_on_the_other(setup):
    assert added_loads(setup, "y", {"x.force": 100}) == approx([100, 0, 100 * 0.0955, 0, 0])
    assert added_loads(setup, "x", {"y.force": 80}) == approx([80, 0, 80 * TOOL_HEIGHT, 0, 0])


def test_a_process_force_acts_at_the_tool_far_from_the_guide_of_x(setup):
    assert added_loads(setup, "x", {"x.force": 100})[3:] == approx([100 * TOOL_HEIGHT, 100 * (0.141 - 0.08 + 0.3)])


def test_an_axis_that_stands_still_is_shaken_by_the_one_beneath(setup):
    y = cantilever(setup, {"simultaneous": False, "x.acceleration": 9})["y"]
    assert check(y, "guide_standstill").demand == approx(5.552 * (9 + G) / 3400 + 9 * Y_MOMENT / 19.4)


def test_carriage_on_carriage_y_moves_its_profile_kit_and_motor(setup):
    y = cantilever(setup, plate="XY-S80-S50")["y"]
    profile = 2.0 + 4.07 * 0.3 - 0.552
    drive = 0.31 + 1.5
    assert check(y, "thrust").demand == approx((5 + profile + drive) * 2)
    overhang = 5 * (0.564 - 0.141) + profile * (0.282 - 0.141) - drive * (0.141 + 0.09)
    assert peak_loads(y).my == approx(overhang * G + 2 * (5 * 0.0955 + (profile + drive) * 0.01))


def test_on_its_side_y_takes_its_weight_across_and_the_ramp_of_x_on_its_face(setup):
    y = cantilever(setup, plate="XY-S80-LL50")["y"]
    assert peak_loads(y) == approx((5.552 * G, 5.552 * 2, G * Y_MOMENT, 2 * Y_MOMENT, 0))


def test_the_moments_of_a_system_bend_x_between_its_supports(setup):
    x = cantilever(setup, {"x.support_span": 500})["x"]
    fy, fz, _, my, mz = peak_loads(x)  # which test_rigid_bodies.py compares with another calculation
    end_moment = 1000 * 500**2 / (9 * math.sqrt(3))
    down = (fz * 500**3 / 48 + my * end_moment + 5 * 0.00985 * G * 500**4 / 384) / 1_230_000
    sideways = (fy * 500**3 / 48 + mz * end_moment) / 1_680_000
    assert check(x, "deflection").demand == approx(math.hypot(down, sideways) / 70_000)


def test_a_motors_curve_caps_its_torque_and_its_speed(sqlite, write):
    curve = "part,curve,x,y\nDEMO-M400B,motor_torque,0,4.4\nDEMO-M400B,motor_torque,3600,1"
    import_catalogue(open_store(sqlite), [EXAMPLES / "motors.csv", write("curve.csv", curve)])
    lift = judged(load_setup(database=sqlite), f"{AXIS}, DEMO-M400B", example("lift"))
    assert check(lift, "motor_peak_torque").capacity == approx(0.8 * (4.4 + 1) / 2)  # at 1800 rpm
    assert check(lift, "motor_speed").capacity == 3600


def test_beyond_a_deflection_curve_the_sag_is_no_less_than_at_its_end(sqlite, write):
    points = "".join(f"\n5ES065BS10P****AS1,deflection,500,{x},{y}" for x, y in ((100, 0.1), (300, 0.5)))
    import_catalogue(open_store(sqlite), [write("curve.csv", "part,curve,load_n,x,y" + points)])
    setup = load_setup(database=sqlite)
    keys = {"mass": 20, "stroke": 700}
    within, beyond = (check(judged(setup, AXIS, keys | {"support_span": span}), "deflection") for span in (200, 400))
    assert (within.demand, beyond.demand, beyond.status) == (approx(0.3), approx(0.5), "fail")


def test_a_system_quoted_without_a_kit_fails_if_no_kit_would_do(setup):
    # 110 kg at 19.81 m/s² on a pulley of 47.75 mm is 52 Nm and more, and the only kit takes 30.
    keys = {"layout": "xz", "mass": 110, "x": {"stroke": 300}, "z": {"stroke": 200, "acceleration": 10}}
    found = validate(setup, "5ES080BS16P0300AS1, AM-5E-80-0750, YZ-80-5V50, 5VS050TBL0200AS1", keys)
    assert (4, "kit_peak_torque") in rules_broken(found)


def test_a_system_quoted_without_its_motors_lacks_them(with_motors):
    keys = example("xy-cantilever", motor_mass=None, motor="any")
    warnings = rules_broken(validate(with_motors, CANTILEVER.format(plate="XY-S80-P50"), keys), "warning")
    assert {(1, "accessories"), (4, "accessories")} <= set(warnings)
