"""A quote for several machines needs every part for each of them."""

import random
from itertools import combinations

import pytest

from selector.application.reading import apply_changes
from selector.quoting.allocation import allocate
from tests.quoting.test_quotes import AXIS, EASY_LIFT, validate_csv
from tests.support import example, validate

KIT = "AM-5E-65-0400"
MOTOR = "HG-KR43B"
BELT = "5VS065TBL0750AS1"
FLANGE = "FR-5V-65"
GEARBOX = "MPE 080 1 5 STD 50C1 CD 14 KE"
X = "5ES080BS16P0600AS1"
SUPPORT = "5ES080BS00P0600DS1"
PLATE = "XY-S80-P65"
Y = "5ES065BS10P0500AS1"
Z = "5VS050TBL0300AS1"
Z_FLANGE = "YZ-65-5V50"
GANTRY = apply_changes(example("xyz-gantry"), {"x.stroke": 600, "mass": 1})
ONE_GANTRY = {X: 1, SUPPORT: 1, PLATE: 2, Y: 1, Z_FLANGE: 1, Z: 1, "AM-5E-80-0750": 1, KIT: 1, "FR-5V-50": 1}
THREE_GANTRIES = {code: 3 * count for code, count in ONE_GANTRY.items()}


def validate_order(setup, quantities, keys=None):
    """Validate one item that has these codes in these quantities."""
    return validate(setup, ", ".join(f"{count} x {code}" for code, count in quantities.items()), keys)


def shortages(validation):
    """Return the severity and the number of missing pieces, if it is stated, for each code with a shortage."""
    findings = (finding for finding in validation.findings if finding.rule in ("quantity", "motor_kit"))
    return {finding.code: (finding.severity, finding.message.values.get("missing")) for finding in findings}


@pytest.mark.parametrize("keys", [None, EASY_LIFT])
def test_three_axes_need_three_motors_or_none(setup, keys):
    short = validate_order(setup, {AXIS: 3, KIT: 3, MOTOR: 1}, keys)
    assert shortages(short) == {MOTOR: ("error", 2)}
    assert (short.valid, short.items[0].status, short.items[0].proposal) == (False, "fails", None)
    assert f"2 too few: its item has 1, and needs 3 for 3 x {AXIS}" in [finding.message for finding in short.findings]
    for motors in ({}, {MOTOR: 3}, {MOTOR: 4}):
        whole = validate_order(setup, {AXIS: 3, KIT: 3} | motors, keys)
        assert (whole.valid, shortages(whole)) == (True, {})


def test_kits_gearboxes_and_motors_are_all_reported_at_once(setup):
    assert shortages(validate_order(setup, {BELT: 3, FLANGE: 3, GEARBOX: 1})) == {GEARBOX: ("error", 2)}
    by_code = shortages(validate_order(setup, {BELT: 3, FLANGE: 2, GEARBOX: 1, MOTOR: 2}))
    assert by_code == {BELT: ("error", None), GEARBOX: ("error", 2), MOTOR: ("error", 1)}


def test_quantities_add_up_over_lines_and_kinds_of_motor(setup):
    lines = f"2 x {AXIS}, 1 x 5ES065BS10P0300AS1, 1 x {KIT}, 2 x {KIT}, 1 x {MOTOR}, 1 x HG-KR23"
    assert shortages(validate(setup, lines)) == {MOTOR: ("error", 1)}
    assert shortages(validate(setup, f"{lines}, 1 x {MOTOR}")) == {}


def test_a_motor_counts_only_for_a_kit_that_it_fits(setup):
    parts = {AXIS: 2, KIT: 1, "AM-5E-65-0024": 1, MOTOR: 2}
    assert shortages(validate_order(setup, parts)) == {AXIS: ("warning", None)}
    assert shortages(validate_order(setup, parts | {KIT: 2})) == {}


def test_a_motor_serves_only_its_own_item(setup):
    validation = validate_csv(setup, f"item,code,qty\nA,{AXIS},1\nA,{KIT},1\nB,{AXIS},1\nB,{KIT},1\nB,{MOTOR},1")
    assert [(finding.line, finding.message.id) for finding in validation.findings if finding.rule == "quantity"] == [
        (2, "shortage.no_motor")
    ]


