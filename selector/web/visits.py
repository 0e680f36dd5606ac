"""What holds for one request: its language and units, and where the site stands."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple
from urllib.parse import urlencode

from starlette.datastructures import Headers, QueryParams

from selector.i18n.languages import LANGUAGES, UNITS, use_reader


class _Visit(NamedTuple):
    root: str = ""
    path: str = "/"
    query: QueryParams = QueryParams()


_OUTSIDE = _Visit()
_VISIT = ContextVar("visit", default=_OUTSIDE)


@contextmanager
def visiting(root: str, path: str, query: QueryParams, headers: Headers, default_language: str) -> Iterator[None]:
    """A page follows the link, or else the browser. The API speaks the server's language unless it is asked."""
    token = _VISIT.set(_Visit(root, path, query))
    is_page, chosen = not path.startswith(("/api/", "/health", "/openapi")), chosen_by_link()
    preferred = _preferred(headers.get("accept-language", "")) if is_page else None
    try:
        with use_reader(
            chosen.get("language") or preferred or default_language, chosen.get("units"), is_person=is_page
        ):
            yield
    finally:
        _VISIT.reset(token)


def _preferred(header: str) -> str | None:
    weights: dict[str, float] = {}
    for entry in header[:500].split(","):
        tag, _, weight = entry.partition(";q=")
        try:
            weights.setdefault(tag.strip().lower().partition("-")[0], float(weight or 1))
        except ValueError:
            continue
    return max(
        (code for code, weight in weights.items() if code in LANGUAGES and weight > 0),
        key=weights.__getitem__,
        default=None,
    )


def chosen_by_link() -> dict[str, str]:
    query = _VISIT.get().query
    return {
        name: query[name] for name, known in (("language", LANGUAGES), ("units", UNITS)) if query.get(name) in known
    }


def root() -> str:
    return _VISIT.get().root


def link(path: str, query: str = "") -> str:
    """It keeps the language and the units that the visitor has chosen."""
    whole = "&".join(filter(None, (query, urlencode(chosen_by_link()))))
    return f"{root()}{path}?{whole}" if whole else root() + path


def switched(**choice: str) -> str:
    """This page, in another language or in other units."""
    visit = _VISIT.get()
    path = visit.path if visit.path in ("/quote", "/catalog") else "/"
    return f"{visit.root}{path}?{urlencode(dict(visit.query) | choice)}"
