"""The one evaluation. Each rule is applied once for the parts that it depends on, not once per combination."""

import copy
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from selector.application.duty import Duty
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.families import Family
from selector.catalog.model.prices import PriceList
from selector.catalog.model.records import Gearbox, Motor
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.loads.builds import Builds
from selector.loads.burdens import Burden, LoneBurdens
from selector.loads.load_case import LoadCase, Place, Situation
from selector.loads.parts import SLOTS, Parts
from selector.rulebook.book import RuleBook
from selector.rulebook.checks import Check, apply_rules
from selector.rulebook.quantities import QUANTITIES
from selector.rulebook.rules import Rule
from selector.rulebook.tallies import Tally, tally_of


class Setup(NamedTuple):
    """All that a selection rests on besides the application."""

    catalogue: Catalogue
    rules: RuleBook
    prices: PriceList | None = None
    strict: bool = False


class Verdict(NamedTuple):
    checks: list[Check]
    complies: bool
    margins: list[float]
    unverified: bool = False
    doubtful: bool = False
    ranks_last: bool = False

    @property
    def load_margins(self) -> list[float]:
        """The margins as the recommendation counts them (see `Rule.reserve`), smallest first."""
        counted = (check for check in self.checks if check.status != "waived" and not check.rule.is_commanded)
        return sorted(
            check.rule.reserve(check.margin, check.case.duty) for check in counted if check.margin is not None
        )

    @classmethod
    def of_all(cls, verdicts: Iterable["Verdict"]) -> "Verdict":
        """With the smallest margin first."""
        checks, margins, complies, unverified, doubtful, ranks_last = [], [], True, False, False, False
        for each in verdicts:
            if each.checks:
                checks += each.checks
                margins += each.margins
                complies &= each.complies
                unverified |= each.unverified
                doubtful |= each.doubtful
                ranks_last |= each.ranks_last
        return cls(checks, complies, sorted(margins), unverified, doubtful, ranks_last)


class RuleGroup:
    """The rules that depend on the same parts."""

    def __init__(self, slots: tuple[str, ...], depends_on_load: bool, is_fixed: bool, *rules: Rule) -> None:
        self.slots, self.depends_on_load, self.is_fixed, self.rules = slots, depends_on_load, is_fixed, rules
        self.pick = itemgetter(*map(SLOTS.index, slots))
        self.quantities = list(dict.fromkeys(quantity for rule in rules for quantity in rule.quantities))
        self.is_monotone = all(rule.is_monotone for rule in rules)
        self.reads_deflection = any(each.name == "deflection" for each in self.quantities)


_group = lru_cache(maxsize=4096)(RuleGroup)


@lru_cache(maxsize=1024)
def _grouped(rules: tuple[Rule, ...], family: Family, slots: tuple[str, ...], filters: bool) -> tuple[RuleGroup, ...]:
    by_parts, filled = defaultdict(list), set(slots)
    for rule in rules:
        needed = rule.slots_for(family, filled)
        if filled.issuperset(needed) and filled.isdisjoint(rule.unless) and (filters or rule.kind != "filter"):
            by_parts[needed, rule.depends_on_load, rule.is_fixed, rule.is_monotone].append(rule)
    return tuple(_group(*key[:3], *by_parts[key]) for key in sorted(by_parts, key=lambda key: (key[1], len(key[0]))))


@lru_cache(maxsize=16_384)
def _fixed_tally(group: RuleGroup, picked: Any, strict: bool) -> Tally:
    """No application changes it, so a table's rows and the trials for easings share it."""
    parts = Parts(picked) if len(group.slots) == 1 else Parts(**dict(zip(group.slots, picked, strict=True)))
    return tally_of(group.rules, group.slots, parts, None, None, strict)


_ALL_IS_WELL = Verdict([], True, [])
_ALONE = Place()


