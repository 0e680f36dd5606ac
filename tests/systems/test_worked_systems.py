"""Compares load factors and lives with a separate rigid-body calculation. The first two machines are the manual's."""

import pytest
from pytest import approx

from selector.mechanics.loads import load_factor
from tests.support import check, example, judged, select

CANTILEVER = "5ES080BS16P0600AS1, XY-S80-P50, 5ES050BS10P0300AS1, AM-5E-50-0100"
GANTRY = (
    "5ES080BS16P0800AS1, 5ES080BS00P0800DS1, 2 x XY-S80-P65, 5ES065BS10P0500AS1, AM-5E-65-0400, YZ-65-5V50, "
    "5VS050TBL0300AS1, FR-5V-50"
)
SLOW = {"speed": 0.2, "motor_mass": 2, "x.stroke": 500}
BRIDGE = (
    "5ES080BS16P0500AS1, 5ES080BS00P0500DS1, 2 x XY-S80-P80-T, 5ES080BS16P0800AC1",
    SLOW | {"layout": "xy", "mass": 60, "x.support": True, "y.stroke": 800},
)
XZ = ("5ES080BS16P0500AS1, YZ-80-5V50, 5VS050TBL0200AS1", SLOW | {"layout": "xz", "mass": 25, "z.stroke": 200})


@pytest.mark.parametrize(
    ("machine", "likely", "cautious", "lives"),
    [
        ((CANTILEVER, example("xy-cantilever")), {"x": 0.250, "y": 0.080}, {"x": 0.250}, {"x": 80_000}),
        (
            (GANTRY, example("xyz-gantry")),
            {"x": 0.050, "support": 0.052, "y": 0.417, "z": 0.094},
            {"x": 0.135, "y": 0.617},
            {"y": 19_000},
        ),
        (BRIDGE, {"x": 0.091, "support": 0.119}, {"x": 0.545}, {}),
        (XZ, {"x": 0.447}, {"x": 0.699}, {}),
    ],
)
def test_the_reference_machines(setup, machine, likely, cautious, lives):
    axes = judged(setup, *machine).axes
    axes = axes | {"support": axes["x"].support}
    cases = {role: axes[role].case for role in cautious}
    found = {
        role: load_factor(loads=(case.loads.cautious or case.loads).peak, ratings=case.variant.ratings)
        for role, case in cases.items()
    }
    assert {role: check(axes[role], "guide_peak").demand for role in likely} == approx(likely, rel=0.07)
    assert found == approx(cautious, rel=0.02)
    assert {role: check(axes[role], "guide_life").capacity for role in lives} == approx(lives, rel=0.02)


def test_the_commonest_machine(setup):
    keys = {"layout": "xyz", "mass": 2, "life": 10_000, "speed": 1, "acceleration": 5, "motor_mass": 2}
    keys |= {"x.stroke": 500, "x.support": True, "y.stroke": 500, "z.stroke": 200}
    best = select(setup, keys).configurations[0]
    assert check(best.axes["x"], "guide_life").capacity > 1_000_000
    assert check(best.axes["y"], "guide_life").capacity == approx(77_000, rel=0.02)


def test_the_user_settles_a_doubt(setup):
    codes, keys = BRIDGE
    unstated, loose, clamped = (
        judged(setup, codes, keys | {"life": 50_000, "x.bridge_fixity": fixity}) for fixity in (None, 0, 0.5)
    )
    assert [
        (check(system.axes["x"], "guide_life").status, check(system.axes["x"], "guide_life").doubtful)
        for system in (unstated, loose, clamped)
    ] == [("pass", True), ("pass", False), ("fail", False)]
    assert any("set `x.bridge_fixity`" in note for note in unstated.notes)
    codes, keys = XZ
    unstated, stated = (
        judged(setup, codes, keys | {"life": 10_000, "z.standoff": standoff}) for standoff in (None, 196.5)
    )
    assert any("set `z.standoff`" in note for note in unstated.notes)
    assert check(stated.axes["x"], "guide_peak").demand == approx(0.699, rel=0.01)
