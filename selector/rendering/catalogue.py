"""The catalogue as the command line, the API and the web page show it."""

import math
from collections import Counter
from typing import Any, NamedTuple

from selector.catalog.model.axes import Axis
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.codes import CodeError
from selector.catalog.model.columns import PART_TABLES, RECORDS, TABLE_OF, columns, values_of
from selector.catalog.model.families import Family
from selector.catalog.model.field_types import CURVE_UNITS
from selector.catalog.model.records import AnyPart, Reading
from selector.catalog.model.variants import Variant
from selector.errors import InputError
from selector.i18n.languages import current_reader, translated
from selector.i18n.messages import Message, format_value
from selector.i18n.text import figure, is_marked_made_up, join_words, localised, quoted
from selector.rulebook.book import RuleBook
from selector.rulebook.rules import Rule

LABELS = {
    "fy_n": "Fy,eq", "fz_n": "Fz,eq", "mx_nm": "Mx,eq", "my_nm": "My,eq", "mz_nm": "Mz,eq", "fx_n": "Fx,eq",
    "iy_mm4": "Iy", "iz_mm4": "Iz", "guide_offset_mm": "guide offset", "dynamic_load_n": "dynamic load C",
    "root_diameter_mm": "root diameter (for estimates)", "shock_option": "shock absorbers",
    "guide_c_n": "guide C", "guide_c0_n": "guide C0", "kx_per_mm": "Kx", "ky_per_mm": "Ky", "kz_per_mm": "Kz",
    "static_mx_nm": "Mx,0", "static_my_nm": "My,0", "static_mz_nm": "Mz,0", "regen_w": "braking power absorbed",
}  # fmt: skip


def part_row(part: AnyPart) -> dict[str, Any]:
    values = {name: list(value) if isinstance(value, tuple) else value for name, value in values_of(part).items()}
    if isinstance(part, Variant):
        values |= {"maker": part.family.maker, "shock_absorber_code": part.family.code.shock_absorber}
        shortest, longest = part.stroke_range_mm
        values |= {"min_stroke_mm": shortest, "max_stroke_mm": longest, "stock_strokes_mm": list(part.stock)}
    about = {"code": part.code, "table": TABLE_OF[type(part)], "description": part.description}
    return about | values | {"edited": sorted(part.edited)}


def part_rows(catalogue: Catalogue, table: str | None = None) -> list[dict[str, Any]]:
    if table is not None and table not in PART_TABLES:
        raise InputError(Message("admin_listing.unknown_table", table=table, tables=PART_TABLES), field="table")
    return [part_row(part) for name in PART_TABLES if table in (None, name) for part in getattr(catalogue, name)]


def key_figures(variant: Variant) -> list[float | None]:
    """Its top speed, the guide's five ratings and the screw's."""
    speed = variant.max_speed_m_s or max((each.max_speed_m_s or 0 for each in variant.stock.values()), default=0)
    return [speed or None, *(each if each < math.inf else None for each in variant.ratings), variant.dynamic_load_n]


def family_rows(catalogue: Catalogue) -> list[dict[str, Any]]:
    axes = Counter(each.series for each in catalogue.axes)
    return [
        {name: getattr(family, name) for name in ("series", "name", "maker", "source", "bundled", "moving")}
        | {"axes": axes[family.series], "rated_life_km": family.life.distance_km}
        | {"slots": list(family.slots), "places": list(family.places)}
        for family in catalogue.families.values()
    ]


def family_line(row: dict[str, Any]) -> str:
    facts = [f"{row['maker']} {translated(row['name'])}", Message("listing.axes", count=row["axes"])]
    facts.append(Message("listing.moves_carriage") if row["moving"] == "carriage" else Message("listing.moves_profile"))
    if row["rated_life_km"]:
        facts.append(Message("listing.rated_life", distance=row["rated_life_km"]))
    if row["places"]:
        facts.append(Message("listing.places", places=row["places"]))
    if row["bundled"]:
        return Message("listing.bundled_family", facts=facts, source=row["source"])
    return Message("listing.imported_family", facts=facts, source=row["source"])


def one_line(row: dict[str, Any]) -> str:
    text = format_value(row["description"], "text")
    if row["table"] == "axes":
        text += ", " + Message("listing.stroke_range", least=row["min_stroke_mm"], most=row["max_stroke_mm"])
        if row["shock_option"] == "offered":
            text += "; " + Message("listing.shock_option", option=row["shock_absorber_code"])
    elif row.get("sizes"):
        text += "; " + Message("listing.sizes", sizes=row["sizes"])
    if is_marked_made_up(row["source"]) and not is_marked_made_up(text):
        text += f" ({Message('listing.made_up')})"
    return f"{text} ({Message('listing.yours')})" if row["edited"] else text


