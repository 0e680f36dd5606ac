"""The memoised evaluator, through which the solver, the search, the results and the quotes all apply the rules."""

import copy
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from selector.application.duty import Duty
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.families import Family
from selector.catalog.model.prices import PriceList
from selector.catalog.model.records import Gearbox, Motor
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.loads.applied_loads import AppliedLoads, SingleAxisLoads
from selector.loads.combinations import CombinationTable
from selector.loads.load_case import EvaluationContext, LoadCase, Placement
from selector.loads.parts import Parts
from selector.rulebook.book import RuleBook
from selector.rulebook.checks import Check, apply_rules, checks_from_outcomes
from selector.rulebook.groups import RuleGroup, group_rules
from selector.rulebook.outcomes import Outcome, evaluate_rules
from selector.rulebook.quantities.drive import HAS_NO_REDUCTION
from selector.rulebook.rules import Rule
from selector.rulebook.verdicts import Verdict

_SINGLE_AXIS = Placement()


class Setup(NamedTuple):
    """All that a selection depends on besides the application."""

    catalogue: Catalogue
    rules: RuleBook
    prices: PriceList | None = None
    strict: bool = False
    """Whether an unverified or doubtful check counts as a failure."""


class _Evaluation:
    """The result of one group of rules for some parts. Only that of one configuration keeps its outcomes."""

    __slots__ = ("outcomes", "verdict")

    def __init__(self, group: RuleGroup, case: LoadCase, strict: bool) -> None:
        outcomes = evaluate_rules(group.rules, case)
        self.verdict = Verdict.from_outcomes(outcomes, strict)
        self.outcomes: list[Outcome] = outcomes if case.table is None else []


_MAX_FIXED_EVALUATIONS = 8192
_fixed_memo: dict[Hashable, _Evaluation] = {}


class Evaluator:
    """Applies groups of rules to parts under one duty, and remembers each result."""

    def __init__(self, setup: Setup, duty: Duty, placement: Placement = _SINGLE_AXIS) -> None:
        """Raise InputError if the duty names a motor, a gearbox or a rule to waive that does not exist."""
        _refuse_unknown_names(setup, duty)
        self.setup = setup
        self.duty = duty
        self.placement = placement
        load_source = None if placement.role else SingleAxisLoads(duty)
        self.context = EvaluationContext(setup.catalogue, duty, placement, load_source)
        self._relevant_rules: dict[Family, tuple[Rule, ...]] = {}
        self._groups: dict[Hashable, tuple[RuleGroup, ...]] = {}
        self._without_load: dict[Hashable, _Evaluation] = {}
        self._under_load: dict[Hashable, _Evaluation] = {}
        self._checks: dict[Hashable, list[Check]] = {}

    @property
    def knows_loads(self) -> bool:
        """Whether it has the axis's loads, as it always has for a single axis."""
        return self.context.load_source is not None

    def can_apply(self, group: RuleGroup) -> bool:
        """Tell whether all inputs of these rules are known. A system's axis does not know at first what it carries."""
        return self.knows_loads or not (group.depends_on_load or "carried" in group.slots)

    def with_loads(self, loads: AppliedLoads) -> "Evaluator":
        """Return an evaluator for the same duty under a system's loads. It shares the results that no load changes."""
        other = copy.copy(self)
        other.context = self.context._replace(load_source=loads)
        other._under_load = {}
        other._checks = {}
        return other

    def groups(self, family: Family, slots: tuple[str, ...], *, with_filters: bool = True) -> tuple[RuleGroup, ...]:
        """Return the groups of rules for a configuration of this family with these slots, the quickest first."""
        key = (family, slots, with_filters)
        if key not in self._groups:
            self._groups[key] = group_rules(self._rules_for(family), family, slots, with_filters)
        return self._groups[key]

    def groups_for(self, parts: Parts, *, with_filters: bool = True) -> tuple[RuleGroup, ...]:
        """Return the groups of rules that apply to one configuration."""
        return self.groups(parts.axis.variant.family, parts.slots, with_filters=with_filters)

    def _rules_for(self, family: Family) -> tuple[Rule, ...]:
        """Return those of a family's rules that this duty gives rise to."""
        if family not in self._relevant_rules:
            rules = self.setup.rules.for_family(family)
            relevant = [rule for rule in rules if rule.is_relevant(self.duty, self.placement)]
            self._relevant_rules[family] = tuple(relevant)
        return self._relevant_rules[family]

    def verdict(self, group: RuleGroup, parts: Parts, table: CombinationTable | None = None) -> Verdict:
        """Apply a group of rules to these parts or, with a table, to these parts completed by each of its rows."""
        if table is None or table.columns.keys().isdisjoint(group.slots):
            return self._evaluate(group, parts, None).verdict
        projection, row_map = table.project(group.slots)
        return self._evaluate(group, parts, projection).verdict.expanded(row_map)

    def checks(self, group: RuleGroup, parts: Parts) -> list[Check]:
        """Apply a group of rules to one configuration, and return the records to show."""
        key = (group, group.relevant_parts(parts))
        if key not in self._checks:
            outcomes = self._evaluate(group, parts, None).outcomes
            self._checks[key] = checks_from_outcomes(outcomes, LoadCase(parts, self.context))
        return self._checks[key]

    def _evaluate(self, group: RuleGroup, parts: Parts, table: CombinationTable | None) -> _Evaluation:
        """Apply a group of rules, unless it has been applied to the same relevant parts before."""
        strict = self.setup.strict
        if group.is_fixed:
            return _evaluate_fixed(group, parts, table, strict)
        memo = self._under_load if group.depends_on_load else self._without_load
        key = (group, group.relevant_parts(parts), table)
        evaluation = memo.get(key)
        if evaluation is None:
            evaluation = memo[key] = _Evaluation(group, LoadCase(parts, self.context, table), strict)
        return evaluation

    def objections(self, checks: Iterable[Check]) -> list[Check]:
        """Return those of these checks that rule a configuration out."""
        return [check for check in checks if check.rules_out(self.setup.strict)]


