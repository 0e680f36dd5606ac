"""Compares the flanges at which a motor is bolted to a kit or a gearbox."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

HOLE_TOLERANCE_MM = 0.2
"""The most by which two bolt circles may differ and still fit."""
_NEAR_MISS_SHARE = 0.05
_NEMA_PILOT_TOLERANCE_MM = 0.1
_NEMA_SPACING_TOLERANCE_MM = 0.15
# The pilot's diameter, and the side of the square of holes. Motors sold as NEMA 24 have the pattern of size 23.
_NEMA_FLANGES_MM = {
    "NEMA11": (22, 23),
    "NEMA14": (22, 26),
    "NEMA17": (22, 31),
    "NEMA23": (38.1, 47.14),
    "NEMA24": (38.1, 47.14),
    "NEMA34": (73.03, 69.6),
    "NEMA42": (55.52, 88.9),
}


class Flanged(Protocol):
    """A kit, motor or gearbox, seen as a motor flange. A dimension is None where it is not published."""

    @property
    def code(self) -> str:
        """Return the part's order code."""

    @property
    def pilot_mm(self) -> float | None:
        """Return the diameter of the spigot that centres the motor."""

    @property
    def shaft_mm(self) -> float | None:
        """Return the diameter of the motor's shaft."""

    @property
    def bolt_circle_mm(self) -> float | None:
        """Return the diameter of the circle through the bolt holes."""

    @property
    def hole_spacing_mm(self) -> float | None:
        """Return the side of the square that the four bolt holes form."""


def bolt_circle_mm(part: Flanged) -> float | None:
    """Return the bolt circle's diameter, as published or else from the square of holes. None if both are unknown."""
    return part.bolt_circle_mm or (part.hole_spacing_mm and part.hole_spacing_mm * math.sqrt(2))


def matching_nema_flanges(part: Flanged) -> Iterator[str]:
    """Yield the names of the NEMA flanges that have the part's pilot and holes, such as "NEMA23"."""
    pilot_mm = part.pilot_mm or 0
    spacing_mm = (bolt_circle_mm(part) or 0) / math.sqrt(2)
    for name, (nema_pilot_mm, nema_spacing_mm) in _NEMA_FLANGES_MM.items():
        pilot_fits = abs(nema_pilot_mm - pilot_mm) <= _NEMA_PILOT_TOLERANCE_MM
        holes_fit = abs(nema_spacing_mm - spacing_mm) <= _NEMA_SPACING_TOLERANCE_MM
        if pilot_fits and holes_fit:
            yield name


class NearMiss(NamedTuple):
    """The codes of kits and of motors that almost fit together, each with the diameter of their bolt circle."""

    kits: list[str]
    kits_mm: float
    motors: list[str]
    motors_mm: float


def near_misses(kits: Iterable[Flanged], motors: Iterable[Flanged]) -> Iterator[NearMiss]:
    """Yield the kits that no motor fits, though some have their pilot and shaft, and a bolt circle within 5 %."""
    motor_groups = _group_by_flange(motors)
    for pilot_and_shaft, kits_by_circle in _group_by_flange(kits).items():
        motors_by_circle = motor_groups.get(pilot_and_shaft, {})
        for kit_circle, kit_codes in kits_by_circle.items():
            motor_circle = min(motors_by_circle, key=lambda circle: abs(circle - kit_circle), default=math.inf)
            if HOLE_TOLERANCE_MM < abs(motor_circle - kit_circle) <= _NEAR_MISS_SHARE * kit_circle:
                yield NearMiss(kit_codes, kit_circle, motors_by_circle[motor_circle], motor_circle)


_FlangeGroups = dict[tuple[float | None, float | None], dict[float, list[str]]]


def _group_by_flange(parts: Iterable[Flanged]) -> _FlangeGroups:
    """Group the parts' codes by (pilot, shaft) and then by bolt circle, leaving out parts whose holes are unknown."""
    groups: _FlangeGroups = defaultdict(lambda: defaultdict(list))
    for part in parts:
        if circle_mm := bolt_circle_mm(part):
            groups[part.pilot_mm, part.shaft_mm][circle_mm].append(part.code)
    return groups
