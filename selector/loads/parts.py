"""The slots of a configuration, each with the part that fills it."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from selector.catalog.model.axes import Axis, Orderable
from selector.catalog.model.records import Accessory, Gearbox, Kit, Motor, Mounting, Plate
from selector.catalog.model.variants import Variant


class Parts(NamedTuple):
    """An axis and the parts that go with it. A slot that is not filled holds None."""

    axis: Axis
    kit: Kit | None = None
    gearbox: Gearbox | None = None
    motor: Motor | None = None
    mounting: Mounting | None = None
    plate: Plate | None = None
    holder: Accessory | None = None
    magnet: Accessory | None = None
    nut: Accessory | None = None
    ring: Accessory | None = None
    support: Axis | None = None
    """The undriven axis beside this one, in a gantry."""
    carried: Axis | None = None
    """The axis on this one's plate. It is here for the rules, and is ordered as a configuration of its own."""

    def with_part(self, slot: str, part: Any) -> "Parts":
        """Return a copy that has this part in this slot."""
        position = self._fields.index(slot)
        parts: list[Any] = [*self[:position], part, *self[position + 1 :]]
        return Parts(*parts)  # quicker than _replace

    @property
    def slots(self) -> tuple[str, ...]:
        """The names of the slots that are filled."""
        return tuple([slot for slot, part in zip(SLOTS, self, strict=True) if part is not None])


SLOTS = Parts._fields
DRIVE_SLOTS = ("kit", "gearbox", "motor")
STRUCTURAL_SLOTS = ("axis", "plate", "support")
"""The slots whose parts decide where a system's masses are, and so the lever arms of its loads."""
RECORD_IN_SLOT: dict[str, type[Any]] = {
    "axis": Variant, "kit": Kit, "gearbox": Gearbox, "motor": Motor, "mounting": Mounting, "plate": Plate,
    "holder": Accessory, "magnet": Accessory, "nut": Accessory, "ring": Accessory,
    "support": Variant, "carried": Variant,
}  # fmt: skip


def slot_of(part: Orderable) -> str:
    """Return the name of the slot that a part can fill. Every axis gives "axis", a support too."""
    if isinstance(part, Accessory):
        return part.kind
    return "axis" if isinstance(part, Axis) else type(part).__name__.lower()


def in_slot_order(slots: Iterable[str]) -> tuple[str, ...]:
    """Return these slot names once each, in the order of the fields of `Parts`."""
    wanted = set(slots)
    return tuple([slot for slot in SLOTS if slot in wanted])
