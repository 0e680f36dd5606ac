"""The catalogue's tables and their columns, derived from the record classes for the database, CSV files and rules."""

from dataclasses import MISSING, Field, fields
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from selector.catalog.model import records
from selector.catalog.model.rows import PartRecord, Record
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
"""The class of each table's rows, by table name."""
TABLE_OF = {record: name for name, record in RECORDS.items()}
"""The name of each table, by the class of its rows."""
PART_TABLES = tuple(name for name, record in RECORDS.items() if issubclass(record, PartRecord))
"""The names of the tables whose rows have order codes."""

# The first suffix that fits counts, so longer ones come first.
_UNIT_BY_SUFFIX = {
    "_kgmm2_mm": "kg·mm²/mm", "_kgmm2": "kg·mm²", "_kg_m": "kg/m", "_m_s2": "m/s²", "_m_s": "m/s", "_mm4": "mm⁴",
    "_per_mm": "1/mm", "_mm": "mm", "_kg": "kg", "_nm": "Nm", "_n": "N", "_rpm": "rpm", "_c": "°C", "_w": "W",
    "_s": "s",
}  # fmt: skip


class Column(NamedTuple):
    """One column of a catalogue table."""

    name: str
    type: type
    """The type of its values: str, int, float, bool, or tuple for a list of whole numbers."""
    choices: tuple[str, ...]
    """The only words that the column may hold. It is empty if there is no such list."""
    required: bool
    nullable: bool

    @property
    def _unit_suffix(self) -> str:
        """Return the ending of the name that gives the unit, such as "_mm", or "" if there is none."""
        return next((suffix for suffix in _UNIT_BY_SUFFIX if self.name.endswith(suffix)), "")

    @property
    def unit(self) -> str:
        """Return the unit as it is printed, such as "m/s²", or "" if the column has none."""
        return _UNIT_BY_SUFFIX.get(self._unit_suffix, "")

    @property
    def stem(self) -> str:
        """Return the name without its unit, such as "max_speed" for "max_speed_m_s"."""
        return self.name.removesuffix(self._unit_suffix)

    @property
    def label(self) -> str:
        """Return the name for display, without its unit and with spaces for underscores."""
        return self.stem.replace("_", " ")


def _derive_columns(record: type[Record]) -> dict[str, Column]:
    """List a record's columns in the order of an export: the figures, the source, and then any newer columns."""
    stored = [field for field in fields(record) if field.metadata.get("stored", True)]
    stored.sort(key=lambda field: (field.metadata.get("after_source", False), field.name == "source"))
    return {field.name: _column_for_field(field) for field in stored}


def _column_for_field(field: Field[Any]) -> Column:
    """Describe a field of a record class as a column."""
    value_type, choices = _type_and_choices(field.type)
    return Column(field.name, value_type, choices, required=field.default is MISSING, nullable=field.default is None)


def _type_and_choices(annotation: Any) -> tuple[type, tuple[str, ...]]:
    """Strip `Annotated` and `| None` from an annotation, and return the plain type with a `Literal`'s choices."""
    origin = get_origin(annotation)
    if origin is Literal:
        return str, get_args(annotation)
    if origin is tuple:
        return tuple, ()
    if origin is Annotated or type(None) in get_args(annotation):
        return _type_and_choices(get_args(annotation)[0])
    return annotation, ()


_COLUMNS = {record: _derive_columns(record) for record in RECORDS.values()}


def columns(record: type[Record]) -> dict[str, Column]:
    """Return the stored columns of a record class by name, in the order of an export."""
    return _COLUMNS[record]


def values_of(row: Record) -> dict[str, Any]:
    """Return a row's stored values by column name, in the order of an export."""
    return {name: getattr(row, name) for name in _COLUMNS[type(row)]}


def row_key(row: Record) -> str:
    """Return the key by which a user's rows replace others in their table. A part's key is its code.

    All points of a curve share one key, so a curve is replaced whole. The same holds for an axis's stock strokes.
    """
    if isinstance(row, records.CurvePoint):
        return f"{row.part} {row.curve}"
    if isinstance(row, records.Reading):
        return f"{row.part} {row.field} {row.editions}"
    if isinstance(row, records.StockStrokes):
        return row.part
    assert isinstance(row, PartRecord)
    return row.code
