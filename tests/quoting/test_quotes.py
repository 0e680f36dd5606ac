"""Validating a quote finds wrong codes, misfits, overloads and wrong prices, and proposes better choices."""

import pytest

from selector.documents.quotes.reading import read_quote
from selector.files.grids import Source
from selector.quoting.validation import Validation
from tests.support import EXAMPLES, example, rules_broken, validate

AXIS = "5ES065BS10P0750AS1"
AXIS_WITH_PARTS = f"{AXIS}, AM-5E-65-0400, 4 x BGS-5E-M5"
# Slow and light enough to leave nothing in doubt.
EASY_LIFT = example("lift", mass=20, speed=0.2, acceleration=2, dwell=5)


def validate_csv(setup, text, keys=None):
    """Validate a quote that is given as the text of a file."""
    return Validation(setup, read_quote(Source("quote.csv", text.encode()), setup.catalogue), keys)


def test_all_findings_come_at_once_each_with_its_line(priced):
    validation = validate_csv(priced, (EXAMPLES / "quote.csv").read_text())
    assert rules_broken(validation) == [(3, "guide_life"), (7, "price"), (9, "not_orderable"), (10, "unknown_code")]
    assert rules_broken(validation, "warning")[-2:] == [(3, "assumed"), (6, "mountings")]
    assert [line["code"] for line in validation.to_dict()["not_checked"]] == ["FREIGHT"]
    lift, slide, _ = validation.items
    assert (lift.status, lift.proposal.kind, lift.proposal.solution.axis) == ("fails", "replacement", AXIS)
    # As quoted 1560 + 229 + 3 · 15; the other is 590 + 0.42 · 500 + 168 + 3 · 15.
    assert (slide.status, slide.proposal.saving) == ("passes", 1834 - 1013)


def test_without_an_application_only_the_fit_is_checked(setup):
    validation = validate(setup, AXIS_WITH_PARTS)
    assert (validation.findings, validation.items[0].status) == ([], "fit checked, load not checked")


@pytest.mark.parametrize(
    ("codes", "errors", "warnings"),
    [
        (AXIS, [], ["motor_kit", "mountings"]),
        (f"{AXIS_WITH_PARTS}, AM-5E-80-0750", ["kit_size"], []),
        (f"{AXIS_WITH_PARTS}, FR-5V-65", ["kit_series"], []),
        (f"{AXIS_WITH_PARTS}, PCV-5E-C8-M5, TR-CG-12, SMS-5V-U", ["nut_size", "ring_hole", "magnet_series"], []),
        (f"{AXIS_WITH_PARTS}, PCV-5E-C6-M4Q, TR-CG-08, TR-CG-06, XY-S65-6E40", [], []),
        (f"2 x {AXIS_WITH_PARTS}", ["motor_kit"], ["mountings"]),
        ("5ES065BS00P0750DS1, 4 x BGS-5E-M5, AM-5E-65-0400", ["kit_drive"], []),
        ("5VS065TBL0750HS1SA, FR-5V-65", [], ["shock_absorber"]),
        (f"{AXIS_WITH_PARTS}, XY-S65-P50, 5ES050BS10P0300AS1, AM-5E-50-0100", [], []),
        (f"{AXIS_WITH_PARTS}, YZ-65-5V50, 5VS065TBL0300AS1, FR-5V-65", ["plate_carried_size"], []),
        ("BGS-5E-M5", [], ["no_axis"]),
        ("Freight", ["unknown_code"], []),
    ],
)
def test_whether_parts_fit_each_other(setup, codes, errors, warnings):
    validation = validate(setup, codes)
    assert [rule for _, rule in rules_broken(validation)] == errors
    assert [rule for _, rule in rules_broken(validation, "warning")] == warnings


def test_a_quoted_stroke_must_cover_the_travel_and_is_checked_as_it_is(setup):
    assert rules_broken(validate(setup, AXIS.replace("0750", "0700"), example("lift"))) == [(1, "stroke")]
    assert rules_broken(validate(setup, AXIS.replace("0750", "1000"), example("lift"))) == [(1, "critical_speed")]


def test_a_support_axis_alone_moves_nothing(setup):
    assert rules_broken(validate(setup, "5ES065BS00P0750DS1", example("lift"))) == [(1, "drive")]


def test_an_unverified_limit_or_a_doubt_is_a_warning_or_under_strict_an_error(setup):
    codes = AXIS_WITH_PARTS.replace("AM", "PM")
    unverified = {(1, "kit_peak_torque"), (1, "kit_rms_torque"), (1, "motor_class"), (1, "buckling")}
    assert set(rules_broken(validate(setup, codes, example("lift")), "warning")) > unverified
    assert set(rules_broken(validate(setup._replace(strict=True), codes, example("lift")))) > unverified


