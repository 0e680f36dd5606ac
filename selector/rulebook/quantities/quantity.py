"""A quantity: something that a rule can name, with all that the engine and the report need to know about it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any, TypeAlias

from selector.application.duty import Duty
from selector.catalog.model.catalogue import Catalogue
from selector.i18n.messages import Message, wordings
from selector.loads.load_case import LoadCase, Placement
from selector.loads.qualified_values import Qualified
from selector.mechanics.arrays import FloatArray, ObjectArray
from selector.rulebook.worked.terms import WorkedSteps

if TYPE_CHECKING:
    from selector.rulebook.checks import Check

Value: TypeAlias = float | str | bool | tuple[float | str | None, ...] | None
"""A quantity's value for one configuration. None is a figure that nobody has published."""
Values: TypeAlias = Value | FloatArray | ObjectArray
"""A value, or an array with one for each row of a combination table."""
Computed: TypeAlias = Values | Qualified[Values]

YES_OR_NO = ("true", "false")
SCREW_AXES = {"axis.drive": ("screw",)}
BELT_AXES = {"axis.drive": ("belt",)}
DRIVEN_AXES = {"axis.drive": ("screw", "belt")}


class Trend(Enum):
    """How a quantity changes when the axis carries more. The search relies on this for its bounds."""

    RISES = "rises"
    FALLS = "falls"


@dataclass(frozen=True, eq=False)
class Quantity:
    """A named figure or property of a load case. Its label is the message `quantity.<name>`."""

    name: str
    unit: str | None
    """The unit, which is empty for a plain number and None for what is no number."""
    compute: Callable[[LoadCase], Computed]

    # What it depends on.
    slots: tuple[str, ...] = ("axis",)
    optional_slots: tuple[str, ...] = ()
    """The slots that it also depends on where the configuration has them."""
    needs_duty: bool = True
    with_load: Trend | None = None
    """How it changes with the load, or None if it does not."""
    fields: tuple[str, ...] = ()
    """The catalogue columns that it is computed from, as slot.column."""
    is_catalogue_column: bool = False
    """Whether it is read straight off a part's record, and so is the same at every stroke."""

    # When a rule that names it applies.
    only_for: Mapping[str, tuple[Value, ...]] = field(default_factory=dict)
    """The values that other quantities must have for this one to exist."""
    exists: Callable[[Duty, Placement], object] | None = None
    """Tells whether the application gives rise to it at all. If not, its rules are skipped."""
    unless_filled: str = ""
    """A slot whose part makes its rules needless, so that they are skipped."""

    # What rule files may compare it with.
    choices: tuple[str, ...] = ()
    catalogue_choices: Callable[[Catalogue], Iterable[str | None]] | None = None
    """Lists its possible values, where the catalogue decides them."""
    constants: tuple[Value, ...] = ()
    """The values of a limit that a rule states outright."""

    # How its checks count.
    is_commanded: bool = False
    """Whether the controller sets it, so that it needs no reserve for what is not known."""
    takes_safety_factor: bool = True
    """This is false for a figure that changes with the load and is not itself a measure of load."""
    is_mounting_position: bool = False
    """Whether it is how the axis lies. An axis that fails a rule on that is out whatever it carries."""
    replaced_by_curve: str = ""
    """The kind of curve that replaces its formula for some loads, after which it need not rise steadily."""
    jam_torque_per_unit: Callable[[LoadCase], float] | None = None
    """Gives the torque at the axis's shaft for one unit of it, if it is a demand that rises when the axis jams."""
    life_factor_key: str = ""
    """The key with which a user can replace the datasheet's factor fw in this life."""

    # How it is explained.
    default_label: str = ""
    worked_steps: Callable[[LoadCase], WorkedSteps] | None = None
    falls_with_speed: bool = False
    """Whether its maker's graph is read at the shaft's speed, which a user is then told."""
    describe_check: Callable[["Check"], Message | None] | None = None
    """Words a check that has it as the capacity, or returns None to leave that to the standard wording."""
    doubt_message: str = ""
    """The id of the message that says how to settle a doubt about it as a capacity, if the standard one will not do."""

    def evaluate(self, case: LoadCase) -> Qualified[Values]:
        """Compute its value for one configuration, or for every row of the case's table."""
        value: Computed
        if case.table is None or self.needs_duty or not self.slots or not case.varies(self.slots[0]):
            value = self.compute(case)
        else:
            value = case.table.memoized((self, case.variant.family), lambda: self._compute_for_each_part(case))
        return value if isinstance(value, Qualified) else Qualified(value)

    def _compute_for_each_part(self, case: LoadCase) -> Any:
        """Compute a quantity of one part, whose function takes no arrays, for each row of the case's table."""
        slot = self.slots[0]
        return case.map_part_to_objects(
            slot, lambda part: self.compute(case.with_parts(case.parts.with_part(slot, part)))
        )

    @property
    def is_fixed(self) -> bool:
        """Whether it is the same for every application and every stroke."""
        return not self.needs_duty and (self.is_catalogue_column or "axis" not in self.slots)

    @property
    def label(self) -> str:
        message_id = f"quantity.{self.name}"
        return self.default_label if self.constants or message_id not in wordings() else Message(message_id)


def part_quantity(
    name: str, unit: str | None, compute: Callable[[LoadCase], Computed], slot: str = "axis", **traits: Any
) -> Quantity:
    """Declare a quantity that depends on the part in one slot, and not on the application."""
    return Quantity(name, unit, compute, (slot,), needs_duty=False, **traits)


def duty_quantity(name: str, unit: str | None, compute: Callable[[LoadCase], Computed], **traits: Any) -> Quantity:
    """Declare a quantity that depends on the application, and on no part."""
    return Quantity(name, unit, compute, (), **traits)


def load_quantity(name: str, unit: str, compute: Callable[[LoadCase], Computed], **traits: Any) -> Quantity:
    """Declare a quantity that rises when the axis carries more."""
    return Quantity(name, unit, compute, with_load=Trend.RISES, **traits)
