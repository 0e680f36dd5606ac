"""The catalogue as the command line, the API and the web page show it."""

from collections import Counter
from typing import Any

from selector.catalog.axes import Axis
from selector.catalog.codes import CodeError
from selector.catalog.columns import PART_TABLES, RECORDS, TABLE_OF, columns, values_of
from selector.catalog.records import CURVE_UNITS, AnyPart, Reading, Variant
from selector.catalog.snapshot import Catalogue
from selector.errors import InputError
from selector.text import counted, figure, listed, quoted, says_made_up

_LABELS = {
    "fy_n": "Fy,eq", "fz_n": "Fz,eq", "mx_nm": "Mx,eq", "my_nm": "My,eq", "mz_nm": "Mz,eq", "fx_n": "Fx,eq",
    "iy_mm4": "Iy", "iz_mm4": "Iz", "guide_offset_mm": "guide offset", "dynamic_load_n": "dynamic load C",
    "root_diameter_mm": "root diameter (for estimates)", "shock_option": "shock absorbers",
}  # fmt: skip


def part_row(part: AnyPart) -> dict[str, Any]:
    values = {name: list(value) if isinstance(value, tuple) else value for name, value in values_of(part).items()}
    if isinstance(part, Variant):
        values |= {"maker": part.family.maker, "shock_absorber_code": part.family.code.shock_absorber}
    return {"code": part.code, "table": TABLE_OF[type(part)], "description": part.description, **values} | {
        "edited": sorted(part.edited)
    }


def part_rows(catalogue: Catalogue, table: str | None = None) -> list[dict[str, Any]]:
    if table is not None and table not in PART_TABLES:
        raise InputError(f"{quoted(table)} is not {listed(PART_TABLES, 'or')}", field="table")
    return [part_row(part) for name in PART_TABLES if table in (None, name) for part in getattr(catalogue, name)]


def family_rows(catalogue: Catalogue) -> list[dict[str, Any]]:
    axes = Counter(each.series for each in catalogue.axes)
    return [
        {name: getattr(family, name) for name in ("series", "name", "maker", "source", "bundled", "moving")}
        | {"axes": axes[family.series], "rated_life_km": family.life.distance_km}
        | {"slots": list(family.slots), "places": list(family.places)}
        for family in catalogue.families.values()
    ]


def family_line(row: dict[str, Any]) -> str:
    facts = [f"{row['maker']} {row['name']}", counted(row["axes"], "axis", "axes"), f"moves its {row['moving']}"]
    if row["rated_life_km"]:
        facts.append(f"guide rated for {figure(row['rated_life_km'], 'km')}")
    if row["places"]:
        facts.append(f"{listed(row['places'], 'or').upper().replace(' OR ', ' or ')} in a system")
    return f"{', '.join(facts)}. {'Bundled' if row['bundled'] else 'Imported'}, from: {row['source']}"


def one_line(row: dict[str, Any]) -> str:
    text = row["description"]
    if row["table"] == "axes":
        text += f", {row['min_stroke_mm']} to {row['max_stroke_mm']} mm"
        if row["shock_option"] == "offered":
            text += f"; add {row['shock_absorber_code']} for shock absorbers"
    elif row.get("sizes"):
        text += f"; size {listed(row['sizes'], 'or')}"
    is_made_up = says_made_up(row["source"]) and not says_made_up(text)
    return str(text + " (made up)" * is_made_up + " (yours)" * bool(row["edited"]))


def part_details(catalogue: Catalogue, code: str) -> dict[str, Any]:
    try:
        found = catalogue.codes.part(code) or catalogue.codes.named(code) or catalogue.codes.decode(code)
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
    rows = [("maker", details["maker"])] if "maker" in details else []
    if ordered := details.get("ordered"):
        rows += [
            ("overall length", figure(ordered["length_mm"], "mm")),
            ("overall mass", figure(ordered["mass_kg"], "kg")),
        ]
    for name, column in columns(RECORDS[details["table"]]).items():
        value = details[name]
        if name in ("code", "description") or value == [] or (value is None and name != "mass_kg"):
            continue
        if isinstance(value, bool | list):
            text = listed(value, "or") if isinstance(value, list) else "yes" if value else "no"
        else:
            text = value if isinstance(value, str) else figure(value, column.unit, 6)
        at_no_stroke = " at no stroke" * (
            details["table"] == "axes" and name in ("mass_kg", "length_mm", "moving_mass_kg")
        )
        is_corrected = name in details["edited"] and "code" not in details["edited"]
        rows.append((_LABELS.get(name, column.label) + at_no_stroke, text + " (yours)" * is_corrected))
    return rows


def remarks_on(details: dict[str, Any]) -> dict[str, list[str]]:
    curves: dict[str, list[str]] = {}
    for point in details["curves"]:
        load = f" under {figure(point['load_n'], 'N')}" * bool(point["load_n"])
        curves.setdefault(
            f"{point['curve']}{load}, {': '.join(CURVE_UNITS[point['curve']])} ({point['source']})", []
        ).append(f"{point['x']:g}: {point['y']:g}")
    remarks = {
        "Other editions": [conflict_text(row) for row in details["readings"]],
        "Curves": [f"{name}: {', '.join(points)}" for name, points in curves.items()],
    }
    return {title: texts for title, texts in remarks.items() if texts}


def _conflict_row(catalogue: Catalogue, reading: Reading) -> dict[str, Any]:
    part = catalogue.codes.part(reading.part)
    unit = columns(type(part))[reading.field].unit if part else ""
    return values_of(reading) | {"holds": getattr(part, reading.field, None), "unit": unit}


def conflict_rows(catalogue: Catalogue) -> list[dict[str, Any]]:
    return [_conflict_row(catalogue, reading) for reading in catalogue.readings]


def conflict_text(row: dict[str, Any]) -> str:
    holds = figure(row["holds"], row["unit"], 6) if isinstance(row["holds"], int | float) else row["holds"]
    other = f"{row['value']} {row['unit']}".strip()
    return f"{row['field']}: {holds} holds; {row['editions']}: {other}{' (misprint)' * row['misprint']}. {row['note']}."
