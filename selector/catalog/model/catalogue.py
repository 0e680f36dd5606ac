"""The catalogue as the engine sees it: a complete snapshot that never changes and needs no database."""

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
    AnyPart,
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
from selector.catalog.model.strokes import expand_stock_strokes
from selector.catalog.model.variants import Variant
from selector.runtime.lazy import cached_property

_FINGERPRINT_LENGTH = 12


@dataclass(frozen=True)
class Curve:
    """One line of a maker's graph. `CURVE_UNITS` has the units of its points."""

    points: tuple[tuple[float, float], ...]
    """The points (x, y), in rising order of x."""
    load_n: float
    """The load that a deflection curve was drawn for. It is 0 for other curves."""
    source: str
    from_user: bool
    """Whether the user imported the curve as a row of their own."""


@dataclass(eq=False, repr=False)
class Catalogue:
    """All families and rows, with the user's corrections applied, and indexes into them."""

    families: Mapping[str, Family]
    """The families, by series."""
    axes: tuple[Variant, ...]
    kits: tuple[Kit, ...]
    mountings: tuple[Mounting, ...]
    plates: tuple[Plate, ...]
    accessories: tuple[Accessory, ...]
    motors: tuple[Motor, ...]
    """The motors that an application's `any` stands for."""
    gearboxes: tuple[Gearbox, ...]
    """The gearboxes that an application's `any` stands for."""
    curves: tuple[CurvePoint, ...]
    readings: tuple[Reading, ...]
    strokes: tuple[StockStrokes, ...]
    drives_by_code_only: tuple[Motor | Gearbox, ...] = ()
    """The bundled motors and gearboxes, if the user has any of their own. They can then be chosen only by code."""

    @classmethod
    def from_tables(
        cls,
        families: Mapping[str, Family],
        tables: Mapping[str, Iterable[Any]],
        drives_by_code_only: Iterable[Any] = (),
    ) -> "Catalogue":
        """Build a catalogue from rows by table name, and give each axis its stock strokes. A table may be absent."""
        rows = {name: tuple(tables.get(name, ())) for name in RECORDS}
        rows["axes"] = _attach_stock_strokes(rows["axes"], rows["strokes"])
        return cls(dict(families), **rows, drives_by_code_only=tuple(drives_by_code_only))

    def tables(self) -> dict[str, tuple[Record, ...]]:
        """Return all rows, by table name."""
        return {name: getattr(self, name) for name in RECORDS}

    def __post_init__(self) -> None:
        """Index the parts by code, series and size, and the curves and readings by part."""
        parts = [part for name in PART_TABLES for part in getattr(self, name)]
        self.codes = CodeBook(self.families.values(), [*parts, *self.drives_by_code_only])
        self._parts_by_size = _index_by_size(parts)
        self._curves = _group_into_curves(self.curves)
        self.curve_names = {name for _, name in self._curves}
        self._readings = defaultdict(list)
        for reading in self.readings:
            self._readings[reading.part].append(reading)

    @cached_property
    def fingerprint(self) -> str:
        """Return a short hash of all rows and family files, by which a report identifies the data that it used."""
        lines = sorted(f"{name}{values_of(row)}" for name, rows in self.tables().items() for row in rows)
        lines += [family.definition + family.rules for family in self.families.values()]
        return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:_FINGERPRINT_LENGTH]

    def parts_made_for(self, table: str, variant: Variant) -> list[Any]:
        """Return the parts of a table, such as "kits", that are made for the variant's series and size.

        Only these need to be checked against the rules, so work grows with the catalogue and not with its square.
        A part that names no size suits all sizes, and one that names no series suits the bundled families.
        """
        return [
            part
            for size in (variant.size, None)
            for series in ((variant.series, None) if variant.family.bundled else (variant.series,))
            for part in self._parts_by_size.get((table, series, size), ())
        ]

    def families_for(self, role: str) -> list[Family]:
        """Return the families that can be the "x", "y" or "z" axis of a system, or all families if `role` is empty."""
        return [family for family in self.families.values() if not role or role in family.places]

    def curves_for(self, part: str, name: str) -> list[Curve]:
        """Return the named curves of the part with this code: at most one, or for deflection one for each load.

        Deflection curves come in the order of their loads, lightest first.
        """
        return self._curves.get((part, name), [])

    def readings_for(self, part: str) -> list[Reading]:
        """Return the differing values that other editions of the datasheet print for the part with this code."""
        return self._readings.get(part, [])


def _attach_stock_strokes(variants: Iterable[Variant], strokes: Iterable[StockStrokes]) -> tuple[Variant, ...]:
    """Return the variants, with `stock` filled in for those that have rows in the table of strokes."""
    rows_by_code = defaultdict(list)
    for row in strokes:
        rows_by_code[row.part].append(row)
    completed = []
    for variant in variants:
        rows = rows_by_code.get(variant.code)
        completed.append(replace(variant, stock=expand_stock_strokes(variant, rows)) if rows else variant)
    return tuple(completed)


def _index_by_size(parts: Iterable[AnyPart]) -> dict[tuple[str, str | None, int | None], list[AnyPart]]:
    """Group parts by (table, series, size), with None for a series or size that a part leaves open.

    Motors and gearboxes have neither, and are left out.
    """
    index: dict[tuple[str, str | None, int | None], list[AnyPart]] = defaultdict(list)
    for part in parts:
        if isinstance(part, Variant):
            index["axes", part.series, part.size].append(part)
        elif isinstance(part, SizedPart):
            for size in part.sizes or (None,):
                index[TABLE_OF[type(part)], part.series, size].append(part)
    return index


def _group_into_curves(points: Iterable[CurvePoint]) -> dict[tuple[str, str], list[Curve]]:
    """Join points into curves, and return them by (part's code, curve's name), lightest load first."""
    points_by_line: dict[tuple[str, str, float], list[CurvePoint]] = defaultdict(list)
    for point in sorted(points, key=lambda point: (point.load_n, point.x)):
        points_by_line[point.part, point.curve, point.load_n].append(point)
    curves = defaultdict(list)
    for (part, name, load_n), line in points_by_line.items():
        pairs = tuple((point.x, point.y) for point in line)
        curves[part, name].append(Curve(pairs, load_n, line[0].source, from_user=bool(line[0].edited)))
    return curves
