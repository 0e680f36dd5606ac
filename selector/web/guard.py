"""The middleware that every request passes first. It checks the Host header, the token and the body's size."""

import base64
import re
import secrets
from collections.abc import Sequence

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from selector.errors import Problem
from selector.i18n.messages import Message
from selector.web.error_json import errors_json
from selector.web.request_context import request_context
from selector.web.settings import MAX_BODY_BYTES, MEGABYTE, Settings, is_loopback

_SECURITY_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}
_TOO_LARGE = Message("admin_request.too_large", megabytes=MAX_BODY_BYTES // MEGABYTE)
# A Content-Length with more digits is too large in any case, and int() refuses very long numbers.
_MAX_LENGTH_DIGITS = 12
# An IPv6 address in brackets, or a name or IPv4 address, and then an optional port.
_HOST_HEADER = re.compile(r"(?:\[(?P<ipv6>[0-9a-fA-F:]+)\]|(?P<name>[^:]+))(?::\d+)?")


def json_error_response(
    status: int, problems: Sequence[Problem], headers: dict[str, str] | None = None
) -> JSONResponse:
    """Build the API's error response, which lists a field and a message for each problem."""
    return JSONResponse(errors_json(problems), status, headers)


class RequestGuard:
    """ASGI middleware that refuses requests which are not allowed, and prepares the others for the routes."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._token = settings.token
        self._is_local = is_loopback(settings.host)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Refuse the request, or pass it on with its language set, its sub-path removed and its body's size limited.

        The response gets our security headers in either case.
        """
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        bytes_received = 0

        async def receive_within_limit() -> Event:
            """Receive the next ASGI event, and raise status 413 once the body has grown too large."""
            nonlocal bytes_received
            event = await receive()
            bytes_received += len(event.get("body", b""))
            if bytes_received > MAX_BODY_BYTES:
                raise HTTPException(413, _TOO_LARGE)
            return event

        async def send_with_security_headers(event: Event) -> None:
            if event["type"] == "http.response.start":
                MutableHeaders(scope=event).update(_SECURITY_HEADERS)
            await send(event)

        headers = Headers(scope=scope)
        root = self._settings.root_path
        path = scope["path"]
        # A proxy may pass its sub-path on, or take it off.
        if path == root or path.startswith(f"{root}/"):
            path = path.removeprefix(root)
        path = path or "/"
        # A response is itself an ASGI application.
        app = self._find_refusal(headers, path) or self._app
        with request_context(root, path, QueryParams(scope["query_string"]), headers, self._settings.language):
            await app({**scope, "path": path}, receive_within_limit, send_with_security_headers)

    def _find_refusal(self, headers: Headers, path: str) -> JSONResponse | None:
        """Return the error response for a foreign Host, a wrong token or too large a body, or None if all is well."""
        # DNS rebinding: another site can point its own name at 127.0.0.1 and read our answers, but its Host header
        # gives it away.
        host = _HOST_HEADER.fullmatch(headers.get("host", ""))
        if self._is_local and not (host and is_loopback(host["ipv6"] or host["name"])):
            return json_error_response(400, [Problem("Host", Message("admin_request.foreign_host"))])
        if self._token and path != "/health" and not secrets.compare_digest(_token_in(headers), self._token.encode()):
            challenge = {"WWW-Authenticate": 'Basic realm="Axis Selector: any name, and the token as password"'}
            return json_error_response(401, [Problem("Authorization", Message("admin_request.no_token"))], challenge)
        length = headers.get("content-length", "")
        if length.isdecimal() and (len(length) > _MAX_LENGTH_DIGITS or int(length) > MAX_BODY_BYTES):
            return json_error_response(413, [Problem("body", _TOO_LARGE)])
        return None


def _token_in(headers: Headers) -> bytes:
    """Return the access token in the Authorization header, or empty bytes if there is none.

    Programs send it as a bearer token, and browsers as the password of HTTP Basic authentication.
    """
    scheme, _, credentials = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip().encode("latin-1")
    if scheme.lower() != "basic":
        return b""
    try:
        _, _, password = base64.b64decode(credentials, validate=True).partition(b":")
    except ValueError:
        return b""
    return password
