"""Some parts under one duty: what a quantity is computed from."""

import math
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from selector.application.duty import Duty
from selector.catalog.model.catalogue import Catalogue
from selector.loads.axis_loads import AxisLoads
from selector.loads.builds import Builds
from selector.loads.burdens import Burden, LoneBurdens
from selector.loads.parts import Parts
from selector.mechanics.motion import Vector
from selector.mechanics.numbers import Numbers
from selector.runtime.lazy import cached_property

T = TypeVar("T")


class Place(NamedTuple):
    """Where an axis stands in a system."""

    role: str = ""
    """Empty for an axis by itself."""
    beam: Literal["cantilever", "bridge", "moving_profile"] | None = None
    shaking_m_s2: Vector = (0, 0, 0)
    """What the axes beneath accelerate this one by, along its own x, y and z."""
    y_profile_must_stand: bool = False
    stands_while_others_move: bool = False
    posture: str = "horizontal"
    """How it lies on its plate."""
    carries_z: bool = False
    doubts: tuple[str, ...] = ()
    """The keys that would settle its loads."""
    path_time_s: float | None = None
    allowed_time_s: float | None = None
    carried_forces_n: float = 0
    """The most that the `forces` on the axes above could pull along this one."""


class Situation(NamedTuple):
    catalogue: Catalogue
    duty: Duty
    place: Place
    burdens: Burden | LoneBurdens | None
    """None for an axis of a system, until it is known what it carries."""


class LoadCase:
    """One configuration or, with builds, one axis in each of them. Its figures are then arrays.

    Without a situation, only what the parts are can be asked, not what they bear.
    """

    def __init__(self, parts: Parts, situation: Situation | None = None, builds: Builds | None = None) -> None:
        self.parts, self._situation, self.builds = parts, situation, builds
        self.axis, self.variant = parts.axis, parts.axis.variant

    @property
    def situation(self) -> Situation:
        assert self._situation is not None
        return self._situation

    @property
    def has_duty(self) -> bool:
        return self._situation is not None

    @property
    def duty(self) -> Duty:
        return self.situation.duty

    @property
    def beam(self) -> str | None:
        """What kind of beam the profile is, apart from any span between supports."""
        return self.situation.place.beam or ("moving_profile" if self.variant.family.moving == "profile" else None)

    @property
    def has_drive(self) -> bool:
        """Whether there is a shaft at which drive figures can be given."""
        return self.has("kit") or (self.variant.drive != "none" and not self.variant.family.has_kits)

    @property
    def burden(self) -> Burden:
        assert self.situation.burdens is not None
        return self.situation.burdens.on(self.axis)

    @cached_property
    def loads(self) -> AxisLoads:
        return self.burden.loads_on(self.axis)

    @cached_property
    def with_factored_payload(self) -> "LoadCase":
        """The same parts with the payload multiplied by the duty's `payload_factor`, and no further safety factor."""
        duty = self.duty._replace(application=self.duty.application.model_copy(update={"safety_factor": None}))
        situation = self.situation._replace(duty=duty, burdens=self.burden.with_factored_payload)
        return LoadCase(self.parts, situation, self.builds)

    @cached_property
    def shafts(self) -> dict[str, Any]:
        """Those of its drive train that have been worked out."""
        return {}

    def varies(self, slot: str) -> bool:
        return self.builds is not None and slot in self.builds.columns

    def has(self, slot: str) -> bool:
        return getattr(self.parts, slot) is not None or self.varies(slot)

    def of_each(self, slot: str, value: Callable[[Any], Any], column: Callable[[list[Any]], Any] = np.array) -> Any:
        """Of the part in this slot. Where that varies, `column` makes the parts' values into what a row can index."""
        if self.builds is None or slot not in self.builds.columns:
            return value(getattr(self.parts, slot))
        return column([value(part) for part in self.builds.parts[slot]])[self.builds.columns[slot]]

    def figure(self, slot: str, name: str, missing: float = math.nan) -> Numbers:
        """One of the catalogue's."""

        def stated(part: object) -> Any:
            value = getattr(part, name, None)
            return missing if value is None else value

        if self.builds is None or slot not in self.builds.columns:
            return stated(getattr(self.parts, slot))
        return self.builds.kept((slot, name, missing), lambda: self.of_each(slot, stated))
