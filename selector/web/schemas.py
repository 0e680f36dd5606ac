"""The JSON schemas of the API's requests and responses, for its OpenAPI description.

A response's schema is derived from the TypedDict that its `to_dict` returns, and an application's from the declared
keys. The routes hold only references to them, so nothing is built until the description is asked for.
"""

from functools import cache
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from selector.application.entries import Body, Force, Move, Waypoint
from selector.application.keys import Application
from selector.application.model import Entries, Key
from selector.application.system import ROLES, SystemKeys, XKeys, ZKeys
from selector.quoting.validation import ValidationJson
from selector.runtime.resources import resource_folder
from selector.selection import BriefSelectionJson, SelectionJson
from selector.web.error_json import ErrorsJson
from selector.web.settings import MAX_QUOTE_LINES

Schema = dict[str, Any]

_REFERENCE_TEMPLATE = "#/components/schemas/{model}"
_STRING: Schema = {"type": "string"}
_APPLICATION_EXAMPLES = [
    {"mass": "50 kg", "stroke": 750, "life": "3000 km", "orientation": "vertical", "speed": "0.3 m/s"},
    {"layout": "xy", "mass": 5, "x": {"stroke": 600}, "y": {"stroke": 300}},
]


@cache
def component_schemas() -> dict[str, Schema]:
    """Return all the schemas that the routes refer to, by their component names."""
    return _request_schemas() | _response_schemas()


class _ComponentGenerator(GenerateJsonSchema):
    """Pydantic's schema generator, adjusted to name components as the API does."""

    def normalize_name(self, name: str) -> str:
        """Return a TypedDict's component name, which is the class's name without "Json"."""
        return super().normalize_name(name).removesuffix("Json")

    def field_title_should_be_set(self, schema: object) -> bool:
        """Tell pydantic to give a field no title, since that would only repeat its key."""
        return False


def _response_schemas() -> dict[str, Schema]:
    """Derive the schemas of the responses, and of every record within them, from their TypedDicts."""
    adapter: TypeAdapter[object] = TypeAdapter(SelectionJson | BriefSelectionJson | ValidationJson | ErrorsJson)
    schemas: dict[str, Schema] = adapter.json_schema(
        mode="serialization", ref_template=_REFERENCE_TEMPLATE, schema_generator=_ComponentGenerator
    )["$defs"]
    for name, schema in schemas.items():
        schema["title"] = name
    # An application's keys are declared as data, so a TypedDict can only call it a dictionary.
    schemas["Selection"]["properties"]["application"] = _reference("Application")
    schemas["BriefSelection"]["properties"]["application"] = _reference("Application")
    schemas["Item"]["properties"]["application"] = {"anyOf": [_reference("Application"), {"type": "null"}]}
    return schemas


def _request_schemas() -> dict[str, Schema]:
    """Return the schemas of an application, of the records within it, and of a request to validate a quote."""
    application = _object_with_keys(Application.declared() | SystemKeys.declared())
    application["properties"] |= dict.fromkeys(ROLES, _reference("AxisOfSystem"))
    return {
        "Move": _object_with_keys(Move.declared()) | {"required": ["distance"]},
        "Body": _object_with_keys(Body.declared()) | {"required": ["mass"]},
        "Force": _object_with_keys(Force.declared()),
        "Waypoint": _object_with_keys(Waypoint.declared()),
        "AxisOfSystem": _object_with_keys(Application.declared() | XKeys.declared() | ZKeys.declared()),
        "Application": application | {"examples": _APPLICATION_EXAMPLES},
        "QuoteRequest": _quote_request_schema(),
    }


def _quote_request_schema() -> Schema:
    example_quote = (resource_folder("examples") / "quote.csv").read_text(encoding="utf-8")
    return {
        "type": "object",
        "description": "Exactly one of codes, quote and quote_base64.",
        "properties": {
            "codes": _array_of(_STRING) | {"maxItems": MAX_QUOTE_LINES},
            "quote": _STRING | {"description": "A quote as CSV text, or a plain list of codes."},
            "quote_base64": _STRING | {"description": "A quote's file, such as a workbook or a PDF."},
            "application": _reference("Application"),
            "columns": {
                "type": "object",
                "additionalProperties": _STRING,
                "description": "Headings, each with its meaning or ignore.",
            },
        },
        "additionalProperties": False,
        "examples": [{"quote": example_quote}],
    }


def _object_with_keys(keys: dict[str, Key]) -> Schema:
    """Return the schema of an object that may have these application keys, and no others."""
    properties = {name: _key_schema(key) for name, key in keys.items()}
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _key_schema(key: Key) -> Schema:
    """Return the schema of an application key's value. It allows many types, since a value may be text with a unit."""
    if isinstance(key.read, Entries):
        return {"anyOf": [_array_of(_reference(key.read.model.__name__)), {"type": ["string", "null"]}]}
    unit = f" A bare number is in {key.unit}." if key.unit else ""
    return {"type": ["number", "string", "boolean", "array", "null"], "description": f"{key.label}: {key.help}.{unit}"}


def _reference(component: str) -> Schema:
    """Return a schema that refers to the component with this name."""
    return {"$ref": _REFERENCE_TEMPLATE.format(model=component)}


def _array_of(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _json_body(schema: Schema, description: str) -> Schema:
    """Return the OpenAPI object for a response or request body that is JSON with this schema."""
    return {"description": description, "content": {"application/json": {"schema": schema}}}


# The routes' `responses`, by status.
ERRORS: dict[int | str, Schema] = {
    "4XX": _json_body(_reference("Errors"), "The request cannot be used. Each error names its field."),
    503: _json_body(_reference("Errors"), "The database cannot be reached. The server recovers by itself."),
}
SELECTION: dict[int | str, Schema] = {
    200: _json_body(
        {"anyOf": [_reference("Selection"), _reference("BriefSelection")]},
        "The command line's JSON, also when nothing complies. With brief=true it is a BriefSelection.",
    )
}
VALIDATION: dict[int | str, Schema] = {
    200: _json_body(_reference("Validation"), "The command line's JSON, also for an invalid quote.")
}
REPORT: dict[int | str, Schema] = {
    200: {"description": "The report.", "content": {"application/pdf": {}, "text/html": {}}}
}

# The routes' `openapi_extra`. They read their bodies themselves, so FastAPI cannot describe these.
TAKES_APPLICATION = {"requestBody": _json_body(_reference("Application"), "The application.") | {"required": True}}
TAKES_QUOTE = {
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {"schema": _reference("QuoteRequest")},
            "multipart/form-data": {
                "schema": {
                    "type": "object",
                    "properties": {
                        "quote": _STRING | {"format": "binary"},
                        "application": _STRING,
                        "column": _array_of(_STRING),
                    },
                }
            },
            "text/plain": {"schema": _STRING},
        },
    },
}