def part_details(catalogue: Catalogue, code: str) -> dict[str, Any]:
    try:
        found = catalogue.codes.part(code) or catalogue.codes.find_orderable(code) or catalogue.codes.decode(code)
    except CodeError as error:
        raise InputError(f"{quoted(code)} {error}", field="code") from None
    part = found.variant if isinstance(found, Axis) else found
    owners = (part.code, getattr(part, "belt", None))
    details = part_row(part) | {
        "readings": [_conflict_row(catalogue, reading) for reading in catalogue.readings_for(part.code)],
        "curves": [values_of(point) for point in catalogue.curves if point.part in owners],
    }
    if isinstance(found, Axis) and found.stroke_mm:
        ordered = {"stroke_mm": found.stroke_mm, "length_mm": found.length_mm, "mass_kg": found.mass_kg}
        details |= {"code": found.code, "description": found.description, "ordered": ordered}
    return details


def figures_of(details: dict[str, Any]) -> list[tuple[str, str]]:
    rows = [(translated("maker"), details["maker"])] if "maker" in details else []
    if ordered := details.get("ordered"):
        rows += [
            (Message("quantity.overall_length"), figure(ordered["length_mm"], "mm")),
            (Message("listing.overall_mass"), figure(ordered["mass_kg"], "kg")),
        ]
    if strokes := details.get("stock_strokes_mm"):
        rows.append((Message("listing.stock_strokes"), join_words(figure(each, "", 6) for each in strokes)))
    for name, column in columns(RECORDS[details["table"]]).items():
        value = details[name]
        if name in ("code", "description") or value == [] or (value is None and name != "mass_kg"):
            continue
        if isinstance(value, bool | list):
            text = join_words(value, "or") if isinstance(value, list) else format_value(value)
        else:
            text = translated(value) if isinstance(value, str) else figure(value, column.unit, 6)
        label = translated(LABELS.get(name, column.label))
        if details["table"] == "axes" and name in ("mass_kg", "length_mm", "moving_mass_kg"):
            label = Message("listing.at_no_stroke", label=label)
        is_corrected = name in details["edited"] and "code" not in details["edited"]
        rows.append((label, f"{text} ({Message('listing.yours')})" if is_corrected else text))
    return rows


def remarks_on(details: dict[str, Any]) -> dict[str, list[str]]:
    curves: dict[str, list[str]] = {}
    for point in details["curves"]:
        load = f", {figure(point['load_n'], 'N')}" if point["load_n"] else ""
        name = f"{point['curve']}{load}, {': '.join(CURVE_UNITS[point['curve']])} ({translated(point['source'])})"
        curves.setdefault(name, []).append(f"{point['x']:g}: {point['y']:g}")
    remarks: dict[str, list[str]] = {
        Message("listing.other_editions"): [conflict_text(row) for row in details["readings"]],
        Message("listing.curves"): [f"{name}: {', '.join(points)}" for name, points in curves.items()],
    }
    return {title: texts for title, texts in remarks.items() if texts}


def _conflict_row(catalogue: Catalogue, reading: Reading) -> dict[str, Any]:
    part = catalogue.codes.part(reading.part)
    column = columns(type(part))[reading.field] if part else None
    unit, label = (column.unit, column.label) if column else ("", reading.field)
    return values_of(reading) | {"holds": getattr(part, reading.field, None), "unit": unit, "label": label}


def conflict_rows(catalogue: Catalogue) -> list[dict[str, Any]]:
    return [_conflict_row(catalogue, reading) for reading in catalogue.readings]


def conflict_text(row: dict[str, Any]) -> str:
    holds = figure(row["holds"], row["unit"], 6) if isinstance(row["holds"], int | float) else row["holds"]
    other = f"{localised(translated(row['value']))} {row['unit']}".strip()
    other = f"{other} ({Message('listing.misprint')})" if row["misprint"] else other
    field = translated(LABELS.get(row["field"], row["label"])) if current_reader().is_person else row["field"]
    return Message(
        "listing.conflict", field=field, holds=holds, editions=row["editions"], other=other, note=row["note"]
    )


class Estimate(NamedTuple):
    rule: Rule
    family: Family
    example: str | None
    """An axis of that family."""


def estimates(book: RuleBook, catalogue: Catalogue) -> dict[str, list[Estimate]]:
    """The rules whose limit we estimate or may lack, by id, as each family has them."""
    found: dict[str, list[Estimate]] = {}
    for family in catalogue.families.values():
        axes = [each for each in catalogue.axes if each.family is family]
        for rule in book.for_family(family):
            drives = next((values for quantity, values in rule.applies_to if quantity.name == "axis.drive"), None)
            fitting = [each.code for each in axes if drives is None or each.drive in drives]
            if fitting and (rule.basis == "estimate" or (rule.id.startswith("kit_") and rule.kind == "load")):
                found.setdefault(rule.id, []).append(Estimate(rule, family, fitting[0]))
    return found


def estimates_for(book: RuleBook, catalogue: Catalogue, details: dict[str, Any]) -> list[Rule]:
    those = estimates(book, catalogue).values() if details["table"] == "axes" else ()
    return [each.rule for versions in those for each in versions if each.family.series == details["series"]]
