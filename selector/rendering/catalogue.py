"""Presents the catalogue's parts and families: as records for JSON, and those records as texts for people."""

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

JsonRow = dict[str, Any]
"""A record as the API returns it. The keys of a part's record depend on its table."""

LABELS = {
    "fy_n": "Fy,eq", "fz_n": "Fz,eq", "mx_nm": "Mx,eq", "my_nm": "My,eq", "mz_nm": "Mz,eq", "fx_n": "Fx,eq",
    "iy_mm4": "Iy", "iz_mm4": "Iz", "guide_offset_mm": "guide offset", "dynamic_load_n": "dynamic load C",
    "root_diameter_mm": "root diameter (for estimates)", "shock_option": "shock absorbers",
    "guide_c_n": "guide C", "guide_c0_n": "guide C0", "kx_per_mm": "Kx", "ky_per_mm": "Ky", "kz_per_mm": "Kz",
    "static_mx_nm": "Mx,0", "static_my_nm": "My,0", "static_mz_nm": "Mz,0", "regen_w": "braking power absorbed",
}  # fmt: skip
"""The labels that people see for some columns, instead of the columns' own."""
_COLUMNS_AT_ZERO_STROKE = ("mass_kg", "length_mm", "moving_mass_kg")
_SIGNIFICANT_DIGITS = 6


class EstimatedRule(NamedTuple):
    """A rule whose limit is estimated or may be missing, as one family has it."""

    rule: Rule
    family: Family
    example: str | None
    """The code of an axis of that family to which the rule applies."""


def part_row(part: AnyPart) -> JsonRow:
    """Return a part's record: its table, its columns, the names of those that were edited, and an axis's strokes."""
    row: JsonRow = {"code": part.code, "table": TABLE_OF[type(part)], "description": part.description}
    for name, value in values_of(part).items():
        row[name] = list(value) if isinstance(value, tuple) else value
    if isinstance(part, Variant):
        shortest_mm, longest_mm = part.stroke_range_mm
        row |= {
            "maker": part.family.maker,
            "shock_absorber_code": part.family.code.shock_absorber,
            "min_stroke_mm": shortest_mm,
            "max_stroke_mm": longest_mm,
            "stock_strokes_mm": list(part.stock),
        }
    row["edited"] = sorted(part.edited)
    return row


def part_rows(catalogue: Catalogue, table: str | None = None) -> list[JsonRow]:
    """Return the record of every part, or of every part in one table. Raise InputError for an unknown table."""
    if table is not None and table not in PART_TABLES:
        raise InputError(Message("admin_listing.unknown_table", table=table, tables=PART_TABLES), field="table")
    tables = PART_TABLES if table is None else [table]
    return [part_row(part) for name in tables for part in getattr(catalogue, name)]


def key_figures(variant: Variant) -> list[float | None]:
    """Return an axis's top speed, its guide's five ratings and its screw's dynamic load. An unknown one is None."""
    stock_speeds = (stock_stroke.max_speed_m_s or 0 for stock_stroke in variant.stock.values())
    top_speed = variant.max_speed_m_s or max(stock_speeds, default=0)
    ratings = [rating if rating < math.inf else None for rating in variant.ratings]
    return [top_speed or None, *ratings, variant.dynamic_load_n]


def family_rows(catalogue: Catalogue) -> list[JsonRow]:
    """Return a record for each family, with the number of its axes."""
    axis_counts = Counter(variant.series for variant in catalogue.axes)
    return [
        {
            "series": family.series,
            "name": family.name,
            "maker": family.maker,
            "source": family.source,
            "bundled": family.bundled,
            "moving": family.moving,
            "axes": axis_counts[family.series],
            "rated_life_km": family.life.distance_km,
            "slots": list(family.slots),
            "places": list(family.places),
        }
        for family in catalogue.families.values()
    ]


def family_line(row: JsonRow) -> str:
    """Describe a family in one line, from its record in `family_rows`."""
    facts = [
        f"{row['maker']} {translated(row['name'])}",
        Message("listing.axes", count=row["axes"]),
        Message("listing.moves_carriage") if row["moving"] == "carriage" else Message("listing.moves_profile"),
    ]
    if row["rated_life_km"]:
        facts.append(Message("listing.rated_life", distance=row["rated_life_km"]))
    if row["places"]:
        facts.append(Message("listing.places", places=row["places"]))
    if row["bundled"]:
        return Message("listing.bundled_family", facts=facts, source=row["source"])
    return Message("listing.imported_family", facts=facts, source=row["source"])


def part_line(row: JsonRow) -> str:
    """Describe a part in one line, from its record in `part_rows`, and say so if it is made up or was edited."""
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


def part_details(catalogue: Catalogue, code: str) -> JsonRow:
    """Return a part's record with its curves and its conflicting figures. Raise InputError for an unknown code.

    If the code is an axis's with a stroke, the key "ordered" gives the length and the mass at that stroke.
    """
    try:
        found = catalogue.codes.part(code) or catalogue.codes.find_orderable(code) or catalogue.codes.decode(code)
    except CodeError as error:
        raise InputError(f"{quoted(code)} {error}", field="code") from None
    part = found.variant if isinstance(found, Axis) else found
    curve_owners = (part.code, getattr(part, "belt", None))
    details = part_row(part) | {
        "readings": [_conflict_row(catalogue, reading) for reading in catalogue.readings_for(part.code)],
        "curves": [values_of(point) for point in catalogue.curves if point.part in curve_owners],
    }
    if isinstance(found, Axis) and found.stroke_mm:
        ordered = {"stroke_mm": found.stroke_mm, "length_mm": found.length_mm, "mass_kg": found.mass_kg}
        details |= {"code": found.code, "description": found.description, "ordered": ordered}
    return details


