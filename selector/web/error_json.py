"""The JSON with which the API answers a request that fails."""

from collections.abc import Sequence

from typing_extensions import TypedDict

from selector.errors import Problem

_MAX_PROBLEMS = 100


class ProblemJson(TypedDict):
    """One fault. `field` is the key, parameter, header or line that holds it."""

    field: str
    message: str


class ErrorsJson(TypedDict):
    """The reasons why a request failed."""

    errors: list[ProblemJson]


def errors_json(problems: Sequence[Problem]) -> ErrorsJson:
    """Return the first problems as JSON data. A problem that names no field is put down to the request's body."""
    return {"errors": [{"field": field or "body", "message": message} for field, message in problems[:_MAX_PROBLEMS]]}
