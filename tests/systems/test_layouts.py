"""Tests of system layouts: paths, wall mounting, twin drives, a screw axis as Z, and extra bodies and forces."""

import pytest
from pytest import approx

from selector import InputError
from selector.application.reading import apply_changes
from tests.support import check, example, job_for, judged, peak_loads, rules_broken, select, validate
from tests.systems.test_worked_systems import CANTILEVER, GANTRY, XZ

G = 9.81
PATH = example("pick-and-place")
PRECISE = example("xyz-gantry", repeatability=0.02, mass=2)
TWIN = apply_changes(example("xy-cantilever"), {"x.twin": True})
TWIN_PARTS = "2 x 5ES080BS16P0600AS1, 2 x AM-5E-80-0750, 2 x XY-S80-P50, 1 x 5ES050BS10P0300AS1, AM-5E-50-0100"


def peaks(setup, codes, keys, role, **changes):
    """Return the peak guide loads on the axis with this role, after these changes to the keys."""
    return peak_loads(judged(setup, codes, apply_changes(keys, changes)).axes[role])


def test_a_stated_cycle_time_is_a_check_with_a_margin(setup):
    best = select(setup, PATH).configurations[0]
    needed = best.to_dict()["cycle_time_s"]
    assert (check(best.axes["x"], "cycle_time").margin, best.axes["z"].duty.cycle.time_s) == approx((3 / needed - 1, 3))
    hurried = select(setup, PATH | {"cycles_per_minute": 40})
    assert (hurried.total, "cycle_time" in hurried.obstacle) == (0, True)
    assert [
        relaxation.changes["cycles_per_minute"]
        for relaxation in hurried.relaxations
        if relaxation.demands == ("cycles_per_minute",)
    ] == approx([60 / needed], rel=0.03)


def test_an_axis_that_stands_still_or_is_drawn_in_adds_no_ramp_or_reach(setup):
    keys = example("xyz-gantry", path="x = 0, y = 0, z = 300; x = 800")
    still = judged(setup, GANTRY, keys).axes
    assert peak_loads(still["x"]).fy == 0
    assert still["y"].life_km == float("inf")
    assert still["z"].duty.cycle.distance_m == 0
    lowered = peak_loads(judged(setup, GANTRY, keys | {"path": "x = 0, y = 0, z = -300; x = 800"}).axes["z"])
    assert lowered.my - peak_loads(still["z"]).my == approx((5 + 1.49 + 3.15 * 0.3) * 0.3 * 1)


def test_a_points_force_is_held_through_its_dwell(setup):
    keys = {"layout": "xz", "mass": 2, "path": "x = 0, z = 0; x = 200; z = -50, force = 300, dwell = 2; z = 0"}
    z = judged(setup, XZ[0], keys).axes["z"]
    phases_and_thrusts = zip(z.duty.cycle.phases, z.case.loads.thrusts_n, strict=True)
    [(hold, thrust)] = [(phase, thrust) for phase, thrust in phases_and_thrusts if phase.kind == "hold"]
    assert (hold.time_s, thrust) == approx((2, (2 + 1.49 + 3.15 * 0.2) * G - 300))


@pytest.mark.parametrize(
    ("changes", "expected_error"),
    [
        ({"x.stroke": 100}, "x.stroke: the path covers 300 mm"),
        ({"layout": "xy", "z": None}, "path: has z"),
        ({"simultaneous": False}, "simultaneous: contradicts the path"),
        ({"y.moves": "5; -5"}, "y.moves: contradicts the path"),
        ({"mass": 9}, "mass: is never carried"),
        ({"path": "x = 1, mass = 2"}, "path: has no travel"),
        ({"x.twin": True}, "x.twin: contradicts x.support"),
        ({"x.orientation": "wall"}, "x.orientation: with X on a wall"),
        ({"x.support": None, "x.bridge_fixity": 0.2}, "is for a bridge"),
        ({"z.series": "5E", "z.standoff": 100}, "z.standoff: is for a Z on a flange"),
        ({"standoff": 100}, r"belongs in \[z\]"),
    ],
)
def test_what_contradicts_itself_is_refused(changes, expected_error):
    with pytest.raises(InputError, match=expected_error):
        job_for(apply_changes(PATH, changes))


def test_bodies_forces_and_stops_reach_the_axes_beneath(setup):
    keys = example("xy-cantilever")
    plain = peaks(setup, CANTILEVER, keys, "x")
    assert peaks(setup, CANTILEVER, keys, "x", mass=2, bodies="3 kg, offset_z = 50") == approx(plain)
    pressed = peaks(setup, CANTILEVER, keys, "x", forces="fz = -100")
    assert (pressed.fz - plain.fz, pressed.mx - plain.mx) == approx((100, 100 * 0.361))
    assert peaks(setup, CANTILEVER, keys, "y", **{"x.bodies": "9 kg"}) == peaks(setup, CANTILEVER, keys, "y")
    assert peaks(setup, CANTILEVER, keys, "x", **{"x.bodies": "9 kg"}).fz == approx(plain.fz + 9 * G)
    usual, stopped = (
        judged(setup, CANTILEVER, apply_changes(keys, {"y.emergency_deceleration": deceleration})).axes["x"]
        for deceleration in (None, 10)
    )
    assert (peak_loads(stopped).fy, stopped.life_km) == (approx(5.552 * 10), usual.life_km)


