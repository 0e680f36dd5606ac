"""The catalogue as the engine sees it: complete, immutable, and with no database behind it."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from selector.catalog.codes import code_key
from selector.catalog.columns import PART_TABLES, RECORDS, values_of
from selector.catalog.records import (
    Accessory,
    AnyPart,
    CurvePoint,
    Gearbox,
    Kit,
    Motor,
    Mounting,
    Plate,
    Reading,
    Record,
    Variant,
)
from selector.lazy import cached_property


class Curve(NamedTuple):
    points: tuple[tuple[float, float], ...]
    load_n: float
    source: str
    from_user: bool


@dataclass(frozen=True, eq=False, repr=False)
class Catalogue:
    axes: tuple[Variant, ...]
    kits: tuple[Kit, ...]
    mountings: tuple[Mounting, ...]
    plates: tuple[Plate, ...]
    accessories: tuple[Accessory, ...]
    motors: tuple[Motor, ...]
    gearboxes: tuple[Gearbox, ...]
    curves: tuple[CurvePoint, ...]
    readings: tuple[Reading, ...]

    @classmethod
    def of(cls, tables: Mapping[str, Iterable[Any]]) -> "Catalogue":
        return cls(**{name: tuple(tables.get(name, ())) for name in RECORDS})

    def tables(self) -> dict[str, tuple[Record, ...]]:
        return {name: getattr(self, name) for name in RECORDS}

    @cached_property
    def by_key(self) -> Mapping[str, AnyPart]:
        return {code_key(part.code): part for name in PART_TABLES for part in getattr(self, name)}

    @cached_property
    def fingerprint(self) -> str:
        rows = sorted(f"{name}{values_of(row)}" for name, rows in self.tables().items() for row in rows)
        return hashlib.sha256("\n".join(rows).encode()).hexdigest()[:12]

    def for_size(self, table: str, size: int) -> list[Any]:
        """The parts worth putting to the rules, so that work grows with the catalogue and not with its square."""
        return [*self._by_size.get((table, size), ()), *self._by_size.get((table, None), ())]

    @cached_property
    def _by_size(self) -> dict[tuple[str, int | None], list[AnyPart]]:
        index: dict[tuple[str, int | None], list[AnyPart]] = defaultdict(list)
        for name in PART_TABLES:
            for part in getattr(self, name):
                for size in (part.size,) if name == "axes" else getattr(part, "sizes", ()) or (None,):
                    index[name, size].append(part)
        return dict(index)

    def curves_for(self, part: str, name: str) -> list[Curve]:
        """One curve, or for deflection one for each load, lightest first."""
        return self._curves.get((part, name), [])

    @cached_property
    def _curves(self) -> dict[tuple[str, str], list[Curve]]:
        lines: dict[tuple[str, str, float], list[CurvePoint]] = defaultdict(list)
        for point in sorted(self.curves, key=lambda point: (point.load_n, point.x)):
            lines[point.part, point.curve, point.load_n].append(point)
        curves = defaultdict(list)
        for (part, name, load_n), points in lines.items():
            pairs = tuple((point.x, point.y) for point in points)
            curves[part, name].append(Curve(pairs, load_n, points[0].source, bool(points[0].edited)))
        return dict(curves)

    def readings_for(self, part: str) -> list[Reading]:
        return self._readings.get(part, [])

    @cached_property
    def _readings(self) -> dict[str, list[Reading]]:
        index = defaultdict(list)
        for reading in self.readings:
            index[reading.part].append(reading)
        return dict(index)
