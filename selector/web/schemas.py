"""The JSON that goes in and comes out, for the OpenAPI description."""

from typing import Any

from selector.application.entries import Body, Force, Move
from selector.application.keys import Application
from selector.application.model import Entries, Key
from selector.application.system import ROLES, SystemKeys, XKeys, ZKeys
from selector.runtime.resources import resource_folder
from selector.web.settings import MAX_QUOTE_LINES

Schema = dict[str, Any]


def _ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _of(*types: str) -> Schema:
    return {"type": types[0] if len(types) == 1 else list(types)}


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _record(optional: dict[str, Schema] | None = None, /, **properties: Schema) -> Schema:
    return {"type": "object", "properties": properties | (optional or {}), "required": list(properties)}


def _key(key: Key) -> Schema:
    if isinstance(key.read, Entries):
        return {"anyOf": [_list(_ref(key.read.model.__name__)), _of("string", "null")]}
    unit = f" A bare number is in {key.unit}." if key.unit else ""
    return _of("number", "string", "boolean", "array", "null") | {"description": f"{key.label}: {key.help}.{unit}"}


def _keys(keys: dict[str, Key], **more: Schema) -> Schema:
    properties = {name: _key(key) for name, key in keys.items()}
    return {"type": "object", "properties": properties | more, "additionalProperties": False}


_TEXT, _NUMBER, _MAYBE_TEXT, _MAYBE_NUMBER = _of("string"), _of("number"), _of("string", "null"), _of("number", "null")
_MONEY = _MAYBE_TEXT | {"description": "A decimal string. Null where a price is unknown."}
_TOTALS = {
    "parts": _list(
        _record(code=_TEXT, quantity=_of("integer"), description=_TEXT, mass_kg=_MAYBE_NUMBER, price=_MONEY)
    ),
    "margin": _MAYBE_NUMBER,
    "governing": _MAYBE_TEXT,
    "mass_kg": _NUMBER,
    "price": _MONEY,
    "currency": _MAYBE_TEXT,
    "unpriced": _list(_TEXT),
    "doubtful": _of("boolean"),
    "open_points": _list(_record(rule=_TEXT, kind=_TEXT, message=_TEXT)),
    "notes": _list(_TEXT),
}
_DRIVE = _record(
    **dict.fromkeys(("peak_torque_nm", "rms_torque_nm", "holding_torque_nm", "speed_rpm", "inertia_kgmm2"), _NUMBER),
    peak_power_w=_NUMBER,
    regenerated_energy_j=_NUMBER,
)
_SOLUTION = {"anyOf": [_ref("Configuration"), _ref("System")]}
_LIFT = {"mass": "50 kg", "stroke": 750, "life": "3000 km", "orientation": "vertical", "speed": "0.3 m/s"}
_TABLE = {"layout": "xy", "mass": 5, "x": {"stroke": 600}, "y": {"stroke": 300}}

