"""Tests of selecting a single axis: the search against brute force, filters, accessories and relaxations."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from selector import InputError
from selector.application.reading import apply_changes
from selector.search.ranking import RANKS
from tests.support import brute_force, check, example, job_for, judged, select, strategies, validate

LIGHT = {"mass": 20, "stroke": 500}
UPRIGHT = LIGHT | {"orientation": "vertical"}


def axes(selection):
    """Return the order codes of the axes in a selection."""
    return {option.axis for option in selection.configurations}


@given(keys=strategies.applications, rank=st.sampled_from(RANKS), strict=st.booleans())
def test_the_solver_gives_what_nested_loops_give(priced, keys, rank, strict):
    setup = priced._replace(strict=strict)
    expected = brute_force.in_order(brute_force.all_configurations(setup, job_for(keys)), rank)
    found = select(setup, keys, rank=rank, every=True).configurations
    assert [option.codes for option in found] == [option.codes for option in expected]


@settings(max_examples=15)
@given(keys=strategies.plain_applications)
def test_the_solver_gives_what_nested_loops_give_with_motors(with_motors, keys):
    keys = keys | {"motor": "any"}
    expected = brute_force.all_configurations(with_motors, job_for(keys))
    found = select(with_motors, keys, every=True).configurations
    assert sorted(option.codes for option in found) == sorted(option.codes for option in expected)


@given(keys=strategies.plain_applications, key=st.sampled_from(["mass", "life"]), factor=st.floats(1.01, 4))
def test_more_mass_or_life_admits_no_new_axis(setup, keys, key, factor):
    assert axes(select(setup, keys | {key: keys[key] * factor})) <= axes(select(setup, keys))


@settings(max_examples=25)
@given(keys=strategies.applications)
def test_validate_accepts_what_select_returns_and_refuses_what_it_rejects(setup, keys):
    selection = select(setup, keys)
    for option in selection.configurations:
        validation = validate(setup, ", ".join(f"{line.quantity} x {line.code}" for line in option.parts), keys)
        assert validation.valid
        assert validation.items[0].configurations[0].margins == option.margins
    for rejection in selection.rejected:
        assert rejection.reasons
        assert not validate(setup, rejection.axis, keys).valid or rejection.checks[0].rule.slots != ("axis",)


@given(keys=strategies.plain_applications)
def test_units_do_not_change_the_result(setup, keys):
    keys = {"speed": 0.2} | keys
    other = {"mass": f"{keys['mass'] * 1000:.0f} g", "stroke": f"{keys['stroke'] / 10} cm"}
    other["speed"] = f"{keys['speed'] * 60:.2f} m/min".replace(".", ",")
    first, second = (select(setup, stated).configurations for stated in (keys, keys | other))
    assert [(option.codes, option.margins) for option in first] == [(option.codes, option.margins) for option in second]


def test_unverified_limits_come_last_and_strict_drops_them(setup):
    keys = example("lift", waive=["critical_speed", "buckling", "motor_class"])
    found = select(setup, keys, every=True).configurations
    flags = [option.unverified for option in found]
    assert flags == sorted(flags)
    assert all(option.unverified == (option.chosen.kit.mount == "parallel") for option in found)
    assert select(setup._replace(strict=True), keys).total == flags.count(False)
    assert any("graph" in note for note in found[-1].notes)


def test_the_summary_names_the_best_fully_checked_one_too(setup):
    summary = select(setup, example("lift", motor_mount="parallel")).to_dict()["summary"]
    assert summary["lightest"]["remark"] == "has unverified limits"
    assert "lightest_checked" not in summary


def test_a_waived_estimate_is_shown_and_no_longer_governs(setup):
    selection = select(setup, example("lift", waive="critical_speed"))
    [waived] = [option for option in selection.configurations if option.axis == "5ES080BS05P0750AS1"]
    assert (check(waived, "critical_speed").status, waived.governing) == ("waived", "speed")
    assert any("waived" in assumption for assumption in selection.assumptions)
    with pytest.raises(InputError, match="not one of the estimated rules"):
        select(setup, example("lift", waive="screw_life"))


def test_min_margin_rejects_with_its_figures(setup):
    [rejection] = [
        rejection
        for rejection in select(setup, example("lift", min_margin=4)).rejected
        if "065BS10P0750AS" in rejection.axis
    ]
    assert "margin 3.4 %, below min_margin 4 %" in rejection.reasons[0]


@pytest.mark.parametrize(
    ("site", "series"),
    [
        ({"protection": "IP40"}, {"5E"}),
        ({"protection": "IP21"}, set()),
        ({"repeatability": 0.03}, {"5E"}),
        ({"temperature": [-10, 50]}, {"5E", "5V"}),
        ({"temperature": 60}, set()),
        ({"mounting": "BGA"}, {"5E"}),
        ({"shock_absorber": True}, {"5V"}),
    ],
)
def test_gates_and_filters(setup, site, series):
    assert {axis[:2] for axis in axes(select(setup, UPRIGHT | site))} == series


def test_a_reading_of_another_edition_that_would_fail_gets_a_note(setup):
    # 130 kg upright needs 1.25 Nm: within the 1.77 of de and es, above the 0.95 of fr.
    heavy = judged(setup, "5ES065BS05P0500AS1", UPRIGHT | {"mass": 130, "life": 100, "offset_z": 0})
    assert "the fr edition gives shaft torque 0.95 Nm" in heavy.notes[0]
    assert not judged(setup, "5ES065BS05P0500AS1", UPRIGHT).open_points


def test_the_ordered_stroke_is_rounded_up_and_no_shorter_than_the_variant(setup):
    assert axes(select(setup, {"mass": 1, "stroke": 20.2, "size": 80, "carriage": "S"})) == {
        "5ES080BS05P0021AS1", "5ES080BS10P0025AS1", "5ES080BS16P0040AS1",
    }  # fmt: skip


def test_accessories_asked_for(setup):
    wanted = {"size": 65, "sensors": 2, "slot_nuts": 5, "centring_rings": 4}
    belt = select(setup, UPRIGHT | wanted | {"series": "5V"}, every=True)
    assert belt.total == 3 * 2
    assert {line.code: line.quantity for line in belt.configurations[0].parts[2:]} == {
        "SMS-5V-65/80": 2, "SMS-5V-U": 1, "PCV-5E-C6-M4Q": 3, "TR-CG-10": 2,
    }  # fmt: skip
    carrying = select(setup, LIGHT | {"carries": "6E63"})
    assert {option.chosen.plate.code for option in carrying.configurations} == {"XY-S80-6E63"}


def test_the_fixing_plate_needs_a_span_or_implies_one(setup):
    def mountings(keys):
        return {option.chosen.mounting.family for option in select(setup, LIGHT | keys, every=True).configurations}

    assert mountings({}) == {"BGS", "BGA"}
    assert mountings({"support_span": 300}) == {"BGS", "BGA", "X-P"}
    assert mountings({"mounting": "x-p"}) == {"X-P"}
    assert check(judged(setup, "5ES065BS10P0500AS1, X-P65", LIGHT), "deflection").case.duty.span_mm == 500


def test_no_load_is_an_unbounded_life(setup):
    shown = select(setup, {"mass": 0, "stroke": 100, "own_mass": False}).to_dict()["configurations"][0]
    assert shown["life_km"] is None


@pytest.mark.parametrize(
    ("keys", "relaxed_keys"),
    [
        (example("lift", mass=400), {"mass"}),
        (LIGHT | {"stroke": 2500, "speed": 0.02}, {"stroke"}),
        (LIGHT | {"size": 50, "lead": 16}, {"size", "lead"}),
        (LIGHT | {"series": "5V"}, {"series", "orientation"}),
        ({"mass": 20, "stroke": 1400, "move_time": 1.5, "speed": 1.2}, {"move_time", "stroke"}),
        ({"mass": 5, "stroke": 1400, "speed": 1, "acceleration": 3, "cycles_per_minute": 3}, {"speed", "stroke"}),
        (LIGHT | {"temperature": 70}, {"temperature"}),
        (example("press-cycle", life="300 years", size=50), {"force", "speed", "stroke", "life", "size"}),
    ],
)
def test_each_relaxation_gives_the_axis_that_it_names(setup, keys, relaxed_keys):
    selection = select(setup, keys)
    assert {name for relaxation in selection.relaxations for name in relaxation.demands} == relaxed_keys
    for relaxation in selection.relaxations:
        assert select(setup, apply_changes(keys, relaxation.changes)).configurations[0].axis == relaxation.best.axis


def test_a_relaxation_changes_no_more_than_needed(setup):
    [stroke] = select(setup, LIGHT | {"stroke": 2500, "speed": 0.02}).relaxations
    assert stroke.changes == {"stroke": 2000}
    [ramp] = select(setup, LIGHT | {"acceleration": 5, "deceleration": 40}).relaxations
    assert ramp.message == "deceleration 25 m/s² instead of 40 m/s²"


def test_where_no_single_change_is_enough_a_smallest_set_is_given(setup):
    keys = LIGHT | {"stroke": 2500, "speed": 0.02, "protection": "IP65", "size": 80}
    [together] = select(setup, keys).relaxations
    assert set(together.demands) == {"stroke", "protection"}
    assert select(setup, apply_changes(keys, together.changes)).total