def part_facts(details: JsonRow) -> list[tuple[str, str]]:
    """Return a label and a formatted value for each figure in a record from `part_details`."""
    facts = [(translated("maker"), details["maker"])] if "maker" in details else []
    if ordered := details.get("ordered"):
        facts += [
            (Message("quantity.overall_length"), figure(ordered["length_mm"], "mm")),
            (Message("listing.overall_mass"), figure(ordered["mass_kg"], "kg")),
        ]
    if strokes_mm := details.get("stock_strokes_mm"):
        strokes = join_words(figure(stroke_mm, "", _SIGNIFICANT_DIGITS) for stroke_mm in strokes_mm)
        facts.append((Message("listing.stock_strokes"), strokes))
    for name, column in columns(RECORDS[details["table"]]).items():
        value = details[name]
        # A missing mass is shown, as unknown.
        is_empty = value == [] or (value is None and name != "mass_kg")
        if is_empty or name in ("code", "description"):
            continue
        label = translated(LABELS.get(name, column.label))
        if details["table"] == "axes" and name in _COLUMNS_AT_ZERO_STROKE:
            label = Message("listing.at_no_stroke", label=label)
        text = _column_value_text(value, column.unit)
        is_corrected = name in details["edited"] and "code" not in details["edited"]
        facts.append((label, f"{text} ({Message('listing.yours')})" if is_corrected else text))
    return facts


def _column_value_text(value: list[str] | str | float | None, unit: str) -> str:
    """Format the value in a part's column: a list of choices, a yes or no, a word, or a number with its unit."""
    if isinstance(value, list):
        return join_words(value, "or")
    if isinstance(value, bool):
        return format_value(value)
    if isinstance(value, str):
        return translated(value)
    return figure(value, unit, _SIGNIFICANT_DIGITS)


def part_remarks(details: JsonRow) -> dict[str, list[str]]:
    """List any conflicting figures and any curves in a record from `part_details`, under their headings."""
    points_by_curve: dict[str, list[str]] = {}
    for point in details["curves"]:
        load = f", {figure(point['load_n'], 'N')}" if point["load_n"] else ""
        units = ": ".join(CURVE_UNITS[point["curve"]])
        name = f"{point['curve']}{load}, {units} ({translated(point['source'])})"
        points_by_curve.setdefault(name, []).append(f"{point['x']:g}: {point['y']:g}")
    remarks: dict[str, list[str]] = {
        Message("listing.other_editions"): [conflict_text(row) for row in details["readings"]],
        Message("listing.curves"): [f"{name}: {', '.join(points)}" for name, points in points_by_curve.items()],
    }
    return {heading: texts for heading, texts in remarks.items() if texts}


def _conflict_row(catalogue: Catalogue, reading: Reading) -> JsonRow:
    """Return the record of another edition's figure, with the catalogue's own figure under the key "holds"."""
    part = catalogue.codes.part(reading.part)
    column = columns(type(part))[reading.field] if part else None
    return values_of(reading) | {
        "holds": getattr(part, reading.field, None),
        "unit": column.unit if column else "",
        "label": column.label if column else reading.field,
    }


def conflict_rows(catalogue: Catalogue) -> list[JsonRow]:
    """Return a record for each figure on which the editions of a datasheet disagree."""
    return [_conflict_row(catalogue, reading) for reading in catalogue.readings]


def conflict_text(row: JsonRow) -> str:
    """Say which figure the catalogue holds and what other editions print, from a record in `conflict_rows`."""
    holds = row["holds"]
    if isinstance(holds, int | float):
        holds = figure(holds, row["unit"], _SIGNIFICANT_DIGITS)
    other = f"{localised(translated(row['value']))} {row['unit']}".strip()
    if row["misprint"]:
        other = f"{other} ({Message('listing.misprint')})"
    label: str = LABELS.get(row["field"]) or row["label"]
    field = translated(label) if current_reader().is_person else row["field"]
    return Message(
        "listing.conflict", field=field, holds=holds, editions=row["editions"], other=other, note=row["note"]
    )


def estimated_rules(book: RuleBook, catalogue: Catalogue) -> dict[str, list[EstimatedRule]]:
    """Collect the rules whose limit we estimate or may lack, by id, with an entry for each family that has the rule."""
    entries_by_id: dict[str, list[EstimatedRule]] = {}
    for family in catalogue.families.values():
        variants = [variant for variant in catalogue.axes if variant.family is family]
        for rule in book.for_family(family):
            is_kit_rating = rule.id.startswith("kit_") and rule.kind == "load"
            if rule.basis != "estimate" and not is_kit_rating:
                continue
            drives = next((values for quantity, values in rule.applies_to if quantity.name == "axis.drive"), None)
            codes = [variant.code for variant in variants if drives is None or variant.drive in drives]
            if codes:
                entries_by_id.setdefault(rule.id, []).append(EstimatedRule(rule, family, codes[0]))
    return entries_by_id


def estimated_rules_for(book: RuleBook, catalogue: Catalogue, details: JsonRow) -> list[Rule]:
    """Return those of `estimated_rules` that an axis's family has. A part that is not an axis has none."""
    if details["table"] != "axes":
        return []
    return [
        entry.rule
        for entries in estimated_rules(book, catalogue).values()
        for entry in entries
        if entry.family.series == details["series"]
    ]
