"""What no imported row shows by itself."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from selector.catalog.importing.graphs import implausible
from selector.catalog.importing.reading import Entry
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.code_patterns import code_key
from selector.catalog.model.columns import PART_TABLES, columns, key_of
from selector.catalog.model.estimates import zeros_in
from selector.catalog.model.families import Family
from selector.catalog.model.records import Accessory, CurvePoint, Kit, Motor, Reading, SizedPart, StockStrokes
from selector.catalog.model.rows import Part
from selector.catalog.model.variants import Variant
from selector.catalog.store.layers import Contents
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.text import key_form

_CURVE_OWNERS = {"kit_torque": Kit, "kit_power": Kit, "motor_torque": Motor}


def check_names(family: Family, others: Iterable[Family], source: str) -> None:
    names = set(map(key_form, (family.series, *family.aliases)))
    for other in others:
        is_successor = other.series == family.series and not other.bundled
        if not is_successor and names & set(map(key_form, (other.series, *other.aliases))):
            message = Message("admin_family.name_taken", family=other.title)
            raise InputError(message, field="series", source=source)


def check_codes_are_free(contents: Contents, entries: list[Entry]) -> None:
    """A code must not be that of another kind of part, whoever brought it."""
    homes = defaultdict(set)
    for layer in contents.layers.values():
        for table in PART_TABLES:
            for code in layer[table]:
                homes[code_key(code)].add(table)
    for entry in entries:
        if (
            isinstance(entry.row, Part)
            and not entry.remove
            and (others := homes[code_key(entry.row.code)] - {entry.table})
        ):
            raise entry.refusal(Message("admin_row.code_taken", code=entry.row.code, table=others.pop()))


def check_entries(catalogue: Catalogue, entries: list[Entry]) -> None:
    belts = {variant.belt for variant in catalogue.axes}
    _check_stock(catalogue, entries)
    for entry in entries:
        row = entry.row
        if entry.remove:
            continue
        if isinstance(row, Motor) and row.max_speed_rpm is None:
            code = catalogue.codes.by_key[code_key(row.code)].code
            if not catalogue.curves_for(code, "motor_torque"):
                raise entry.refusal(Message("admin_row.no_top_speed", code=row.code))
        if isinstance(row, SizedPart) and row.series and not catalogue.families[row.series].bundled:
            _check_slot(catalogue.families[row.series], entry, row)
        if isinstance(row, CurvePoint):
            _check_curve(catalogue, entry, row, belts)
            if entry.is_from_graph_sheet and (fault := implausible(catalogue, row)):
                raise entry.refusal(fault)
        if isinstance(row, Reading):
            part = catalogue.codes.by_key.get(code_key(row.part))
            if part is None or row.field not in columns(type(part)):
                raise entry.refusal(Message("admin_row.unknown_part_or_field", part=row.part, field=row.field))


def _check_stock(catalogue: Catalogue, entries: list[Entry]) -> None:
    """An axis's row and its strokes complete each other, so a change to either may leave a gap."""
    to_blame: dict[object, Entry] = {}
    for entry in entries:
        if isinstance(row := entry.row, Variant | StockStrokes):
            variant = catalogue.codes.part(key_of(row))
            if isinstance(row, StockStrokes) and not entry.remove:
                if not isinstance(variant, Variant):
                    raise entry.refusal(Message("admin_row.strokes_without_axis", part=row.part))
                if not variant.stock or (not row.step_mm and row.stroke_mm not in variant.stock):
                    raise entry.refusal(Message("admin_row.stroke_out_of_range", part=variant.code))
            to_blame.setdefault(variant, entry)
    for variant in catalogue.axes:
        if fault := _gap_in(variant):
            raise to_blame[variant].refusal(fault) if variant in to_blame else InputError(fault)
    for family in (each for each in catalogue.families.values() if each.slots or each.places):
        names = {each.size_name: each.size for each in catalogue.axes if each.family is family}
        if len(set(names.values())) < len(names):
            raise InputError(Message("admin_row.sizes_alike", family=family.title, sizes=list(names)))


def _gap_in(variant: Variant) -> Message | None:
    stock = variant.stock.values()
    needed = {
        ("min_stroke_mm", "max_stroke_mm"): not stock,
        ("length_mm",): not stock or not all(each.length_mm for each in stock),
        ("mass_kg", "mass_per_stroke_kg_m"): not stock or not all(each.mass_kg for each in stock),
    }
    missing = [
        name for names, is_needed in needed.items() for name in names if is_needed and not getattr(variant, name)
    ]
    if missing:
        return Message("admin_row.needed_without_strokes", columns=missing, code=variant.code)
    if len({each.in_code for each in stock}) < len(stock):
        return Message("admin_row.piece_repeated", code=variant.code)
    return None


def _check_curve(catalogue: Catalogue, entry: Entry, point: CurvePoint, belts: set[str | None]) -> None:
    owner = catalogue.codes.by_key.get(code_key(point.part))
    if point.curve == "tooth_force":
        fits = point.part in belts
    elif point.curve in _CURVE_OWNERS:
        fits = isinstance(owner, _CURVE_OWNERS[point.curve])
    else:
        fits = isinstance(owner, Variant) and (
            point.curve == "deflection" or (owner.drive == "belt") == (point.curve == "belt_force")
        )
    if not fits:
        raise entry.refusal(Message("admin_row.curve_without_owner", part=point.part, curve=point.curve))
    if any(len(curve.points) < 2 for curve in catalogue.curves_for(owner.code if owner else point.part, point.curve)):
        raise entry.refusal(Message("admin_row.curve_too_short", part=point.part, curve=point.curve))


def _check_slot(family: Family, entry: Entry, part: SizedPart) -> None:
    """A part for a slot that its family does not have would never be offered."""
    slot = part.kind if isinstance(part, Accessory) else type(part).__name__.lower()
    if slot in ("kit", "mounting", "holder", "magnet") and slot not in family.slots:
        raise entry.refusal(Message("admin_row.no_slot", family=family.title, slot=slot))
    if isinstance(part, Kit) and (part.mount == "gearbox") != ("gearbox" in family.slots):
        raise entry.refusal(Message("admin_row.wrong_mount"))


def gaps_in(family: Family, catalogue: Catalogue, figures_checked: set[str]) -> Iterator[Message]:
    """What is no fault in a family's folder, and will surprise its author all the same."""
    axes = [each for each in catalogue.axes if each.family is family and each.drive != "none"]
    if "fx_n" not in figures_checked and any(each.fx_n and not each.static_load_n for each in axes):
        yield Message("admin_import.thrust_unchecked")
    for column, code in {name: each.code for each in reversed(axes) for name in zeros_in(each)}.items():
        yield Message("admin_import.zero_for_unknown", column=column, code=code)
    for slot, table in (("kit", "kits"), ("mounting", "mountings")):
        if slot in family.slots and (
            sizes := sorted({each.size for each in axes if not catalogue.made_for(table, each)})
        ):
            yield Message("admin_import.sizes_without_part", slot=slot, sizes=sizes)
    for plate in catalogue.plates:
        if (
            plate.series == family.series
            and plate.style != "cylinder"
            and plate.carried_series not in catalogue.families
        ):
            yield Message("admin_import.carried_series_unknown", plate=plate.code, series=plate.carried_series)
