"""Holds the current request's address, language and units, and builds the pages' links from them.

They are kept in context variables, so that templates can make links without being handed the request.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple
from urllib.parse import urlencode

from starlette.datastructures import Headers, QueryParams

from selector.i18n.languages import LANGUAGES, UNITS, use_reader

_MAX_LANGUAGE_HEADER_LENGTH = 500


class _RequestAddress(NamedTuple):
    """The address that a request was sent to."""

    root: str = ""
    """The sub-path under which a proxy shows the site."""
    path: str = "/"
    query: QueryParams = QueryParams()


_DEFAULT_ADDRESS = _RequestAddress()
_CURRENT_ADDRESS = ContextVar("request_address", default=_DEFAULT_ADDRESS)


@contextmanager
def request_context(
    root: str, path: str, query: QueryParams, headers: Headers, default_language: str
) -> Iterator[None]:
    """Make a request's address, language and units the current ones within the block.

    The language in the query comes first. Failing that, a page follows the browser, and the API uses the default.
    """
    token = _CURRENT_ADDRESS.set(_RequestAddress(root, path, query))
    is_page = not path.startswith(("/api/", "/health", "/openapi"))
    chosen = language_and_units_in_query()
    browser_language = _preferred_language(headers.get("accept-language", "")) if is_page else None
    language = chosen.get("language") or browser_language or default_language
    try:
        with use_reader(language, chosen.get("units"), is_person=is_page):
            yield
    finally:
        _CURRENT_ADDRESS.reset(token)


def _preferred_language(header: str) -> str | None:
    """Return the code of our language that an Accept-Language header weights highest, or None if it accepts none."""
    weights: dict[str, float] = {}
    for entry in header[:_MAX_LANGUAGE_HEADER_LENGTH].split(","):
        tag, _, weight = entry.partition(";q=")
        code_without_region = tag.strip().lower().partition("-")[0]
        try:
            weights.setdefault(code_without_region, float(weight or 1))
        except ValueError:
            continue
    accepted = (code for code, weight in weights.items() if code in LANGUAGES and weight > 0)
    return max(accepted, key=weights.__getitem__, default=None)


def language_and_units_in_query() -> dict[str, str]:
    """Return the current request's `language` and `units` parameters, leaving out any that is missing or unknown."""
    query = _CURRENT_ADDRESS.get().query
    known_values = (("language", LANGUAGES), ("units", UNITS))
    return {name: query[name] for name, known in known_values if query.get(name) in known}


def root_path() -> str:
    """Return the sub-path under which a proxy shows the site, such as /tools/axes. It is empty if there is none."""
    return _CURRENT_ADDRESS.get().root


def link(path: str, query: str = "") -> str:
    """Return the URL of one of our paths, under the proxy's sub-path and with the visitor's language and units."""
    full_query = "&".join(filter(None, (query, urlencode(language_and_units_in_query()))))
    return f"{root_path()}{path}?{full_query}" if full_query else root_path() + path


def link_to_current_page(**changes: str) -> str:
    """Return the URL of the current page with changed query parameters, such as another language or other units."""
    address = _CURRENT_ADDRESS.get()
    # Any other path is a fragment of the selection page, or an error.
    path = address.path if address.path in ("/quote", "/catalog") else "/"
    return f"{address.root}{path}?{urlencode(dict(address.query) | changes)}"
