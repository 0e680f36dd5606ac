"""The catalogue's tables, described once for the database, the CSV files and the rules."""

from dataclasses import MISSING, fields
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from selector.catalog.model import records
from selector.catalog.model.rows import Part, Record
from selector.catalog.model.variants import Variant

RECORDS: dict[str, type[Record]] = {
    "axes": Variant,
    "kits": records.Kit,
    "mountings": records.Mounting,
    "plates": records.Plate,
    "accessories": records.Accessory,
    "motors": records.Motor,
    "gearboxes": records.Gearbox,
    "curves": records.CurvePoint,
    "readings": records.Reading,
    "strokes": records.StockStrokes,
}
TABLE_OF = {record: name for name, record in RECORDS.items()}
PART_TABLES = tuple(name for name, record in RECORDS.items() if issubclass(record, Part))

# Longer endings first.
_UNITS = {
    "_kgmm2_mm": "kg·mm²/mm", "_kgmm2": "kg·mm²", "_kg_m": "kg/m", "_m_s2": "m/s²", "_m_s": "m/s", "_mm4": "mm⁴",
    "_per_mm": "1/mm", "_mm": "mm", "_kg": "kg", "_nm": "Nm", "_n": "N", "_rpm": "rpm", "_c": "°C", "_w": "W",
    "_s": "s",
}  # fmt: skip


class Column(NamedTuple):
    name: str
    type: type
    """str, int, float, bool, or tuple for a list of whole numbers."""
    choices: tuple[str, ...]
    required: bool
    nullable: bool

    @property
    def _ending(self) -> str:
        return next((ending for ending in _UNITS if self.name.endswith(ending)), "")

    @property
    def unit(self) -> str:
        return _UNITS.get(self._ending, "")

    @property
    def stem(self) -> str:
        return self.name.removesuffix(self._ending)

    @property
    def label(self) -> str:
        return self.stem.replace("_", " ")


def _columns(record: type[Record]) -> dict[str, Column]:
    """List a record's columns in the order of an export: the figures, the source, and then any newer columns."""
    stored = [field for field in fields(record) if field.metadata.get("stored", True)]
    stored.sort(key=lambda field: (field.metadata.get("after_source", False), field.name == "source"))
    return {
        field.name: Column(field.name, *_plain_type(field.type), field.default is MISSING, field.default is None)
        for field in stored
    }


def _plain_type(annotation: Any) -> tuple[type, tuple[str, ...]]:
    origin = get_origin(annotation)
    if origin is Literal:
        return str, get_args(annotation)
    if origin is tuple:
        return tuple, ()
    if origin is Annotated or type(None) in get_args(annotation):
        return _plain_type(get_args(annotation)[0])
    return annotation, ()


_COLUMNS = {record: _columns(record) for record in RECORDS.values()}


def columns(record: type[Record]) -> dict[str, Column]:
    return _COLUMNS[record]


def values_of(row: Record) -> dict[str, Any]:
    return {name: getattr(row, name) for name in _COLUMNS[type(row)]}


def key_of(row: Record) -> str:
    """What a user's row replaces. A curve is replaced whole, and so are an axis's strokes."""
    if isinstance(row, records.CurvePoint):
        return f"{row.part} {row.curve}"
    if isinstance(row, records.Reading):
        return f"{row.part} {row.field} {row.editions}"
    if isinstance(row, records.StockStrokes):
        return row.part
    assert isinstance(row, Part)
    return row.code
