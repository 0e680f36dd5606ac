"""Tests of selecting and validating multi-axis systems, including the search against brute force."""

from decimal import Decimal
from itertools import islice

import pytest
from hypothesis import example as explicit_example
from hypothesis import given, settings
from pytest import approx

from selector.application.reading import apply_changes
from selector.catalog.model.prices import PriceList, PriceRow
from selector.rulebook.book import bundled_rules
from selector.search.ranking import RANKS
from tests.support import (
    brute_force,
    check,
    example,
    job_for,
    judged,
    peak_loads,
    rules_broken,
    select,
    strategies,
    validate,
)

FEW_PARTS = (
    *("5ES065BS10P****AS", "5ES065BS00", "5ES080BS16", "5ES080BS00", "5VS050", "5VS080TBL****A"),
    *("AM-5E-65-0400", "PM-5E-65-0400", "AM-5E-80", "FR", "BGS-5E-M6"),
    *("XY-S65-P65", "XY-S80-S65", "XY-S80-LL", "XY-S80-LR65", "XY-S80-6E", "YZ"),
)
WITH_CYLINDER = example("xyz-gantry", z={"carries": "6E40", "mass": 3, "stroke": 200})


def assert_same_as_brute_force(setup, keys):
    """Assert that the search finds what brute force finds, in the same order by every rank, and return the count."""
    everything = brute_force.all_systems(setup, job_for(keys))
    for rank in RANKS:
        expected = brute_force.in_order(everything, rank)
        every = select(setup, keys, rank=rank, every=True, brief=True)
        assert every.total == len(expected)
        assert [system.codes for system in every.stream()] == [system.codes for system in expected]
        best = list({system.identity: system for system in reversed(expected)}.values())
        short = select(setup, keys, rank=rank, brief=True).configurations
        assert [system.codes for system in short] == [system.codes for system in brute_force.in_order(best, rank)[:10]]
    return len(everything)


@settings(max_examples=14)
@given(keys=strategies.systems())
@explicit_example(keys=example("xyz-gantry", mass=14))
@explicit_example(keys=example("xy-cantilever"))
@explicit_example(keys=WITH_CYLINDER)
def test_the_search_equals_brute_force_under_every_ranking(priced, keys):
    assert_same_as_brute_force(brute_force.cut_down(priced, *FEW_PARTS), keys)


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    "keys",
    [
        example("xyz-gantry", mass=7, life=9000),
        example("pick-and-place", speed=0.5, cycles_per_minute=15),
        apply_changes(example("xyz-gantry"), {"x.support": None, "x.twin": True, "x.force": 8, "x.friction": 0.2}),
        apply_changes(
            example("xyz-gantry"),
            {"z.series": "5E", "mass": 1, "z.stroke": 100, "z.carriage": "standard", "x.motor_flange": "0750"},
        ),
        apply_changes(
            example("xy-cantilever"),
            {"x.orientation": "side", "forces": "fx = 80, fz = 200", "emergency_deceleration": 12},
        ),
    ],
)
def test_the_search_equals_brute_force_for_every_layout_with_and_without_strict(priced, keys, strict):
    assert assert_same_as_brute_force(brute_force.cut_down(priced, *FEW_PARTS)._replace(strict=strict), keys) > 0


def test_the_search_equals_brute_force_with_motors_quantity_breaks_and_missing_prices(with_motors):
    rows = [row for row in with_motors.prices.rows if row.code != "XY-S80-LL65"]
    rows.append(PriceRow("DEMO-M750B", Decimal("99.995"), min_quantity=2))
    setup = brute_force.cut_down(
        with_motors._replace(prices=PriceList("breaks", rows, with_motors.catalogue.codes)), *FEW_PARTS
    )
    assert assert_same_as_brute_force(setup, example("xy-cantilever", motor="any", motor_mass=None)) > 20


def test_the_search_equals_brute_force_under_a_rule_that_asks_for_more_load(priced):
    rule = {"id": "used", "sentence": "Not oversized.", "demand": "guide_peak", "comparison": "at_least", "limit": 0.2}
    book = bundled_rules().with_document({"rule": [rule | {"applies_to": {"axis.size": 80}}]}, "used.toml")
    setup = brute_force.cut_down(priced._replace(rules=book), *FEW_PARTS)
    assert assert_same_as_brute_force(setup, example("xyz-gantry")) > 0


@given(keys=strategies.systems())
def test_the_last_axis_by_itself_gets_the_loads_that_it_would_get_alone(setup, keys):
    layout = keys["layout"]
    codes = {
        "xy": "5ES080BS16P0700AS1, XY-S80-P65, 5ES065BS10P0600AS1",
        "xz": "5ES080BS16P0700AS1, YZ-80-5V65, 5VS065TBL0600AS1",
        "xyz": "5ES080BS16P0700AS1, XY-S80-P65, 5ES065BS10P0600AS1, YZ-65-5V65, 5VS065TBL0600AS1",
    }[layout]
    # The own mass is left out, because it has no lever arm on a single axis.
    keys = apply_changes(keys, {"simultaneous": False, "x.support": None, "own_mass": False})
    keys = apply_changes(keys, {f"{role}.force": None for role in layout[:-1]})
    in_system = judged(setup, codes, keys).axes[layout[-1]]
    top = {key: value for key, value in keys.items() if key not in ("layout", "simultaneous", *layout)}
    single_axis_keys = top | keys[layout[-1]] | {"orientation": "vertical" if "z" in layout else "horizontal"}
    alone = judged(setup, in_system.axis, single_axis_keys)
    ours, theirs = (
        [*loads.thrusts_n, *(load for phase in loads.by_phase for load in phase)]
        for loads in (in_system.case.loads, alone.case.loads)
    )
    assert ours == approx(theirs, abs=1e-9)


