"""Builds the FastAPI application, and runs it in Uvicorn's worker processes."""

import os
import re
import socket
import sys
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI
from fastapi.responses import Response
from fastapi.staticfiles import StaticFiles

from selector.catalog.store.store import open_store
from selector.errors import InputError
from selector.files.text import error_reason
from selector.i18n.languages import LANGUAGES, use_reader
from selector.i18n.messages import Message
from selector.i18n.unused_translations import warn_about_unused_translations
from selector.runtime.garbage import collect_less_often, exempt_long_lived_objects
from selector.runtime.resources import resource_folder
from selector.version import __version__
from selector.web import endpoints, pages, quote_page, schemas
from selector.web.error_responses import EXPECTED_ERRORS, UnexpectedErrorMiddleware, error_response
from selector.web.guard import RequestGuard
from selector.web.service import Service
from selector.web.settings import Settings, is_loopback

_SETTINGS_VARIABLE = "SELECTOR_SERVER_SETTINGS"
"""The environment variable that hands the settings to the worker processes, as JSON."""
_MIN_TOKEN_LENGTH = 8
# Nothing, or segments such as /tools/axes whose characters need no escaping in a URL.
_ROOT_PATH = re.compile(r"(/[\w.~-]+)*", re.ASCII)


class _FastApiWithSchemas(FastAPI):
    """A FastAPI application whose OpenAPI document has our own schemas."""

    def openapi(self) -> dict[str, Any]:
        """Return the OpenAPI document, with our schemas and with the bearer token declared as optional."""
        description = super().openapi()
        components = description.setdefault("components", {})
        components["schemas"] = schemas.component_schemas()
        components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        return description | {"security": [{}, {"token": []}]}


def create_app(settings: Settings) -> FastAPI:
    """Build the web application, with its middleware, routes, static files and error handlers."""
    # FastAPI's own documentation pages load scripts from a CDN.
    app = _FastApiWithSchemas(
        title="Axis Selector",
        version=__version__,
        docs_url=None,
        redoc_url=None,
        servers=[{"url": settings.root_path}] if settings.root_path else None,
    )
    app.state.service = Service(settings)
    app.add_middleware(UnexpectedErrorMiddleware)
    app.add_middleware(RequestGuard, settings=settings)  # added last, so it is the outermost
    app.include_router(endpoints.router)
    app.include_router(pages.router)
    app.include_router(quote_page.router)
    styles = (resource_folder("reports") / "shared.css").read_bytes()
    app.add_api_route("/static/shared.css", lambda: Response(styles, media_type="text/css"), include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"))
    for error_class in EXPECTED_ERRORS:
        app.add_exception_handler(error_class, error_response)
    return app


def app_for_worker() -> FastAPI:
    """Tune a new worker process, and build its application from the settings that `serve` put in the environment."""
    # Threads take turns more often, so that a light request makes progress beside a heavy one.
    sys.setswitchinterval(0.001)
    collect_less_often()
    settings = Settings.model_validate_json(os.environ[_SETTINGS_VARIABLE])
    # `serve` has opened the database. A worker that replaces a dead one may start after it has gone.
    open_store(settings.database).database.require_existing()
    app = create_app(settings)
    exempt_long_lived_objects()
    return app


def serve(settings: Settings, *, port: int, workers: int, without_token: bool) -> None:
    """Check the settings, and run the server until it is stopped. Port 0 stands for any free port.

    A server that other machines can reach needs a token, unless `without_token` is set.
    """
    if settings.token is not None and len(settings.token) < _MIN_TOKEN_LENGTH:
        raise InputError(Message("admin_server.short_token", least=_MIN_TOKEN_LENGTH), field="--token")
    if not is_loopback(settings.host) and not settings.token and not without_token:
        raise InputError(Message("admin_server.needs_token"), field="--host")
    if not _ROOT_PATH.fullmatch(settings.root_path):
        raise InputError(Message("admin_server.bad_root_path"), field="--root-path")
    with use_reader(settings.language):
        setup = Service(settings).setup()  # a bad file or database is reported now, and once
    warn_about_unused_translations(setup, settings.templates, LANGUAGES)
    port = _check_port(settings.host, port)
    os.environ[_SETTINGS_VARIABLE] = settings.model_dump_json()
    address = f"[{settings.host}]" if ":" in settings.host else settings.host
    print(
        Message("admin_server.started", host=address, port=port, root=settings.root_path), file=sys.stderr, flush=True
    )
    uvicorn.run(
        f"{__name__}:app_for_worker", factory=True, host=settings.host, port=port, workers=workers, log_level="warning"
    )


def _check_port(host: str, port: int) -> int:
    """Return the port if we can listen on it, or a free one if it is 0. Raises InputError otherwise."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except (OSError, TypeError, ValueError) as error:
        message = Message("admin_server.cannot_listen", host=host, port=port, about=error_reason(error))
        raise InputError(message, field="--port") from None