class Evaluator:
    """Judges parts under one duty, and remembers each verdict."""

    def __init__(self, setup: Setup, duty: Duty, place: Place = _ALONE) -> None:
        _refuse_unknown_names(setup, duty)
        self.setup, self.duty = setup, duty
        self.situation = Situation(setup.catalogue, duty, place, None if place.role else LoneBurdens(duty))
        self._rules: dict[Family, tuple[Rule, ...]] = {}
        self._groups_for: dict[object, tuple[RuleGroup, ...]] = {}
        self._load_free: dict[object, Any] = {}
        self._loaded: dict[object, Any] = {}

    def under(self, burden: Burden) -> "Evaluator":
        """The same duty with a system's burden. Verdicts that no load can change are shared."""
        other = copy.copy(self)
        other.situation, other._loaded = self.situation._replace(burdens=burden), {}
        return other

    def groups(self, family: Family, slots: tuple[str, ...], *, filters: bool = True) -> tuple[RuleGroup, ...]:
        """Of the rules that these slots bring into play, those about fewer parts first."""
        found = self._groups_for.get((family, slots, filters))
        if found is None:
            found = self._groups_for[family, slots, filters] = _grouped(self._in_play(family), family, slots, filters)
        return found

    def groups_of(self, parts: Parts, *, filters: bool = True) -> tuple[RuleGroup, ...]:
        return self.groups(parts.axis.variant.family, parts.slots, filters=filters)

    def _in_play(self, family: Family) -> tuple[Rule, ...]:
        if family not in self._rules:
            duty, place = self.duty, self.situation.place
            self._rules[family] = tuple(
                rule
                for rule in self.setup.rules.for_family(family)
                if not rule.exists or all(exists(duty, place) for exists in rule.exists)
            )
        return self._rules[family]

    def verdict(self, group: RuleGroup, parts: Parts) -> Verdict:
        known = self._loaded if group.depends_on_load else self._load_free
        verdict: Verdict | None = known.get(key := (group, group.pick(parts)))
        if verdict is None:
            checks = apply_rules(group.rules, LoadCase(parts, self.situation))
            verdict = known[key] = self._summed(checks) if checks else _ALL_IS_WELL
        return verdict

    def tally(self, group: RuleGroup, parts: Parts, builds: Builds | None = None) -> Tally:
        """The same, for all builds of these parts at once, and with no record of each check."""
        if group.is_fixed and builds is None:
            return _fixed_tally(group, group.pick(parts), self.setup.strict)
        known = self._loaded if group.depends_on_load else self._load_free
        tally: Tally | None = known.get(key := (group, group.pick(parts), builds))
        if tally is None:
            tally = known[key] = tally_of(group.rules, group.slots, parts, builds, self.situation, self.setup.strict)
        return tally

    def _summed(self, checks: list[Check]) -> Verdict:
        margins, complies, unverified, doubtful, ranks_last = [], True, False, False, False
        for check in checks:
            if check.margin is not None and check.status != "waived":
                margins.append(check.margin)
            if check.status != "pass" or check.cautious:
                complies &= not check.rules_out(self.setup.strict)
                unverified |= check.status == "unverified"
                doubtful |= check.doubtful
                ranks_last |= check.doubtful and check.rule.ranks_last
        return Verdict(checks, complies, margins, unverified, doubtful, ranks_last)

    def objections(self, checks: list[Check]) -> list[Check]:
        """Those that rule a configuration out."""
        return [check for check in checks if check.rules_out(self.setup.strict)]


def part_checks(setup: Setup, parts: Parts, *, has_reduction: bool = False) -> list[Check]:
    """What can be said of parts with no application: whether they fit, and whether a company allows them."""
    slots, direct = set(parts.slots), QUANTITIES["has_no_reduction"]
    rules = (
        rule
        for rule in setup.rules.for_family(parts.axis.variant.family)
        if not rule.needs_duty and slots.issuperset(rule.slots) and not (has_reduction and direct in rule.quantities)
    )
    return apply_rules(rules, LoadCase(parts))


def _refuse_unknown_names(setup: Setup, duty: Duty) -> None:
    application, catalogue = duty.application, setup.catalogue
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