def test_a_counterbalance_relieves_z_and_not_the_axis_beneath(setup):
    codes, keys = XZ
    plain, balanced = (judged(setup, codes, keys | {"z.forces": forces}).axes for forces in (None, "fx = 200"))
    assert plain["z"].case.loads.thrusts.peak_n - balanced["z"].case.loads.thrusts.peak_n == approx(200)
    assert peak_loads(balanced["x"]) == approx(peak_loads(plain["x"]))


def test_one_drive_overcomes_the_friction_of_both_carriages(setup):
    keys = example("xyz-gantry", simultaneous=False)
    plain, rubbing = (
        judged(setup, GANTRY, apply_changes(keys, {"x.friction": friction})).axes["x"].case.loads
        for friction in (None, 0.1)
    )
    assert rubbing.thrusts.peak_n - plain.thrusts.peak_n == approx(0.1 * plain.thrusts.moving_kg * G)


def test_a_screw_as_z_holds_a_close_tolerance_and_the_relaxations_point_to_it(setup):
    assert {"z.series": "5E"} in [relaxation.changes for relaxation in select(setup, PRECISE).relaxations]
    found = select(setup, apply_changes(PRECISE, {"z.series": "5E"})).configurations
    assert {(system.axes["z"].chosen.axis.variant.series, system.axes["y"].duty.orientation) for system in found} == {
        ("5E", "side")
    }
    upright = (
        "5ES080BS16P0800AS1, 5ES080BS00P0800DS1, 2 x XY-S80-P65, 5ES065BS10P0500AS1, XY-S65-P50, 5ES050BS10P0300AS1"
    )
    assert "z_on_plate" in [
        rule for _, rule in rules_broken(validate(setup, upright, apply_changes(PRECISE, {"z.series": "5E"})))
    ]


def test_a_screw_as_z_hangs_on_the_wall_as_a_y_would_stand_there(setup):
    keys = {
        "layout": "xz",
        "mass": 5,
        "offset_z": 50,
        "x.stroke": 600,
        "x.orientation": "side",
        "z.stroke": 300,
        "z.series": "5E",
        "motor_mass": 0,
    }
    axes = judged(setup, CANTILEVER, keys | {"simultaneous": False}).axes
    assert axes["z"].case.loads.thrusts.holding_n == approx(5.552 * G)
    profile = 2.0 + 4.07 * 0.3 - 0.552 + 0.31
    out = 0.0695 + 0.012
    leaning = (
        2.295 * 0.0695 / 2
        + 0.945 * 0.0755
        + profile * (out + 0.025)
        + 0.552 * (out + 0.0605 - 0.0455 / 2)
        + 5 * (out + 0.1105)
    )
    assert axes["x"].case.loads.mean.mx == approx(leaning * G)
    as_y = judged(
        setup,
        CANTILEVER,
        apply_changes(example("xy-cantilever"), {"x.orientation": "side", "motor_mass": 0, "simultaneous": False}),
    ).axes
    assert (as_y["y"].duty.orientation, as_y["x"].case.loads.mean.mx) == ("vertical", approx(leaning * G))


def test_twins_are_each_ordered_with_their_drive(setup):
    x = select(setup, TWIN).configurations[0].axes["x"]
    assert (x.support, [line.quantity for line in x.parts if not line.code.startswith("BG")]) == (None, [2, 2, 2])


def test_a_quote_with_two_driven_axes_is_checked_as_twins(setup):
    [item] = validate(setup, TWIN_PARTS, example("xy-cantilever")).items
    assert (item.job.twin, item.configurations[0].margins) == (True, judged(setup, TWIN_PARTS, TWIN).margins)
    assert (1, "layout") in rules_broken(validate(setup, TWIN_PARTS, apply_changes(TWIN, {"x.twin": False})))
    assert (1, "quantity") in rules_broken(validate(setup, TWIN_PARTS.replace("2 x 5E", "1 x 5E"), TWIN))
    assert not validate(setup, TWIN_PARTS.replace("1 x", "2 x"), example("xy-cantilever")).items[0].job.twin


def test_a_result_lists_its_bodies_and_where_the_guide_is_worst(setup):
    worst = judged(setup, CANTILEVER, example("xy-cantilever")).to_dict()["axes"]["x"]["worst"]
    assert worst["positions_mm"] == approx({"y": 300})
    bodies = {body["name"]: (body["mass_kg"], *body["at_mm"]) for body in worst["bodies"]}
    assert (bodies["Payload"], bodies["Y's profile"]) == (approx((5, 0, 361, 192)), approx((2.669, 0, 202, 106.5)))


