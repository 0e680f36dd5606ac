"""A rule: two quantities, and how they must compare."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from selector.application.duty import DEFAULT_RESERVE, Duty
from selector.catalog.model.families import Family
from selector.catalog.model.flanges import HOLE_TOLERANCE_MM
from selector.loads.parts import SLOTS
from selector.mechanics.numbers import Numbers
from selector.rulebook.quantities import FALLS, RISES, Quantity


def as_tuple(value: Any) -> tuple[Any, ...]:
    return value if type(value) is tuple else (value,)


def _one_of(demand: Any, capacity: Any) -> bool:
    """A part that names none is for all."""
    if type(demand) is tuple:
        return any(_one_of(each, capacity) for each in demand)
    if type(capacity) is tuple:
        return not capacity or demand in capacity
    return capacity is None or bool(demand == capacity)


class Comparison(NamedTuple):
    holds: Callable[[Any, Any], bool]
    numeric: bool = False
    needs_both: bool = True
    """Whether a side that nobody has published leaves the rule unverified."""


COMPARISONS = {
    # The tolerance is for a demand that equals its limit and differs from it in the last binary digit.
    "at_most": Comparison(lambda demand, capacity: demand <= capacity + 1e-12 * abs(capacity), numeric=True),
    "matches": Comparison(lambda demand, capacity: abs(demand - capacity) <= HOLE_TOLERANCE_MM, numeric=True),
    "equals": Comparison(lambda demand, capacity: demand == capacity),
    "is": Comparison(lambda demand, capacity: demand == capacity, needs_both=False),
    "is_not": Comparison(lambda demand, capacity: demand not in as_tuple(capacity), needs_both=False),
    "one_of": Comparison(_one_of, needs_both=False),
    "between": Comparison(lambda demand, capacity: capacity[0] <= demand[0] and demand[-1] <= capacity[1]),
    "digit_by_digit": Comparison(lambda demand, capacity: all(a <= b for a, b in zip(demand, capacity, strict=True))),
}

KINDS = ("load", "life", "gate", "fit", "filter")
"""Loads and lives have a margin. Fits and filters are shown only when they fail."""


@dataclass(eq=False)
class Rule:
    id: str
    sentence: str
    kind: str
    applies_to: tuple[tuple[Quantity, tuple[Any, ...]], ...]
    demand: Quantity
    comparison: str
    capacity: Quantity
    share: float
    """How much of the capacity may be used."""
    basis: str
    source: str
    look_up: str
    position: float
    origin: str = ""
    """The file of a company's or a family's rule."""
    replaces: tuple[str, ...] = ()
    ranks_last: bool = False
    """Whether a doubt about it puts a configuration after the others."""
    only_where_rated: bool = False
    """Whether it rests, and is not unverified, for an axis without that limit."""

    def __post_init__(self) -> None:
        self.quantities = (self.demand, self.capacity, *(quantity for quantity, _ in self.applies_to))
        self.slots = ordered_slots(slot for quantity in self.quantities for slot in ("axis", *quantity.slots))
        self.through = {slot for quantity in self.quantities for slot in quantity.through}
        self.unless = {quantity.unless for quantity in self.quantities}
        self.exists = [quantity.exists for quantity in self.quantities if quantity.exists]
        self.depends_on_load = any(quantity.with_load for quantity in self.quantities)
        self.is_commanded = self.demand.is_commanded
        self.is_load = self.depends_on_load and all(quantity.is_load for quantity in self.quantities)
        self.needs_duty = any(quantity.needs_duty for quantity in self.quantities)
        # A least margin and a waiver come with the application, so they keep a rule from being fixed.
        self.is_fixed = (
            self.kind in ("fit", "filter", "gate")
            and self.basis != "estimate"
            and all(quantity.is_fixed for quantity in self.quantities)
        )
        # The catalogue's figures that the verdict rests on, as slot and field.
        self.fields = [tuple(name.split(".")) for name in (*self.demand.fields, *self.capacity.fields)]

    def slots_for(self, family: Family, filled: Collection[str]) -> tuple[str, ...]:
        """The slots that it needs. Drive figures wait for the kit, unless the family has none."""
        present = (slot for slot in self.through if slot in filled or (slot == "kit" and family.has_kits))
        return ordered_slots((*self.slots, *present)) if self.through else self.slots

    def reserve(self, margin: Numbers, duty: Duty) -> Numbers:
        """Convert a margin into what the recommendation compares with the reserve that it wants.

        A stated safety factor sets that reserve for loads and lives alone. Any other limit keeps the default reserve,
        so its margin is scaled to make the two thresholds one. What the controller commands needs no reserve.
        """
        if self.is_commanded:
            return math.inf
        factor = duty.application.safety_factor
        if factor is None or self.is_load:
            return margin
        return (1 + margin) * factor / (1 + DEFAULT_RESERVE) - 1

    @property
    def rules_out_any_load(self) -> bool:
        """Whether an axis that fails it is out whatever it carries."""
        return self.kind == "filter" or self.demand.name == "orientation"

    @property
    def is_monotone(self) -> bool:
        """Whether more load can only make it harder to meet."""
        if not self.depends_on_load:
            return True
        if self.comparison != "at_most" or any(quantity.with_load for quantity, _ in self.applies_to):
            return False
        return self.demand.with_load != FALLS and self.capacity.with_load != RISES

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
        }


def ordered_slots(slots: Iterable[str]) -> tuple[str, ...]:
    wanted = set(slots)
    return tuple(slot for slot in SLOTS if slot in wanted)
