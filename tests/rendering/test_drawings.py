"""The box model of a machine and its drawing to scale, the short report, and the report's appendix."""

import contextlib
import re
from types import SimpleNamespace

import pytest
from pytest import approx

from selector.api import import_catalogue
from selector.catalog.model.axes import Axis
from selector.catalog.store.store import open_store
from selector.errors import InputError
from selector.i18n.languages import use_reader
from selector.loads.parts import Parts
from selector.rendering.drawings import drawing_of
from selector.rendering.reports import Reporter
from selector.rendering.solids import BoxModel
from tests.rendering.test_reports import page_texts, report
from tests.support import EXAMPLES, example, select


def example_solution(setup, name, *codes):
    """Select for an example, and return the solution with these codes or else the recommended one."""
    return select(setup, example(name)).choose(codes or ["recommended"])


def test_a_screw_axis_has_the_datasheets_lengths_and_one_scale(setup):
    lift = example_solution(setup, "lift", "5ES065BS10P0750AS1", "AM-5E-65-0400")
    solids = {solid.kind: solid for solid in BoxModel(lift).solids}
    profile = solids["profile"]
    motor = solids["motor"]
    assert [high - low for low, high in zip(profile.low, profile.high, strict=True)] == approx([65, 65, 313.5 + 750])
    assert (motor.low[2] > profile.high[2], motor.is_estimate, profile.is_estimate) == (True, True, False)
    drawing = drawing_of(lift)
    assert drawing.swept_mm == drawing.overall_mm
    drawn = re.findall(r'width="([\d.]+)" height="([\d.]+)" fill="#d9dfe5"', drawing.picture)
    assert [float(height) / float(width) for width, height in drawn] == approx([1, 1064 / 65, 1064 / 65], rel=0.02)


def overruns_mm(model):
    """Yield for each axis how far its carriage passes an end of its profile at either end of the stroke."""
    solids = [solid for solid in model.solids if solid.kind in ("profile", "carriage")]
    for profile, carriage in zip(solids[::2], solids[1::2], strict=True):
        moves_carriage = len(carriage.travels) > len(profile.travels)
        travel = (carriage if moves_carriage else profile).travels[-1]
        along = max(range(3), key=lambda index: abs(travel[index]))
        shifts = (0, travel[along] if moves_carriage else -travel[along])
        yield max(
            profile.low[along] - carriage.low[along] - min(shifts),
            carriage.high[along] + max(shifts) - profile.high[along],
        )


def test_a_short_carriage_sweeps_no_more_than_its_axis_measures(setup):
    drawing = drawing_of(select(setup, {"mass": 20, "stroke": 500}).choose(["5ES050BS10P0500AC1"]))
    assert drawing.swept_mm == approx(drawing.overall_mm)


@pytest.mark.parametrize(("size", "e1", "m1"), [(50, 141, 214), (65, 169.6, 261), (80, 219, 350)])
def test_both_carriages_start_at_the_datasheets_distance_from_the_motor_end(setup, size, e1, m1):
    for carriage in "SC":
        variant = setup.catalogue.codes.part(f"5ES0{size}BS10P****A{carriage}1")
        assert variant.carriage_start_mm - variant.carriage_length_mm / 2 == approx(e1 - m1 / 2)


def bare_axis_solution(axis, orientation):
    """Make a stand-in for a solution that is only this axis, with just what the box model reads."""
    configuration = SimpleNamespace(chosen=Parts(axis), duty=SimpleNamespace(orientation=orientation))
    return SimpleNamespace(job=SimpleNamespace(is_system=False), axes={"": configuration})


def test_every_bundled_and_example_carriage_stays_on_its_profile(sqlite):
    import_catalogue(open_store(sqlite), [path.parent for path in EXAMPLES.glob("*/family.toml")])
    catalogue = open_store(sqlite).catalogue()
    assert len(catalogue.families) >= 5
    for variant in catalogue.axes:
        for stroke in variant.stock or variant.stroke_range_mm:
            for orientation in ("horizontal", "vertical"):
                [overrun] = overruns_mm(BoxModel(bare_axis_solution(Axis(variant, stroke), orientation)))
                assert overrun < 1e-9, (variant.code, stroke)