def test_every_way_of_mounting_is_offered_where_it_can_be(setup):
    def ways(keys):
        return {system.way_of_mounting for system in select(setup, keys, every=True).stream()}

    narrow = {"x.lead": 16, "x.mounting": "BGS-M5", "x.motor_flange": "0750", "y.lead": 10, "y.motor_mount": "axial"}
    standing = {"profile on carriage", "profile on carriage, long arm", "on its side, left", "on its side, right"}
    assert ways(apply_changes(example("xy-cantilever"), narrow)) == standing | {"carriage on carriage"}
    assert ways(apply_changes(example("xyz-gantry"), narrow)) == standing


def test_a_heavier_z_loads_the_axes_beneath(setup):
    codes = "5ES080BS16P0800AS1, 5ES080BS00P0800DS1, XY-S80-P80-T, 5ES080BS16P0500AS1, YZ-80-5V{0}, 5VS0{0}TBL0300AS1"
    light, heavy = (judged(setup, codes.format(size), example("xyz-gantry")) for size in (50, 80))
    assert all(heavy.axes[role].life_km < light.axes[role].life_km / 2 for role in "xy")


def test_one_bill_and_the_weakest_margin(priced):
    shown = select(priced, example("xyz-gantry"), rank="price").to_dict()["configurations"][0]
    axes = shown["axes"].values()
    assert list(shown["axes"]) == ["x", "y", "z"]
    assert shown["margin"] == min(axis["margin"] for axis in axes)
    assert shown["mass_kg"] == approx(sum(axis["mass_kg"] for axis in axes))
    assert Decimal(shown["price"]) == sum(Decimal(part["price"]) for part in shown["parts"])
    assert shown["axes"]["x"]["support"]["axis"][8:16] == "00P0800D"


def test_a_cylinders_uncounted_motor_is_listed_as_an_assumption(setup):
    note_text = "Motor masses are not included for Z"
    assert note_text in " ".join(select(setup, WITH_CYLINDER | {"motor_mass": None}).assumptions)
    assert note_text not in " ".join(select(setup, WITH_CYLINDER).assumptions)


def test_when_nothing_fits_the_axis_and_the_rule_are_named(setup):
    keys = apply_changes(example("xy-cantilever"), {"y.stroke": 1900, "y.speed": 0.02})
    selection = select(setup, keys)
    assert selection.obstacle.startswith("No axis is suitable for Y")
    assert "cantilever_deflection" in selection.obstacle
    assert {"y.stroke", "x.support"} & {name for relaxation in selection.relaxations for name in relaxation.demands}
    assert all(select(setup, apply_changes(keys, relaxation.changes)).total for relaxation in selection.relaxations)


@pytest.mark.parametrize("keys", [example("xy-cantilever"), example("xyz-gantry"), WITH_CYLINDER])
@pytest.mark.parametrize("rank", ["margin", "fit"])
def test_validate_accepts_the_systems_that_select_returns(setup, keys, rank):
    for system in islice(select(setup, keys, rank=rank).stream(), 5):
        validation = validate(setup, ", ".join(f"{line.quantity} x {line.code}" for line in system.parts), keys)
        assert validation.valid
        assert not {"mountings", "motor_kit", "quantity"} & {finding.rule for finding in validation.findings}


def test_a_system_without_its_plate_is_refused(setup):
    codes = "5ES080BS16P0600AS1, 5ES050BS10P0300AS1"
    assert rules_broken(validate(setup, codes, example("xy-cantilever"))) == [(1, "layout")]
    assert not validate(setup, f"{codes}, XY-S80-P65", example("xy-cantilever")).valid


def test_stock_strokes_that_are_too_long_do_not_hide_a_system_made_to_measure(setup):
    codes = (axis.code.replace("****", "1000") for axis in setup.catalogue.axes)
    stocked = setup._replace(
        prices=PriceList("stock", [PriceRow(code, Decimal(1)) for code in codes], setup.catalogue.codes)
    )
    # So slow that no rule objects to a stroke of 1000 mm until the cantilever is loaded.
    keys = example("xy-cantilever", mass=15, x={"stroke": 600, "speed": 0.02}, y={"stroke": 300, "speed": 0.02})
    assert select(stocked, keys).total == select(setup, keys).total > 0


def test_a_cylinders_motor_is_carried(setup):
    codes = "5ES080BS16P0400AS1, XY-S80-6E40"
    keys = {"layout": "xz", "mass": 5, "x": {"stroke": 400}, "z": WITH_CYLINDER["z"]}
    bare, driven = (judged(setup, codes, keys | more) for more in ({}, {"motor_mass": 4}))
    assert check(driven.axes["x"], "thrust").demand == approx(5 + 3 + 4 + 0.41 + 2.295)
    has_note = [any(note.id == "note.uncounted_motors" for note in system.notes) for system in (bare, driven)]
    assert has_note == [True, False]


def test_a_guide_is_rated_for_the_shaking_of_the_axes_beneath(setup):
    keys = {"layout": "xz", "mass": 1, "x": {"stroke": 400, "acceleration": 17.5}, "z": {"stroke": 200}}
    assert job_for(keys).duties["z"].guide_factor(setup.catalogue.families["5V"]) == approx(2)


def test_a_payload_beyond_the_support_levers_on_it(setup):
    keys = {"layout": "xy", "mass": 30, "offset_x": 400, "x": {"stroke": 300, "support": True}, "y": {"stroke": 100}}
    x = judged(setup, "5ES080BS16P0300AS1, 5ES080BS00P0300DS1, XY-S80-P65, 5ES065BS10P0100AS1", keys).axes["x"]
    assert peak_loads(x.support).fz > 30 * 9.81 * (189.6 + 400) / 253.5
