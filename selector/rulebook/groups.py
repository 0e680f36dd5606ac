"""Groups the rules by the slots that they depend on, so that each is applied once for those parts alone."""

from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache
from operator import itemgetter

from selector.catalog.model.axes import Axis
from selector.catalog.model.families import Family
from selector.loads.parts import SLOTS, Parts
from selector.rulebook.rules import Rule


class RuleGroup:
    """Rules that depend on the same slots, and agree in whether they depend on the load and on the application."""

    def __init__(self, slots: tuple[str, ...], rules: tuple[Rule, ...]) -> None:
        self.slots = slots
        self.rules = rules
        self.depends_on_load = rules[0].depends_on_load
        self.is_fixed = rules[0].is_fixed
        self.is_monotone = rules[0].is_monotone
        self.quantities = list(dict.fromkeys(quantity for rule in rules for quantity in rule.quantities))
        self.replacing_curves = {quantity.replaced_by_curve for quantity in self.quantities} - {""}
        """The kinds of curve that, if the catalogue has any, keep these rules from being monotone."""
        self.relevant_parts = itemgetter(*map(SLOTS.index, slots))
        """Picks from a `Parts` all that these rules depend on, as a key for their outcomes."""

    def relevant_records(self, parts: Parts) -> Hashable:
        """Pick the same as `relevant_parts`, without the axes' strokes, on which a fixed rule does not depend."""
        picked = self.relevant_parts(parts) if len(self.slots) > 1 else (parts.axis,)
        return tuple([part.variant if type(part) is Axis else part for part in picked])


# Equal groups are the same object, so that cached outcomes are found again.
_shared_group = lru_cache(maxsize=4096)(RuleGroup)


@lru_cache(maxsize=1024)
def group_rules(
    rules: tuple[Rule, ...], family: Family, slots: tuple[str, ...], with_filters: bool
) -> tuple[RuleGroup, ...]:
    """Group those rules that a configuration with these slots brings into play.

    The groups that are quickest to apply come first: those that no load changes, and those about fewer slots.
    """
    filled = set(slots)
    by_traits = defaultdict(list)
    for rule in rules:
        needed = rule.slots_for(family, filled)
        is_wanted = with_filters or rule.kind != "filter"
        if is_wanted and filled.issuperset(needed) and filled.isdisjoint(rule.unless_filled):
            by_traits[needed, rule.depends_on_load, rule.is_fixed, rule.is_monotone].append(rule)
    groups = [_shared_group(needed, tuple(members)) for (needed, *_), members in by_traits.items()]
    return tuple(sorted(groups, key=lambda group: (group.depends_on_load, len(group.slots))))
