"""What every request passes first: the Host check, the token, and the limit on its size."""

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
from selector.web.settings import MAX_BODY_BYTES, Settings, is_loopback
from selector.web.visits import visiting

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}
_TOO_LARGE = Message("admin_request.too_large", megabytes=MAX_BODY_BYTES // 10**6)


def refusal(status: int, problems: Sequence[Problem], headers: dict[str, str] | None = None) -> JSONResponse:
    errors = [{"field": field or "body", "message": message} for field, message in problems[:100]]
    return JSONResponse({"errors": errors}, status, headers)


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._token, self._is_local = app, settings.token, is_loopback(settings.host)
        self._settings = settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        received = 0

        async def receive_within_limit() -> Event:
            nonlocal received
            event = await receive()
            received += len(event.get("body", b""))
            if received > MAX_BODY_BYTES:
                raise HTTPException(413, _TOO_LARGE)
            return event

        async def send_with_headers(event: Event) -> None:
            if event["type"] == "http.response.start":
                MutableHeaders(scope=event).update(_HEADERS)
            await send(event)

        headers, root = Headers(scope=scope), self._settings.root_path
        # A proxy may pass its sub-path on, or take it off.
        path = scope["path"]
        if path == root or path.startswith(f"{root}/"):
            path = path.removeprefix(root)
        app = self._refusal(headers, path) or self._app
        with visiting(root, path or "/", QueryParams(scope["query_string"]), headers, self._settings.language):
            await app({**scope, "path": path or "/"}, receive_within_limit, send_with_headers)

    def _refusal(self, headers: Headers, path: str) -> JSONResponse | None:
        # Another site can point its own name at 127.0.0.1 and read our answers, but its Host header gives it away.
        host = re.fullmatch(r"(?:\[([0-9a-fA-F:]+)\]|([^:]+))(?::\d+)?", headers.get("host", ""))
        if self._is_local and not (host and is_loopback(host[1] or host[2])):
            return refusal(400, [Problem("Host", Message("admin_request.foreign_host"))])
        if self._token and path != "/health" and not secrets.compare_digest(_token_in(headers), self._token.encode()):
            challenge = {"WWW-Authenticate": 'Basic realm="Axis Selector: any name, and the token as password"'}
            return refusal(401, [Problem("Authorization", Message("admin_request.no_token"))], challenge)
        length = headers.get("content-length", "")
        if length.isdecimal() and (len(length) > 12 or int(length) > MAX_BODY_BYTES):
            return refusal(413, [Problem("body", _TOO_LARGE)])
        return None


def _token_in(headers: Headers) -> bytes:
    """Programs send it as a bearer token, browsers as the password of their own sign-in box."""
    scheme, _, value = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return value.strip().encode("latin-1")
    try:
        return base64.b64decode(value, validate=True).partition(b":")[2] if scheme.lower() == "basic" else b""
    except ValueError:
        return b""