SCRIBING = {"layout": "xz", "mass": 2, "speed": 0.2, "acceleration": 2, "life": 20_000, "motor_mass": 2}
SCRIBING |= {"z.standoff": 112.5}


@pytest.mark.parametrize("hold", [None, False])
@pytest.mark.parametrize("deeper", ["", ", z = -50.01"])
def test_a_points_force_acts_while_the_last_axis_stands(setup, deeper, hold):
    path = f"x = 0, z = 0; z = -50, force = 400; x = 500, force = 400{deeper}; z = 0"
    codes = "5ES065BS10P0500AS1, YZ-65-5V50, 5VS050TBL0100AS1"
    x = judged(setup, codes, SCRIBING | {"path": path, "hold": hold}).axes["x"]
    assert (check(x, "guide_life").capacity, check(x, "guide_life").status) == (approx(6052, rel=0.03), "fail")


def test_an_axiss_held_force_stays_while_it_stands():
    keys = SCRIBING | {"path": "x = 0, z = 0; z = -50; x = 500; z = 0", "z.force": 90, "z.hold": True}
    phases = job_for(keys).duties["z"].cycle.phases
    assert {(phase.move, phase.resistance_n) for phase in phases} == {(1, -90), (2, -90), (3, 90), (4, 90)}


TURNS = {"layout": "xy", "mass": 2, "simultaneous": False, "acceleration": 2, "x.stroke": 500, "y.stroke": 500}


@pytest.mark.parametrize(
    ("keys", "expected_error"),
    [
        ({"cycle_time": 5}, "cycle_time: the axes move one at a time, and the moves alone take 8.5 s"),
        ({"cycles_per_minute": 10}, "take 8.5 s, which allows 7.059 at most"),
        ({"cycle_time": 9, "y.dwell": 0.5}, "the moves and rests take 9.5 s"),
        ({"x.cycle_time": 8}, "take 8.5 s"),
        ({"x.cycle_time": 5, "y.cycle_time": 20}, "take 21.25 s"),
    ],
)
def test_axes_that_take_turns_share_the_cycle(keys, expected_error):
    with pytest.raises(InputError, match=expected_error):
        job_for(TURNS | {"speed": 0.25} | keys)


def test_the_default_speed_fits_all_axes_that_take_turns_and_a_dwell_alone_changes_no_duty():
    def cycles(**keys):
        return [(duty.cycle.speed_m_s, duty.duty_ratio) for duty in job_for(TURNS | keys).duties.values()]

    assert cycles(cycle_time=8.5) == [approx((0.25, 0.5))] * 2
    assert cycles(speed=0.25, dwell=2.125) == [approx((0.25, 0.5))] * 2


def test_a_paths_rate_raises_the_default_speed_of_the_axes_that_need_it(setup):
    selection = select(setup, {"layout": "xy", "mass": 2, "cycles_per_minute": 20, "path": "x=0,y=0; x=300,y=100"})
    best = selection.recommended
    # 0.3 m in 1.5 s at 1 m/s²: 0.3/v + v = 1.5
    assert [axis.duty.cycle.speed_m_s for axis in best.axes.values()] == approx([(1.5 - 1.05**0.5) / 2, 0.1])
    assert (best.to_dict()["cycle_time_s"], best.margin > 0.2) == (approx(3), True)


@pytest.mark.parametrize("keys", [TWIN, example("xy-cantilever")])
@pytest.mark.parametrize(
    "x_parts",
    [
        "5ES080BS16P0600AS1, 5ES080BS16P0100AS1, 2 x AM-5E-80-0750",
        "1 x 5ES080BS16P0600AS1, 1 x 5ES080BS10P0600AS1, 2 x AM-5E-80-0750",
        "2 x 5ES080BS16P0600AS1, AM-5E-80-0750, PM-5E-80-0024",
    ],
)
def test_a_twin_of_unlike_axes_or_drives_is_an_error(setup, x_parts, keys):
    validation = validate(setup, f"{x_parts}, 2 x XY-S80-P50, 5ES050BS10P0300AS1, AM-5E-50-0100", keys)
    [error] = [finding for finding in validation.findings if finding.severity == "error"]
    assert "twin drives need two" in error.message


def test_unlike_twins_in_two_machines_and_a_twin_with_one_x_are_errors(setup):
    two = "2 x 5ES080BS16P0600AS1, 2 x 5ES080BS16P0100AS1, 4 x XY-S80-P50, 2 x 5ES050BS10P0300AS1"
    for codes in (two, "5ES080BS16P0600AS1, XY-S80-P50, 5ES050BS10P0300AS1"):
        assert rules_broken(validate(setup, codes, TWIN)) == [(1, "quantity")]
