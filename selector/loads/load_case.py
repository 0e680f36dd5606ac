"""A load case: some parts under one duty, which is what every quantity of a rule is computed from."""

import math
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from selector.application.duty import Duty
from selector.catalog.model.catalogue import Catalogue
from selector.loads.applied_loads import AppliedLoads, LoadSource
from selector.loads.axis_loads import AxisLoads
from selector.loads.combinations import CombinationTable
from selector.loads.parts import Parts
from selector.mechanics.arrays import FloatArray, Floats, ObjectArray, object_array
from selector.mechanics.motion import Vector
from selector.runtime.lazy import cached_property

T = TypeVar("T")

Beam = Literal["span", "bridge", "cantilever", "moving_profile"]
"""How a profile is held: on supports, at both ends as a gantry's Y, at one end, or by its own fixed carriage."""


class Placement(NamedTuple):
    """An axis's place in a system, as far as the rules need to know it. The defaults describe a single axis."""

    role: str = ""
    """The role x, y or z, which is empty for a single axis."""
    beam: Beam | None = None
    base_acceleration_m_s2: Vector = (0, 0, 0)
    """How hard the axes beneath accelerate this one, along its own x, y and z."""
    y_profile_must_stand: bool = False
    stands_while_others_move: bool = False
    posture: str = "horizontal"
    """How the axis lies on its plate, named as if that plate were level."""
    carries_z: bool = False
    unstated_geometry: tuple[str, ...] = ()
    """The keys that were not stated, and for want of which its loads are also checked in a cautious geometry."""
    path_time_s: float | None = None
    allowed_time_s: float | None = None
    carried_forces_n: float = 0
    """The most that the `forces` on the axes above could pull along this one."""


class EvaluationContext(NamedTuple):
    """All that a rule may depend on besides the parts."""

    catalogue: Catalogue
    duty: Duty
    placement: Placement
    load_source: LoadSource | None
    """The loads on the axis, or None for an axis of a system until it is known what it carries."""


class LoadCase:
    """One configuration under a duty or, with a table, one axis in each of the table's combinations.

    With a table, a figure that depends on its parts is an array of shape (rows,). Without a context, only the parts'
    own figures can be asked for, and no loads.
    """

    def __init__(
        self, parts: Parts, context: EvaluationContext | None = None, table: CombinationTable | None = None
    ) -> None:
        self.parts = parts
        self.table = table
        self.axis = parts.axis
        self.variant = parts.axis.variant
        self.has_duty = context is not None
        if context is not None:
            self.context = context
            self.duty = context.duty
            self.placement = context.placement
        self._memo: dict[str, Any] = {}

    def memoized(self, name: str, compute: Callable[[], T]) -> T:
        """Compute a value once for this case, for the several quantities that need it."""
        if name not in self._memo:
            self._memo[name] = compute()
        value: T = self._memo[name]
        return value

    @property
    def beam(self) -> Beam | None:
        """The kind of beam that the profile is, apart from any span between supports, or None if it is no beam."""
        return self.placement.beam or ("moving_profile" if self.variant.family.moving == "profile" else None)

    @property
    def has_drive(self) -> bool:
        """Whether there is a shaft at which drive figures can be given."""
        return self.has("kit") or (self.variant.drive != "none" and not self.variant.family.has_kits)

    @property
    def applied_loads(self) -> AppliedLoads:
        """The point loads on this axis, and their sum. A system's axis has them only once it is stacked."""
        assert self.context.load_source is not None
        return self.context.load_source.applied_to(self.axis)

    @cached_property
    def loads(self) -> AxisLoads:
        """The loads on this axis's guide and drive, with their means, peaks and load factors."""
        return self.applied_loads.figures_for(self.axis)

    @cached_property
    def with_factored_payload(self) -> "LoadCase":
        """The same parts with the payload multiplied by the duty's `payload_factor`, and no further safety factor."""
        duty = self.duty.with_keys(safety_factor=None)
        context = self.context._replace(duty=duty, load_source=self.applied_loads.with_factored_payload)
        return LoadCase(self.parts, context, self.table)

    def with_parts(self, parts: Parts) -> "LoadCase":
        """Return one configuration of other parts in the same context."""
        return LoadCase(parts, self.context if self.has_duty else None)

    def varies(self, slot: str) -> bool:
        """Tell whether this slot is a column of the table, and so holds a different part from row to row."""
        return self.table is not None and slot in self.table.columns

    def has(self, slot: str) -> bool:
        """Tell whether this slot is filled, with one part or by the table."""
        return getattr(self.parts, slot) is not None or self.varies(slot)

    def map_part(self, slot: str, figure: Callable[[Any], float]) -> Floats:
        """Apply a function to the part in this slot, which may be None. If the slot varies, return one for each row."""
        if self.table is None or slot not in self.table.columns:
            return figure(getattr(self.parts, slot))
        parts, row_map = self.table.used_parts(slot)
        by_part: FloatArray = np.array([figure(part) for part in parts], float)
        return by_part[row_map]

    def map_part_to_objects(self, slot: str, value: Callable[[Any], T]) -> T | ObjectArray:
        """Do as `map_part` does, for a function that returns any kind of object."""
        if self.table is None or slot not in self.table.columns:
            return value(getattr(self.parts, slot))
        parts, row_map = self.table.used_parts(slot)
        return object_array([value(part) for part in parts])[row_map]

    def part_figure(self, slot: str, name: str, missing: float = math.nan) -> Floats:
        """Return a catalogue figure of the part in this slot, or `missing` where there is no such part or figure."""
        if self.table is None or slot not in self.table.columns:
            value: float | None = getattr(getattr(self.parts, slot), name, None)
            return missing if value is None else value
        return self.table.figures(slot, name, missing)