def _evaluate_fixed(group: RuleGroup, parts: Parts, table: CombinationTable | None, strict: bool) -> _Evaluation:
    """Apply a group of fixed rules. No application changes the result, so it is kept for later ones."""
    key = (group, group.relevant_records(parts), strict)
    if table is not None:
        return table.memoized(key, lambda: _Evaluation(group, LoadCase(parts, None, table), strict))
    evaluation = _fixed_memo.get(key)
    if evaluation is None:
        if len(_fixed_memo) >= _MAX_FIXED_EVALUATIONS:
            _fixed_memo.clear()
        evaluation = _fixed_memo[key] = _Evaluation(group, LoadCase(parts), strict)
    return evaluation


def part_checks(setup: Setup, parts: Parts, *, has_reduction: bool = False) -> list[Check]:
    """Check parts without an application: whether they fit each other, and whether a company's rules allow them."""
    slots = set(parts.slots)
    rules = (
        rule
        for rule in setup.rules.for_family(parts.axis.variant.family)
        if not rule.needs_duty
        and slots.issuperset(rule.slots)
        and not (has_reduction and HAS_NO_REDUCTION in rule.quantities)
    )
    return apply_rules(rules, LoadCase(parts))


def _refuse_unknown_names(setup: Setup, duty: Duty) -> None:
    """Raise InputError for a waived rule that is no estimate, and for a motor or gearbox that the catalogue lacks."""
    application = duty.application
    catalogue = setup.catalogue
    for name in application.waive or ():
        in_force = (rule for family in catalogue.families.values() for rule in setup.rules.for_family(family))
        estimates = list(dict.fromkeys(rule.id for rule in in_force if rule.basis == "estimate"))
        if name not in estimates:
            hint = suggestion(name, estimates) or Message("refusal.estimates", rules=estimates)
            raise InputError(Message("refusal.not_an_estimate", given=name, hint=hint), field="waive")
    if application.motor == "any" and not catalogue.motors:
        raise InputError(Message("refusal.no_motors"), field="motor")
    for key, record, parts in (("motor", Motor, catalogue.motors), ("gearbox", Gearbox, catalogue.gearboxes)):
        code = getattr(application, key)
        if code not in (None, "any") and not isinstance(catalogue.codes.part(code), record):
            hint = suggestion(code, [part.code for part in parts])
            raise InputError(Message("refusal.not_in_catalogue", given=code, hint=hint), field=key)
