"""What the store holds: families, and rows in layers by where they came from."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.code_patterns import code_key
from selector.catalog.model.columns import PART_TABLES, RECORDS, TABLE_OF, key_of, values_of
from selector.catalog.model.families import Family
from selector.catalog.model.records import CurvePoint, DrivePart
from selector.catalog.model.rows import Part, Record
from selector.catalog.model.variants import Variant
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import key_form

BUNDLED, USER = "bundled", "user"

Layer = dict[str, dict[str, list[Record]]]
"""The rows of one origin, by table and key."""


def empty_layer() -> Layer:
    return {name: {} for name in RECORDS}


def rows_in(layer: Layer, table: str) -> list[Record]:
    return [row for rows in layer[table].values() for row in rows]


def rows_of_family(catalogue: Catalogue, family: Family, layer: Layer) -> dict[str, list[Record]]:
    """With the user's corrections and additions. `layer` is where the family's own rows are."""
    parts = [part for part in catalogue.codes.by_key.values() if getattr(part, "series", None) == family.series]
    belts = {each.belt for each in catalogue.axes if each.family is family} - {
        each.belt for each in catalogue.axes if each.family is not family
    }
    owners = {part.code for part in parts} | belts
    if not family.bundled:  # such as its motors, which name no series
        owners |= {key for table in PART_TABLES for key in layer[table]}
        owners |= {point.part for point in rows_in(layer, "curves") if isinstance(point, CurvePoint)}
    return {
        name: [row for row in rows if getattr(row, "code" if name in PART_TABLES else "part") in owners]
        for name, rows in catalogue.tables().items()
    }


def family_named(catalogue: Catalogue, name: str) -> Family:
    for family in catalogue.families.values():
        if key_form(name) in map(key_form, (family.series, *family.aliases)):
            return family
    raise InputError(Message("admin_family.not_one_of", name=name, known=list(catalogue.families)), field="series")


def origin_of(family: Family) -> str:
    return BUNDLED if family.bundled else f"family {family.series}"


@dataclass
class Contents:
    families: dict[str, Family] = field(default_factory=dict)
    layers: dict[str, Layer] = field(default_factory=lambda: defaultdict(empty_layer))
    bundled_drives: list[DrivePart] = field(default_factory=list)
    """In no layer, since a row with the same code corrects none of them, and is a part of its own."""

    def add(self, origin: str, row: Record) -> None:
        if origin == BUNDLED and isinstance(row, DrivePart):
            self.bundled_drives.append(replace(row, is_bundled=True))
        else:
            self.layers[origin][TABLE_OF[type(row)]].setdefault(key_of(row), []).append(row)

    def base(self) -> Layer:
        """The rows of the families, without the user's own."""
        layers = [layer for origin, layer in self.layers.items() if origin != USER]
        return {name: {key: rows for layer in layers for key, rows in layer[name].items()} for name in RECORDS}

    def catalogue(self) -> Catalogue:
        """The user's rows laid over the others, each marked with the fields that it changes."""
        base, user = self.base(), self.layers[USER]
        tables: dict[str, list[Record]] = defaultdict(list)
        for name in RECORDS:
            for key, rows in sorted((base[name] | user[name]).items()):
                if key in user[name]:
                    rows = [self._marked(row, base[name].get(key)) for row in rows]
                tables[name] += rows
        in_order = sorted(self.families.values(), key=lambda family: (not family.bundled, family.series))
        taken = {code_key(key_of(row)) for name in PART_TABLES for row in tables[name]}
        drives = [each for each in self.bundled_drives if code_key(each.code) not in taken]
        if not tables["motors"] and not tables["gearboxes"]:
            for each in drives:
                tables[TABLE_OF[type(each)]].append(each)
            drives = []
        return Catalogue.of({family.series: family for family in in_order}, tables, only_by_name=drives)

    def _marked(self, row: Record, before: list[Record] | None) -> Record:
        old = values_of(before[0]) if before and isinstance(row, Part) else {}
        row = replace(row, edited=frozenset(dict(values_of(row).items() - old.items())))
        # The family may have been imported again since.
        return replace(row, family=self.families[row.series]) if isinstance(row, Variant) else row
