"""Tests of a company's own rules: how they are read, refused, and applied beside the bundled ones."""

import pytest

from selector import InputError
from selector.rulebook.book import bundled_rules
from tests.support import EXAMPLES, check, example, rules_broken, select, validate

RULE = {"id": "ours", "sentence": "Ours.", "demand": "guide_peak", "limit": 0.5}


def with_rule(setup, **changes):
    """Return the setup with RULE added, after these changes to it. A change to None removes a key."""
    rule = {key: value for key, value in (RULE | changes).items() if value is not None}
    return setup._replace(rules=bundled_rules().with_document({"rule": [rule]}, "ours.toml"))


def test_a_companys_rules_narrow_selection_and_validation(setup):
    company = setup._replace(rules=bundled_rules().with_files([EXAMPLES / "company-rules.toml"]))
    found = select(company, example("lift")).configurations
    assert found
    assert all(check(option, "guide_peak").demand <= 0.6 for option in found)
    assert "5ES065BS10P0750AS1" not in [option.axis for option in found]
    assert rules_broken(validate(company, "5ES065BS10P0750AC1")) == [(1, "no_short_carriage")]


def test_a_limit_may_be_a_minimum_with_a_unit(setup):
    company = with_rule(setup, demand="axis.height_mm", comparison="at_least", limit="7 cm", kind="gate")
    assert {option.axis[3:6] for option in select(company, {"mass": 1, "stroke": 100}).configurations} == {"065", "080"}


def test_a_rule_applies_by_attributes(setup):
    company = with_rule(setup, demand="kit.mount", comparison="is", limit="axial", applies_to={"axis": {"size": 50}})
    found = select(company, {"mass": 1, "stroke": 100}, every=True).configurations
    assert {option.chosen.axis.variant.size for option in found if option.chosen.kit.mount == "parallel"} == {65, 80}


@pytest.mark.parametrize(
    ("changes", "expected_error"),
    [
        ({"demand": "guide_peek"}, "ours.toml: rule 'ours': unknown quantity 'guide_peek'; did you mean 'guide_peak'"),
        ({"limmit": 1}, "unknown key 'limmit'; did you mean 'limit'"),
        ({"sentence": None}, "sentence is missing"),
        ({"limit": None, "capacity": "thrust"}, "different units"),
        ({"demand": "axis.carriage", "comparison": "is_not", "limit": "shrt"}, "standard or short, never 'shrt'"),
        ({"demand": "axis.carriage", "limit": "short"}, "compares numbers"),
        ({"applies_to": {"kit.code": "AM-5E-65-0400"}}, "unknown quantity 'kit.code'"),
        ({"demand": "__import__('os')"}, "unknown quantity"),
    ],
)
def test_a_bad_rule_is_refused_with_file_and_name(setup, changes, expected_error):
    with pytest.raises(InputError, match=expected_error):
        with_rule(setup, **changes)


@pytest.mark.parametrize(("quantity", "word", "left"), [("mounting.family", "bga", 124), ("kit.flange", 400, 192)])
def test_names_match_as_people_type_them(setup, quantity, word, left):
    company = with_rule(setup, demand=quantity, comparison="is_not", limit=word)
    assert select(company, {"mass": 20, "stroke": 500, "life": 5000}).total == left


def test_a_rule_on_the_screw_leaves_belts_and_supports_alone(setup):
    company = with_rule(setup, demand="shaft_torque", limit=5)
    axes = select(company, example("xyz-gantry")).configurations[0].axes
    ruled = [
        any(check.rule.id == "ours" for check in axis.checks) for axis in (axes["x"], axes["x"].support, axes["z"])
    ]
    assert ruled == [True, False, False]


def test_no_id_of_ours_keeps_a_companys_rule_from_being_applied(setup):
    ours = dict.fromkeys(rule.id for rule in bundled_rules().with_families(setup.catalogue))
    assert {"cycle_time", "brake_torque", "orientation", "buckling"} < set(ours)
    company = setup._replace(
        rules=bundled_rules().with_document({"rule": [RULE | {"id": rule_id} for rule_id in ours]}, "ours.toml")
    )
    keys = example("lift", waive="buckling")
    assert {rule for _, rule in rules_broken(validate(company, "5ES065BS10P0750AS1", keys))} == set(ours)
    assert select(company, keys).total == select(with_rule(setup), keys).total


def test_our_rule_still_applies_beside_a_companys_rule_of_the_same_id(setup):
    company = with_rule(setup, id="stroke", limit=9)
    assert (1, "stroke") in rules_broken(validate(company, "5ES065BS10P0100AS1", {"mass": 1, "stroke": 500}))


def test_a_company_cannot_use_an_id_twice():
    with pytest.raises(InputError, match="this id is taken"):
        bundled_rules().with_document({"rule": [RULE]}, "one.toml").with_document({"rule": [RULE]}, "two.toml")
