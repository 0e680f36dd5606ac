"""A rule: two quantities, a demand and a capacity, and how they must compare."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

from selector.application.duty import DEFAULT_RESERVE, Duty
from selector.catalog.model.families import Family
from selector.catalog.model.flanges import HOLE_TOLERANCE_MM
from selector.loads.load_case import Placement
from selector.loads.parts import in_slot_order
from selector.mechanics.arrays import Floats
from selector.rulebook.quantities.quantity import Quantity, Trend, Value

Conditions = tuple[tuple[Quantity, tuple[Value, ...]], ...]
"""Quantities, each with the values of which it must have one."""


def _is_one_of(demand: Value, capacity: Value) -> bool:
    """Tell whether any of the demand's values is among the capacity's. An empty capacity allows all."""
    if type(demand) is tuple:
        return any(_is_one_of(value, capacity) for value in demand)
    if type(capacity) is tuple:
        return not capacity or demand in capacity
    return capacity is None or demand == capacity


def _is_none_of(demand: Value, capacity: Value) -> bool:
    return demand not in capacity if type(capacity) is tuple else demand != capacity


class Comparison(NamedTuple):
    """A way to compare a demand with a capacity."""

    holds: Callable[[Any, Any], Any]
    is_numeric: bool = False
    """Whether it compares numbers, and so takes whole arrays too."""
    needs_both: bool = True
    """Whether a side that nobody has published leaves the rule unverified."""


COMPARISONS = {
    # The tolerance is for a demand that equals its limit and differs from it in the last binary digit.
    "at_most": Comparison(lambda demand, capacity: demand <= capacity + 1e-12 * abs(capacity), is_numeric=True),
    "matches": Comparison(lambda demand, capacity: abs(demand - capacity) <= HOLE_TOLERANCE_MM, is_numeric=True),
    "equals": Comparison(lambda demand, capacity: demand == capacity),
    "is": Comparison(lambda demand, capacity: demand == capacity, needs_both=False),
    "is_not": Comparison(_is_none_of, needs_both=False),
    "one_of": Comparison(_is_one_of, needs_both=False),
    "between": Comparison(lambda demand, capacity: capacity[0] <= demand[0] and demand[-1] <= capacity[1]),
    "digit_by_digit": Comparison(lambda demand, capacity: all(a <= b for a, b in zip(demand, capacity, strict=True))),
}

KINDS = ("load", "life", "gate", "fit", "filter")
"""The kinds of rule. A load and a life have a margin, and a gate only passes or fails.

A fit says which parts go together, and a filter what the user asked for. These two are shown only when they fail.
"""


@dataclass(eq=False)
class Rule:
    """One rule of a rule file. docs/rules.md describes its fields."""

    id: str
    sentence: str
    kind: str
    applies_to: Conditions
    demand: Quantity
    comparison: str
    capacity: Quantity
    share: float
    """The fraction of the capacity that may be used."""
    basis: str
    source: str
    look_up: str
    position: float
    """The rule's place in the order in which checks are listed."""
    origin: str = ""
    """The file that it was read from."""
    replaces: tuple[str, ...] = ()
    ranks_last: bool = False
    """Whether a doubt about it puts a configuration after the others."""
    only_where_rated: bool = False
    """Whether it is skipped, and not unverified, for an axis that has no such limit."""
    when_stated: tuple[str, ...] = ()
    """Keys that the application must state, as something other than 0 or false, or the rule is skipped."""

    def __post_init__(self) -> None:
        quantities = (self.demand, self.capacity, *(quantity for quantity, _ in self.applies_to))
        self.quantities = quantities
        self.slots = in_slot_order(slot for quantity in quantities for slot in ("axis", *quantity.slots))
        self.optional_slots = {slot for quantity in quantities for slot in quantity.optional_slots}
        self.unless_filled = {quantity.unless_filled for quantity in quantities}
        self._existence_tests = [quantity.exists for quantity in quantities if quantity.exists]
        self.depends_on_load = any(quantity.with_load for quantity in quantities)
        self.has_margin = self.kind in ("load", "life")
        self.is_commanded = self.demand.is_commanded
        self.takes_safety_factor = self.depends_on_load and all(quantity.takes_safety_factor for quantity in quantities)
        self.needs_duty = bool(self.when_stated) or any(quantity.needs_duty for quantity in quantities)
        # A least margin and a waiver come with the application, so they keep a rule from being fixed.
        self.is_fixed = not self.has_margin and self.basis != "estimate" and all(q.is_fixed for q in quantities)
        """Whether its outcome for given parts is the same under every application to which it is relevant."""
        self.fields = [tuple(name.split(".")) for name in (*self.demand.fields, *self.capacity.fields)]
        """The catalogue columns that its outcome depends on, each as a slot and a column."""

    def is_relevant(self, duty: Duty, placement: Placement) -> bool:
        """Tell whether an application gives rise to this rule at all, whatever the parts are."""
        for exists in self._existence_tests:
            if not exists(duty, placement):
                return False
        return not self.when_stated or all(getattr(duty.application, key) for key in self.when_stated)

    def slots_for(self, family: Family, filled: Collection[str]) -> tuple[str, ...]:
        """Return the slots that it needs in a configuration that has these. In a family with kits, it needs the kit."""
        if not self.optional_slots:
            return self.slots
        present = (slot for slot in self.optional_slots if slot in filled or (slot == "kit" and family.has_kits))
        return in_slot_order((*self.slots, *present))

    def reserve(self, margin: Floats, duty: Duty) -> Floats:
        """Convert a margin into what the recommendation compares with the reserve that it wants.

        A stated safety factor sets that reserve for loads and lives alone. Any other limit keeps the default reserve,
        so its margin is scaled to make the two thresholds one. What the controller commands needs no reserve.
        """
        if self.is_commanded:
            return math.inf
        factor = duty.application.safety_factor
        if factor is None or self.takes_safety_factor:
            return margin
        return (1 + margin) * factor / (1 + DEFAULT_RESERVE) - 1

    @property
    def rules_out_any_load(self) -> bool:
        """Whether an axis that fails it is out whatever it carries."""
        return self.kind == "filter" or self.demand.is_mounting_position

    @property
    def is_monotone(self) -> bool:
        """Whether more load can only make it harder to meet."""
        if not self.depends_on_load:
            return True
        if self.comparison != "at_most" or any(quantity.with_load for quantity, _ in self.applies_to):
            return False
        return self.demand.with_load is not Trend.FALLS and self.capacity.with_load is not Trend.RISES

    @property
    def unit(self) -> str:
        return "°C" if self.comparison == "between" else self.demand.unit or self.capacity.unit or ""

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "sentence": self.sentence,
            "kind": self.kind,
            "applies_to": {quantity.name: list(values) for quantity, values in self.applies_to},
            "demand": self.demand.name,
            "comparison": self.comparison,
            "capacity": self.capacity.name,
            "share": self.share,
            "basis": self.basis,
            "source": self.source,
            "when_stated": list(self.when_stated),
        }
