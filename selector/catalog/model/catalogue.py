"""The catalogue as the engine sees it: complete, never changed, and with no database behind it."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from selector.catalog.model.codes import CodeBook
from selector.catalog.model.columns import PART_TABLES, RECORDS, TABLE_OF, values_of
from selector.catalog.model.families import Family
from selector.catalog.model.records import (
    Accessory,
    CurvePoint,
    Gearbox,
    Kit,
    Motor,
    Mounting,
    Plate,
    Reading,
    SizedPart,
    StockStrokes,
)
from selector.catalog.model.rows import Record
from selector.catalog.model.strokes import stock_of
from selector.catalog.model.variants import Variant
from selector.runtime.lazy import cached_property


@dataclass(frozen=True)
class Curve:
    points: tuple[tuple[float, float], ...]
    load_n: float
    source: str
    from_user: bool


@dataclass(eq=False, repr=False)
class Catalogue:
    families: Mapping[str, Family]
    """By series."""
    axes: tuple[Variant, ...]
    kits: tuple[Kit, ...]
    mountings: tuple[Mounting, ...]
    plates: tuple[Plate, ...]
    accessories: tuple[Accessory, ...]
    motors: tuple[Motor, ...]
    gearboxes: tuple[Gearbox, ...]
    """Like the motors, those that `any` stands for."""
    curves: tuple[CurvePoint, ...]
    readings: tuple[Reading, ...]
    strokes: tuple[StockStrokes, ...]
    only_by_name: tuple[Motor | Gearbox, ...] = ()
    """The bundled drives, once the user has any of their own."""

    @classmethod
    def of(
        cls, families: Mapping[str, Family], tables: Mapping[str, Iterable[Any]], only_by_name: Iterable[Any] = ()
    ) -> "Catalogue":
        rows = {name: tuple(tables.get(name, ())) for name in RECORDS}
        strokes = defaultdict(list)
        for row in rows["strokes"]:
            strokes[row.part].append(row)
        rows["axes"] = tuple(
            replace(each, stock=stock_of(each, strokes[each.code])) if each.code in strokes else each
            for each in rows["axes"]
        )
        return cls(dict(families), **rows, only_by_name=tuple(only_by_name))

    def tables(self) -> dict[str, tuple[Record, ...]]:
        return {name: getattr(self, name) for name in RECORDS}

    def __post_init__(self) -> None:
        parts = [part for name in PART_TABLES for part in getattr(self, name)]
        self.codes = CodeBook(self.families.values(), [*parts, *self.only_by_name])
        self._made_for: dict[tuple[str, str | None, int | None], list[Any]] = defaultdict(list)
        for part in parts:
            if isinstance(part, Variant | SizedPart):
                for size in (part.size,) if isinstance(part, Variant) else part.sizes or (None,):
                    self._made_for[TABLE_OF[type(part)], part.series, size].append(part)
        self._curves = _as_curves(self.curves)
        self.curve_names = {name for _, name in self._curves}
        self._readings = defaultdict(list)
        for reading in self.readings:
            self._readings[reading.part].append(reading)

    @cached_property
    def fingerprint(self) -> str:
        rows = sorted(f"{name}{values_of(row)}" for name, rows in self.tables().items() for row in rows)
        rows += [family.definition + family.rules for family in self.families.values()]
        return hashlib.sha256("\n".join(rows).encode()).hexdigest()[:12]

    def made_for(self, table: str, variant: Variant) -> list[Any]:
        """The parts worth putting to the rules, so that work grows with the catalogue and not with its square."""
        return [
            part
            for size in (variant.size, None)
            for series in ((variant.series, None) if variant.family.bundled else (variant.series,))
            for part in self._made_for.get((table, series, size), ())
        ]

    def families_for(self, role: str) -> list[Family]:
        """Those that can take a place in a system. With no role, all."""
        return [family for family in self.families.values() if not role or role in family.places]

    def curves_for(self, part: str, name: str) -> list[Curve]:
        """One curve, or for deflection one for each load, lightest first."""
        return self._curves.get((part, name), [])

    def readings_for(self, part: str) -> list[Reading]:
        return self._readings.get(part, [])


def _as_curves(points: Iterable[CurvePoint]) -> dict[tuple[str, str], list[Curve]]:
    lines: dict[tuple[str, str, float], list[CurvePoint]] = defaultdict(list)
    for point in sorted(points, key=lambda point: (point.load_n, point.x)):
        lines[point.part, point.curve, point.load_n].append(point)
    curves = defaultdict(list)
    for (part, name, load_n), line in lines.items():
        pairs = tuple((point.x, point.y) for point in line)
        curves[part, name].append(Curve(pairs, load_n, line[0].source, bool(line[0].edited)))
    return curves
