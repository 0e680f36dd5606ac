"""Turns whatever stops a request into our error page or, for the API, our JSON error."""

import logging
import traceback

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from selector.errors import InputError, Problem, StoreError
from selector.i18n.messages import Message
from selector.i18n.text import printable
from selector.web import pages
from selector.web.guard import json_error_response

EXPECTED_ERRORS = (InputError, StoreError, HTTPException, RequestValidationError, ClientDisconnect)

_log = logging.getLogger("uvicorn.error")


async def error_response(request: Request, error: Exception) -> Response:
    """Answer a request that ended in this error. Details that are not the caller's business go to the log alone."""
    status = 422
    headers: dict[str, str] = {}
    if isinstance(error, InputError):
        problems = list(error.problems)
    elif isinstance(error, RequestValidationError):
        # A fault's location is a pair such as ("query", "top").
        problems = [Problem(str(fault["loc"][1]), fault["msg"]) for fault in error.errors()]
    elif isinstance(error, HTTPException):
        status = error.status_code
        headers = dict(error.headers or {})
        problems = [Problem("body" if status in (400, 413) else "request", printable(str(error.detail)))]
    elif isinstance(error, StoreError):
        _log.error("%s", error)
        status = 503
        headers = {"Retry-After": "5"}
        problems = [Problem("database", Message("request.no_database"))]
    elif isinstance(error, ClientDisconnect):
        status = 400
        problems = [Problem("body", Message("request.cut_short"))]
    else:
        # The failed frames still hold the request's arrays, and we may need that memory to answer.
        traceback.clear_frames(error.__traceback__)
        _log.error("%s %r failed", request.method, request.url.path, exc_info=error)
        cause = "request.out_of_memory" if isinstance(error, MemoryError) else "request.internal_error"
        status = 500
        problems = [Problem("request", Message(cause))]
    if request.url.path.startswith(("/api/", "/health")):
        return json_error_response(status, problems, headers)
    response = pages.render_page("error.html", status, problems=problems, company=None)
    response.headers.update(headers)
    return response


class UnexpectedErrorMiddleware:
    """ASGI middleware that answers a request which ends in an exception that has no handler.

    Starlette would run a handler for `Exception` outside the guard, without the visitor's language or our headers.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass the request on, and answer with an error if it fails before its response has begun."""
        has_started = False

        async def send_and_record_start(event: Event) -> None:
            """Send an ASGI event, and record that the response has begun."""
            nonlocal has_started
            has_started = True
            await send(event)

        try:
            await self._app(scope, receive, send_and_record_start)
        except Exception as error:
            if has_started or scope["type"] != "http":
                raise
            response = await error_response(Request(scope), error)
            await response(scope, receive, send)
