"""Where a motor meets a kit or a gearbox."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

HOLE_TOLERANCE_MM = 0.2
_NARROW_MISS = 0.05
# The pilot, and the side of the square of holes. Motors sold as NEMA 24 have the pattern of size 23.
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
    @property
    def code(self) -> str: ...
    @property
    def pilot_mm(self) -> float | None: ...
    @property
    def shaft_mm(self) -> float | None: ...
    @property
    def bolt_circle_mm(self) -> float | None: ...
    @property
    def hole_spacing_mm(self) -> float | None: ...


def bolt_circle_mm(part: Flanged) -> float | None:
    """As it is published, or through the corners of a square of holes."""
    return part.bolt_circle_mm or (part.hole_spacing_mm and part.hole_spacing_mm * math.sqrt(2))


def standards_of(part: Flanged) -> Iterator[str]:
    """The standard flanges with its pilot and holes."""
    spacing_mm = (bolt_circle_mm(part) or 0) / math.sqrt(2)
    for name, (pilot, spacing) in _NEMA_FLANGES_MM.items():
        if abs(pilot - (part.pilot_mm or 0)) <= 0.1 and abs(spacing - spacing_mm) <= 0.15:
            yield name


class NearMiss(NamedTuple):
    kits: list[str]
    kits_mm: float
    motors: list[str]
    motors_mm: float


def near_misses(kits: Iterable[Flanged], motors: Iterable[Flanged]) -> Iterator[NearMiss]:
    """Kits that none of the motors fits, though some have their pilot and shaft, and almost their bolt circle."""
    motors_by_centre = _by_centre_and_circle(motors)
    for centre, by_circle in _by_centre_and_circle(kits).items():
        offered = motors_by_centre.get(centre, {})
        for circle, codes in by_circle.items():
            nearest = min(offered, key=lambda each: abs(each - circle), default=math.inf)
            if HOLE_TOLERANCE_MM < abs(nearest - circle) <= _NARROW_MISS * circle:
                yield NearMiss(codes, circle, offered[nearest], nearest)


def _by_centre_and_circle(parts: Iterable[Flanged]) -> dict[object, dict[float, list[str]]]:
    found: dict[object, dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
    for part in parts:
        if circle := bolt_circle_mm(part):
            found[part.pilot_mm, part.shaft_mm][circle].append(part.code)
    return found