def first_with_part(selection, code):
    """Return the best solution that has this part, or None if none has."""
    with contextlib.suppress(InputError):  # some plates carry only cylinders or bridges
        return selection.choose([code])


def test_every_carriage_in_a_system_stays_on_its_profile(setup):
    slow = {"mass": 0.5, "x.stroke": 100, "x.speed": 0.05, "x.acceleration": 0.5}
    xy = slow | {"layout": "xy", "y.stroke": 100}
    xz = slow | {"layout": "xz", "z.stroke": 100}
    applications = [
        xy,
        xy | {"x.support": True},
        xz,
        xz | {"z.size": 80},
        xz | {"z.series": "5E", "x.orientation": "side"},
    ]
    systems = [system for keys in applications for system in select(setup, keys).configurations]
    codes = [plate.code for plate in setup.catalogue.plates if not plate.holds_upright]
    codes += [Axis(variant, 100).code for variant in setup.catalogue.axes if variant.drive == "screw"]
    cantilevers = select(setup, xy | {"y.speed": 0.05, "y.acceleration": 0.5})
    systems += filter(None, (first_with_part(cantilevers, code) for code in codes))
    systems.append(example_solution(setup, "xyz-gantry"))
    for system in systems:
        assert max(overruns_mm(BoxModel(system))) < 1e-9, system.codes
    axes = [axis for system in systems for axis in system.axes.values()]
    assert {axis.case.placement.posture for axis in axes} == {"horizontal", "side", "inverted", "vertical"}
    driven = {variant for variant in setup.catalogue.axes if variant.drive != "none"}
    assert {axis.chosen.axis.variant for axis in axes} == driven


def test_a_moving_profile_sweeps_its_stroke_more_than_it_is_long(setup):
    picker = example_solution(setup, "picker")
    drawing = drawing_of(picker)
    axis = picker.chosen.axis
    assert (drawing.overall_mm[2], drawing.swept_mm[2]) == approx((axis.length_mm, axis.length_mm + 750))


def test_a_gantrys_bridge_spans_both_rails_and_z_moves_with_all_three_strokes(setup):
    model = BoxModel(example_solution(setup, "xyz-gantry"))
    rail, far_rail, bridge, z = (solid for solid in model.solids if solid.kind == "profile")
    assert bridge.low[1] < rail.low[1] < far_rail.high[1] < bridge.high[1]
    assert (rail.travels, bridge.low[2] > rail.high[2]) == ((), True)
    assert z.travels == ((800, 0, 0), (0, 500, 0), (0, 0, -300))


@pytest.mark.parametrize(
    "keys",
    [
        example("xy-cantilever", **{"x.orientation": "side"}),
        {"layout": "xz", "mass": 1, "x.stroke": 300, "z.stroke": 100, "z.series": "5E", "x.orientation": "side"},
        {"mass": 5, "stroke": 300, "orientation": "inverted", "motor_mount": "parallel"},
    ],
)
def test_other_postures_sweep_at_least_their_strokes(setup, keys):
    solution = select(setup, keys, top=1).choose()
    assert drawing_of(solution).swept_mm[0] > next(iter(solution.axes.values())).chosen.axis.length_mm


@pytest.mark.parametrize(
    ("keys", "language"),
    [
        (example("xyz-gantry"), "en"),
        (example("pick-and-place", sensors=2), "ru"),
        ({"mass": 5, "moves": [{"distance": 100 - 200 * (n % 2), "speed": 0.1} for n in range(60)]}, "de"),
        (example("lift", mass=400), "en"),
    ],
)
def test_the_short_report_has_two_pages_at_most(priced, keys, language):
    selection = select(priced, keys)
    with use_reader(language):
        texts = page_texts(Reporter().selection(selection, selection.choose(), "pdf", brief=True))
    assert len(texts) <= 2
    assert all(code in " ".join(texts) for code in getattr(selection.choose(), "codes", ["Nothing complies"]))


def test_a_long_paths_phases_are_in_the_appendix(setup):
    body, _, appendix = report(setup, example("pick-and-place")).partition('class="appendix"')
    assert ("Cubic mean" in body, "See the appendix" in body) == (False, True)
    assert ("Cubic mean" in appendix, "See the appendix" in appendix) == (True, False)
    assert "appendix." not in report(setup, example("lift"))
