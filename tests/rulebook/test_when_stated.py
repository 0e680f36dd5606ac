"""A rule with `when_stated` applies only to applications that state the keys which it names."""

import pytest

from selector import InputError
from selector.rulebook.book import bundled_rules
from tests.support import select

RULE = {"id": "slow", "sentence": "Slow with a counterweight.", "kind": "gate", "demand": "speed", "limit": 0.2}
LIFT = {"mass": 10, "stroke": 300, "speed": 0.3, "orientation": "vertical"}


def rules_with(**keys):
    return bundled_rules().with_document({"rule": [RULE | keys]}, "ours.toml")


@pytest.mark.parametrize("named", ["counterweight", ["counterweight"]])
def test_the_rule_is_skipped_until_its_key_is_stated(setup, named):
    company = setup._replace(rules=rules_with(when_stated=named))
    assert select(company, LIFT).total == select(setup, LIFT).total > 0
    assert select(company, LIFT | {"counterweight": 5, "speed": 0.2}).complies
    too_fast = select(company, LIFT | {"counterweight": 5})
    assert not too_fast.complies
    assert all("slow" in rejection.failed for rejection in too_fast.rejected)


def test_a_misspelt_key_is_refused():
    with pytest.raises(InputError, match=r"ours\.toml.*'counterwieght'.*did you mean 'counterweight'"):
        rules_with(when_stated=["counterwieght"])