@pytest.mark.parametrize(
    "text",
    [
        f"# lift\n{AXIS}\n\nam-5e-65-0400\n4 x BGS-5E-M5\nFreight",
        f"{AXIS}\t1\nAM-5E-65-0400\t1\nBGS-5E-M5\t4\nFreight\t1",
        f"Angebot 17\nPos;Artikel;Menge;Preis\n1;{AXIS};1 Stk;1.252,50\n"
        "2;AM-5E-65-0400;1;189\n3;BGS-5E-M5;4;15\n;Fracht;;45\n;Summe;;1.546,50",
        f"Référence,Quantité,Désignation\n{AXIS},1,Axe\nAM-5E-65-0400,1,Kit\nBGS-5E-M5,4,Brides\n,,Total",
    ],
)
def test_quotes_in_other_forms(priced, text):
    validation = validate_csv(priced, text, EASY_LIFT)
    assert (validation.findings, validation.items[0].status, len(validation.to_dict()["not_checked"])) == (
        [],
        "passes",
        1,
    )


def test_an_accessory_must_fit_an_axis_of_its_own_item(setup):
    validation = validate_csv(setup, f"item,code\nA,{AXIS}\n,FR-5V-50\nB,5VS050TBL0300AS1\n,AM-5E-65-0400\na,BGS-5E-M5")
    assert [line for line, _ in rules_broken(validation)] == [3, 5]


def test_rows_with_their_own_applications_need_no_item_column(setup):
    validation = validate_csv(setup, f"code,mass,stroke,offset_y\n{AXIS},10,750,0\nAM-5E-65-0400,,,\n{AXIS},90,750,200")
    assert [item.status for item in validation.items] == ["passes", "fails"]


def test_bad_cells_are_findings_and_the_rest_goes_on(priced):
    validation = validate_csv(
        priced, f"item,code,quantity,price,mass,stroke\nA,{AXIS},two,n/a,5,700\nB,{AXIS},1,n/a,heavy,700\nC,{AXIS},1,$5"
    )
    assert rules_broken(validation) == [(2, "unreadable"), (3, "application"), (4, "currency")]


def test_a_price_below_the_list_is_only_a_warning(priced):
    validation = validate_csv(priced, "code,price\n5VS065TBL0750AS1,2000\nFR-5V-65,175.00")
    assert (validation.valid, rules_broken(validation, "warning")) == (True, [(2, "price")])


def test_a_quote_with_nothing_of_ours_is_not_called_valid(setup):
    assert not validate_csv(setup, "code,price\nFreight,5").valid


@pytest.mark.parametrize(
    "text",
    [
        f"Item,Code,Qty\n1,{AXIS},1\n2,AM-5E-65-0400,1\n3,BGS-5E-M5,4",
        f"Item,Qty\n{AXIS},1\nAM-5E-65-0400,1\nBGS-5E-M5,4",
        f"Artikelnummer;Bezeichnung;Menge\n100234;{AXIS};1\nCamozzi AM-5E-65-0400;Kit;1\nBGS-5E-M5;;4",
        f"- 1x {AXIS} axis\n- 1x AM-5E-65-0400 motor kit\n3. BGS-5E-M5 4 pcs",
    ],
)
def test_our_codes_are_found_where_people_put_them(setup, text):
    validation = validate_csv(setup, text, EASY_LIFT)
    assert (validation.findings, [item.status for item in validation.items]) == ([], ["passes"])


def test_an_axis_that_no_kit_could_drive_does_not_pass_without_one(setup):
    keys = {"mass": 550, "stroke": 300, "orientation": "vertical", "offset_z": 36, "waive": "belt_force"}
    assert rules_broken(validate(setup, "5VS080TBL0300AS1", keys)) == [(1, "kit_peak_torque")]


def test_a_column_of_part_weights_does_not_pass_for_the_payload(setup):
    with_weights = validate_csv(setup, "code,Mass [kg]\n5ES050BS10P0750AS1,5.05", example("lift"))
    assert (2, "guide_life") in rules_broken(with_weights)
    assert (2, "application") in rules_broken(with_weights, "warning")
    assert (2, "application") in rules_broken(validate_csv(setup, f"code,mass\n{AXIS},30", example("lift")), "warning")


def test_requirements_are_checked_even_without_a_mass(setup):
    validation = validate_csv(setup, f"code,stroke,temperature\n{AXIS},1000,\n5VS065TBL0750AS1,750,90")
    assert rules_broken(validation) == [(2, "stroke"), (3, "temperature")]


def test_a_net_price_is_not_discounted_again(priced):
    assert rules_broken(validate_csv(priced, "code,discount,net price\n5VS065TBL0750AS1,10%,2100.00")) == [(2, "price")]


def test_a_saving_keeps_the_other_parts_of_the_item_usable(priced):
    codes = "5ES080BS16P0500AS1, AM-5E-80-0750, 3 x BGS-5E-M6, XY-S80-6E50"
    proposal = validate(priced, codes, {"mass": 20, "stroke": 500}).items[0].proposal
    assert (proposal.solution.axis, proposal.saving) == ("5ES080BS05P0500AC1", (1182 - 1100) + (209 - 198))