COMPONENTS = {
    "Move": _keys(Move.declared()) | {"required": ["distance"]},
    "Body": _keys(Body.declared()) | {"required": ["mass"]},
    "Force": _keys(Force.declared()),
    "AxisOfSystem": _keys(Application.declared() | XKeys.declared() | ZKeys.declared()),
    "Application": _keys(Application.declared() | SystemKeys.declared(), **dict.fromkeys(ROLES, _ref("AxisOfSystem")))
    | {"examples": [_LIFT, _TABLE]},
    "QuoteRequest": {
        "type": "object",
        "description": "Exactly one of codes, quote and quote_base64.",
        "properties": {
            "codes": _list(_TEXT) | {"maxItems": MAX_QUOTE_LINES},
            "quote": _TEXT | {"description": "A quote as CSV text, or a plain list of codes."},
            "quote_base64": _TEXT | {"description": "A quote's file, such as a workbook or a PDF."},
            "application": _ref("Application"),
            "columns": {
                "type": "object",
                "additionalProperties": _TEXT,
                "description": "Headings, each with its meaning or ignore.",
            },
        },
        "additionalProperties": False,
        "examples": [{"quote": (resource_folder("examples") / "quote.csv").read_text(encoding="utf-8")}],
    },
    "Check": _record(
        rule=_TEXT,
        status={"enum": ["pass", "fail", "unverified", "waived"]},
        doubtful=_of("boolean"),
        demand=_MAYBE_NUMBER,
        capacity=_MAYBE_NUMBER,
        unit=_TEXT,
        margin=_MAYBE_NUMBER,
        basis=_TEXT,
        source=_TEXT,
        message=_TEXT,
    ),
    "Configuration": _record(
        axis=_TEXT,
        maker=_TEXT,
        series=_TEXT,
        life_km=_MAYBE_NUMBER,
        frequency_hz=_MAYBE_NUMBER,
        drive={"anyOf": [_DRIVE, _of("null")]},
        checks=_list(_ref("Check")),
        **_TOTALS,
    ),
    "System": _record(
        axes={"type": "object", "additionalProperties": _ref("Configuration")},
        governing_axis=_TEXT,
        cycle_time_s=_of("number", "null"),
        **_TOTALS,
    ),
    "Selection": _record(
        {"steps": _list(_SOLUTION) | {"description": "The steps worth paying for. Not for a system with count=false."}},
        application=_ref("Application"),
        assumptions=_list(_TEXT),
        total=_of("integer", "null") | {"description": "Of all valid configurations. Null with count=false."},
        summary=_of("object"),
        recommendation=_MAYBE_TEXT,
        question=_MAYBE_TEXT,
        rests_on=_MAYBE_TEXT,
        prices=_of("object", "null"),
        configurations=_list(_SOLUTION),
        rejected=_list(_record(axis=_TEXT, failed=_list(_TEXT), reasons=_list(_TEXT), checks=_list(_ref("Check")))),
        relaxations=_list(_record(demands=_list(_TEXT), changes=_of("object"), message=_TEXT, axis=_TEXT)),
    ),
    "Validation": _record(
        valid=_of("boolean"),
        prices_checked=_of("boolean"),
        prices_not_compared=_list(_record(line=_of("integer"), code=_TEXT, reason=_TEXT, message=_TEXT)),
        findings=_list(
            _record(
                severity={"enum": ["error", "warning"]},
                line=_of("integer", "null"),
                code=_MAYBE_TEXT,
                rule=_TEXT,
                message=_TEXT,
            )
        ),
        lines=_list(_record(line=_of("integer"), code=_TEXT, status=_TEXT)),
        proof=_of("object", "null") | {"description": "The stated total that the lines add up to, if there is one."},
        not_checked=_list(_record(line=_of("integer"), code=_TEXT)),
        items=_list(_record(item=_TEXT, status=_TEXT, configurations=_list(_SOLUTION), proposal=_of("object", "null"))),
        notes=_list(_TEXT),
    ),
    "Errors": _record(errors=_list(_record(field=_TEXT, message=_TEXT))),
}


def _json(name: str, description: str) -> Schema:
    return {"description": description, "content": {"application/json": {"schema": _ref(name)}}}


ERRORS: dict[int | str, Schema] = {
    "4XX": _json("Errors", "The request cannot be used. Each error names its field."),
    503: _json("Errors", "The database cannot be reached. The server recovers by itself."),
}
SELECTION: dict[int | str, Schema] = {200: _json("Selection", "The command line's JSON, also when nothing complies.")}
VALIDATION: dict[int | str, Schema] = {200: _json("Validation", "The command line's JSON, also for an invalid quote.")}
REPORT: dict[int | str, Schema] = {
    200: {"description": "The report.", "content": {"application/pdf": {}, "text/html": {}}}
}
TAKES_APPLICATION = {"requestBody": _json("Application", "The application.") | {"required": True}}
TAKES_QUOTE = {
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {"schema": _ref("QuoteRequest")},
            "multipart/form-data": {
                "schema": {
                    "type": "object",
                    "properties": {"quote": _TEXT | {"format": "binary"}, "application": _TEXT, "column": _list(_TEXT)},
                }
            },
            "text/plain": {"schema": _TEXT},
        },
    },
}
