"""Some parts under one duty: what a quantity is computed from."""

from typing import Any

from selector.application.duty import Duty
from selector.catalog.records import Kit, Motor
from selector.catalog.snapshot import Catalogue
from selector.loads.axis_loads import AxisLoads, Burden, Place, applied_loads, axis_loads
from selector.loads.drive_train import Drive, Torques, kit_drive, kit_losses, kit_torques, motor_drive
from selector.loads.parts import Parts
from selector.mechanics import drive
from selector.mechanics.loads import Wrench


class Situation:
    """A duty, and for an axis of a system its place and burden. It keeps the loads that it has worked out."""

    __slots__ = ("applied", "burden", "catalogue", "duty", "known", "place")

    def __init__(
        self, catalogue: Catalogue, duty: Duty, place: Place, burden: Burden | None, applied: list[Wrench] | None = None
    ) -> None:
        self.catalogue, self.duty, self.place, self.burden = catalogue, duty, place, burden
        self.applied = applied or applied_loads(duty)
        self.known: dict[object, Any] = {}


class LoadCase:
    """Without a situation, only what the parts are can be asked, not what they bear."""

    __slots__ = ("_situation", "axis", "least_margin", "parts", "variant")

    def __init__(self, parts: Parts, situation: Situation | None = None) -> None:
        self.parts, self._situation = parts, situation
        self.axis, self.variant = parts.axis, parts.axis.variant
        self.least_margin = (situation.duty.application.min_margin or 0) / 100 if situation else 0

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
        return self.parts.kit is not None or (self.variant.drive != "none" and not self.variant.family.has_kits)

    @property
    def kit(self) -> Kit:
        assert self.parts.kit is not None
        return self.parts.kit

    @property
    def motor(self) -> Motor:
        assert self.parts.motor is not None
        return self.parts.motor

    @property
    def rpm(self) -> float:
        """Of the axis's shaft, at the highest speed."""
        radius_m = self.variant.radius_m
        return drive.rpm(speed_m_s=self.duty.cycle.speed_m_s, radius_m=radius_m) if radius_m else 0

    @property
    def loads(self) -> AxisLoads:
        situation = self.situation
        found: AxisLoads | None = situation.known.get(self.axis)
        if found is None:
            burden = situation.burden
            found = burden.loads_on(self.axis) if burden else axis_loads(self.axis, situation.duty, situation.applied)
            situation.known[self.axis] = found
        return found

    @property
    def torques(self) -> Torques:
        situation, kit = self.situation, self.parts.kit
        found: Torques | None = situation.known.get(key := (self.axis, kit_losses(self.axis, kit)))
        if found is None:
            found = situation.known[key] = kit_torques(self.axis, kit, situation.duty, self.loads)
        return found

    @property
    def drive(self) -> Drive:
        situation, kit = self.situation, self.parts.kit
        found: Drive | None = situation.known.get(key := (self.axis, kit))
        if found is None:
            found = situation.known[key] = kit_drive(self.axis, kit, situation.duty, self.loads, self.torques)
        return found

    @property
    def motor_drive(self) -> Drive:
        situation, axis, kit, gearbox, motor = self.situation, self.axis, self.parts.kit, self.parts.gearbox, self.motor
        found: Drive | None = situation.known.get(key := (axis, kit, gearbox, motor))
        if found is None:
            found = situation.known[key] = motor_drive(self.parts, motor, situation.duty, self.loads, self.drive)
        return found
