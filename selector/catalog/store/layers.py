"""The store's contents in memory, as layers of rows by their origin.

There is a layer for the bundled data, one for each imported family, and one for the user's own rows. The catalogue is
the user's layer laid over all the others.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.code_patterns import code_key
from selector.catalog.model.columns import PART_TABLES, RECORDS, TABLE_OF, row_key, values_of
from selector.catalog.model.families import Family
from selector.catalog.model.records import CurvePoint, DrivePart
from selector.catalog.model.rows import PartRecord, Record
from selector.catalog.model.variants import Variant
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import key_form

BUNDLED = "bundled"
USER = "user"

Layer = dict[str, dict[str, list[Record]]]
"""The rows of one origin, by table name and then by `row_key`."""


def empty_layer() -> Layer:
    """Return a layer that has every table and no rows."""
    return {table: {} for table in RECORDS}


def table_rows(layer: Layer, table: str) -> list[Record]:
    """Return all of a layer's rows in one table, as a flat list."""
    return [row for rows in layer[table].values() for row in rows]


def layer_tables(layer: Layer) -> dict[str, list[Record]]:
    """Return all of a layer's rows, as a flat list for each table name."""
    return {table: table_rows(layer, table) for table in layer}


def family_rows(catalogue: Catalogue, family: Family, family_layer: Layer) -> dict[str, list[Record]]:
    """Return the catalogue's rows that belong to a family, by table, with the user's corrections and additions."""
    # The codes and belt profiles that only this family's rows refer to.
    names: set[str | None] = {
        part.code for part in catalogue.codes.by_key.values() if getattr(part, "series", None) == family.series
    }
    own_belts = {variant.belt for variant in catalogue.axes if variant.family is family}
    other_belts = {variant.belt for variant in catalogue.axes if variant.family is not family}
    names |= own_belts - other_belts
    if not family.bundled:  # its folder may also hold parts that name no series, such as motors
        names |= {code for table in PART_TABLES for code in family_layer[table]}
        names |= {point.part for point in table_rows(family_layer, "curves") if isinstance(point, CurvePoint)}
    rows_by_table = {}
    for table, rows in catalogue.tables().items():
        column = "code" if table in PART_TABLES else "part"
        rows_by_table[table] = [row for row in rows if getattr(row, column) in names]
    return rows_by_table


def find_family(catalogue: Catalogue, name: str) -> Family:
    """Return the family with this series or alias, in any case. Raise InputError if there is none."""
    for family in catalogue.families.values():
        if key_form(name) in map(key_form, (family.series, *family.aliases)):
            return family
    raise InputError(Message("admin_family.not_one_of", name=name, known=list(catalogue.families)), field="series")


def family_origin(family: Family) -> str:
    """Return the name of the layer that holds a family's rows, as the database's column `origin` has it."""
    return BUNDLED if family.bundled else f"family {family.series}"


@dataclass
class StoreContents:
    """All families and catalogue rows of a database, in a form that an import can change."""

    families: dict[str, Family] = field(default_factory=dict)
    """The families, by series."""
    layers: dict[str, Layer] = field(default_factory=lambda: defaultdict(empty_layer))
    """The layers, by origin."""
    bundled_drives: list[DrivePart] = field(default_factory=list)
    """The bundled motors and gearboxes. They are in no layer, since a user's row with their code is another part."""

    def add(self, origin: str, row: Record) -> None:
        """Add a row to the layer of this origin, or to `bundled_drives` if it is a bundled motor or gearbox."""
        if origin == BUNDLED and isinstance(row, DrivePart):
            self.bundled_drives.append(replace(row, is_bundled=True))
        else:
            table = self.layers[origin][TABLE_OF[type(row)]]
            table.setdefault(row_key(row), []).append(row)

    def base_layer(self) -> Layer:
        """Merge the bundled and imported families' rows into one layer, without the user's own rows."""
        merged = empty_layer()
        for origin, layer in self.layers.items():
            if origin != USER:
                for table in RECORDS:
                    merged[table].update(layer[table])
        return merged

    def catalogue(self) -> Catalogue:
        """Build the catalogue, in which the user's rows replace others with the same key."""
        bundled_first = sorted(self.families.values(), key=lambda family: (not family.bundled, family.series))
        families = {family.series: family for family in bundled_first}
        tables = self._overlay_user_rows()
        drives = self._unreplaced_bundled_drives(tables)
        if tables["motors"] or tables["gearboxes"]:
            return Catalogue.from_tables(families, tables, drives_by_code_only=drives)
        for drive in drives:
            tables[TABLE_OF[type(drive)]].append(drive)
        return Catalogue.from_tables(families, tables)

    def _overlay_user_rows(self) -> dict[str, list[Record]]:
        """Return each table's rows in the order of their keys, with the user's rows in place of those they correct."""
        base = self.base_layer()
        user = self.layers[USER]
        tables: dict[str, list[Record]] = {table: [] for table in RECORDS}
        for table in RECORDS:
            for key, rows in sorted((base[table] | user[table]).items()):
                if key in user[table]:
                    tables[table] += [self._mark_edited_fields(row, base[table].get(key)) for row in rows]
                else:
                    tables[table] += rows
        return tables

    def _unreplaced_bundled_drives(self, tables: Mapping[str, list[Record]]) -> list[DrivePart]:
        """Return the bundled motors and gearboxes whose codes no part in these tables has."""
        taken = {code_key(row_key(row)) for table in PART_TABLES for row in tables[table]}
        return [drive for drive in self.bundled_drives if code_key(drive.code) not in taken]

    def _mark_edited_fields(self, row: Record, replaced: list[Record] | None) -> Record:
        """Return a user's row with `edited` set to the fields that differ from the part it replaces, or else to all."""
        original = values_of(replaced[0]) if replaced and isinstance(row, PartRecord) else {}
        edited = frozenset(name for name, _ in values_of(row).items() - original.items())
        if isinstance(row, Variant):  # its family may have been imported again since the row was read
            return replace(row, edited=edited, family=self.families[row.series])
        return replace(row, edited=edited)