def test_three_gantries_with_one_support_axis_and_two_plates(setup):
    whole = validate_order(setup, THREE_GANTRIES, GANTRY)
    assert (whole.valid, shortages(whole), shortages(validate_order(setup, THREE_GANTRIES))) == (True, {}, {})
    short = THREE_GANTRIES | {SUPPORT: 1, PLATE: 2}
    assert shortages(validate_order(setup, short, GANTRY)) == {SUPPORT: ("error", 2), PLATE: ("error", 4)}
    assert shortages(validate_order(setup, short)) == {SUPPORT: ("warning", 2), PLATE: ("warning", 4)}


@pytest.mark.parametrize("code", ONE_GANTRY)
def test_any_one_part_missing_from_three_gantries_is_an_error(setup, code):
    validation = validate_order(setup, THREE_GANTRIES | {code: THREE_GANTRIES[code] - 1}, GANTRY)
    assert [severity for severity, _ in shortages(validation).values()] == ["error"]


def test_three_twin_gantries_need_six_x_axes_with_their_kits(setup):
    keys = apply_changes(example("xy-cantilever"), {"x.twin": True})
    validation = validate_order(setup, {X: 5, "AM-5E-80-0750": 6, PLATE: 6, Y: 3, KIT: 3}, keys)
    assert shortages(validation) == {X: ("error", 1)}


def test_two_x_and_two_y_of_one_size_are_two_machines(setup):
    too_short = "5ES080BS16P0100AS1"
    validation = validate_order(setup, {X: 2, too_short: 2, "XY-S80-P80-T": 2}, example("xy-cantilever"))
    assert (too_short, "stroke") in [
        (finding.code, finding.rule) for finding in validation.findings if finding.severity == "error"
    ]


def test_a_motor_for_one_axis_of_a_system_is_not_missed_on_the_others(setup):
    keys = {"layout": "xy", "mass": 1, "x.stroke": 600, "y.stroke": 300, "y.motor": "any"}
    parts = {AXIS: 2, "XY-S65-P65-T": 2, "5ES065BS10P0300AS1": 2, KIT: 4, "HG-KR43": 2}
    assert shortages(validate_order(setup, parts, keys)) == {}
    assert shortages(validate_order(setup, parts | {"HG-KR43": 1}, keys)) == {"HG-KR43": ("error", 1)}


def test_accessories_are_counted_in_pieces_for_every_axis(setup):
    keys = {"mass": 5, "stroke": 700, "orientation": "vertical", "sensors": 2, "centring_rings": 3}
    parts = {BELT: 3, FLANGE: 3, "SMS-5V-65/80": 2, "SMS-5V-U": 1, "TR-CG-10": 4}
    # The rings come in packs of two.
    assert shortages(validate_order(setup, parts, keys)) == {
        "SMS-5V-65/80": ("warning", 3 * 2 - 2),
        "SMS-5V-U": ("warning", 3 - 1),
        "TR-CG-10": ("warning", 3 * 3 - 4 * 2),
    }
    assert shortages(validate_order(setup, parts | {"SMS-5V-65/80": 6, "SMS-5V-U": 3, "TR-CG-10": 5}, keys)) == {}


def test_clamps_that_fit_any_size_go_to_the_axis_that_has_no_others(setup):
    # Each axis is between 300 and 600 mm long, and so takes three mountings.
    validation = validate_order(setup, {"5ES050BS10P0200AS1": 1, "5ES065BS10P0200AS1": 1, "BGS-5E-M5": 3, "X-P65": 3})
    assert "mountings" not in [finding.rule for finding in validation.findings]


def excess_demand(demands, stock):
    """Return by how many pieces these demands exceed the stock of all the parts that any of them accepts."""
    accepted = {part for parts, _ in demands for part in parts}
    return sum(count for _, count in demands) - sum(stock[part] for part in accepted)


def test_allocation_leaves_no_more_unmet_than_halls_theorem_requires():
    generator = random.Random(1)
    for _ in range(300):
        stock = {part: generator.randint(0, 4) for part in "abcd"}
        demands = [
            (tuple(generator.sample("abcd", generator.randint(0, 3))), generator.randint(0, 4)) for _ in range(5)
        ]
        deficiency = max(excess_demand(subset, stock) for size in range(6) for subset in combinations(demands, size))
        shares = allocate(stock, demands)
        assert sum(count - share.total() for (_, count), share in zip(demands, shares, strict=True)) == deficiency
        assert all(sum(share[part] for share in shares) <= stock[part] for part in stock)
