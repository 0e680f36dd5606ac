"""The state that the pages and the API share, and the threads in which they do their work.

Requests are light or heavy, and each kind has its own queue, so that a slow search does not hold up quick answers.
"""

import asyncio
import contextlib
import datetime
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Annotated, Any, TypeVar, cast

import anyio.to_thread
from anyio import CapacityLimiter
from fastapi import Depends
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from selector.api import looks_like_price_file, setup_from_store
from selector.catalog.model.prices import PriceList
from selector.catalog.store.store import open_store
from selector.documents.prices.reading import read_price_list
from selector.errors import InputError, StoreError
from selector.files.grids import Source
from selector.i18n.languages import check_corrections
from selector.i18n.messages import Message
from selector.i18n.text import key_form
from selector.quoting.validation import Validation
from selector.rendering.reports import Reporter
from selector.rulebook.book import bundled_rules
from selector.rulebook.evaluation import Setup
from selector.runtime.deadline import Deadline, Overdue, enforce_deadline
from selector.runtime.garbage import collecting_afterwards
from selector.runtime.lazy import cached_property
from selector.web.settings import MAX_PDF_AXES, MAX_SECONDS, MAX_WAITING, Settings

T = TypeVar("T")

_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "html": "text/html",
    "csv": "text/csv",
    "toml": "application/toml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_LIGHT_THREADS = 4
# Python runs one thread at a time, so a second heavy thread would only take turns from the light ones.
_HEAVY_THREADS = 1
_LIGHT_QUEUE_FACTOR = 16
"""The length of the light requests' queue, as a multiple of the heavy requests'."""
_PRICE_PROBLEMS_SHOWN = 5
_MAX_KEY_LENGTH = 60

_renew_price_list = lru_cache(maxsize=2)(PriceList.renewed)


class Service:
    """The store, rules and reporter that all requests of one worker use."""

    def __init__(self, settings: Settings) -> None:
        """Open the store, and load the rules, the catalogue and any price file. Raises InputError for a bad file."""
        check_corrections()
        self.store = open_store(settings.database)
        self.rules = bundled_rules().with_files(settings.rules)
        self.reporter = Reporter(settings.company, settings.logo, settings.templates, settings.paper)
        self.company = settings.company
        is_file = settings.prices is not None and looks_like_price_file(settings.prices)
        self._stored_list_name = None if is_file else settings.prices
        self._price_file = settings.prices if is_file else None
        self._light_limiter = CapacityLimiter(_LIGHT_THREADS)
        self._heavy_limiter = CapacityLimiter(_HEAVY_THREADS)
        # A worker must start even while the database is unreachable. Its requests then get status 503.
        with contextlib.suppress(StoreError):
            self.store.catalogue()
            _ = self._prices_from_file

    @cached_property
    def _prices_from_file(self) -> PriceList | None:
        """Return the price list that the server was given as a file, if any. Reading it needs the catalogue's codes."""
        if not self._price_file:
            return None
        return setup_from_store(self.store, self.rules, self._price_file, strict=False).prices

    def setup(self, *, prices: str | None = None, strict: bool = False, own_prices: Source | None = None) -> Setup:
        """Build one request's setup from the current catalogue, the server's rules and a price list.

        That list is the visitor's `own_prices`, which are not kept, or else the one named `prices`, or else the
        server's. `prices` comes from a request, so it is only ever taken as a stored list's name, and never as a file.
        """
        if own_prices:
            catalogue = self.store.catalogue()
            try:
                price_list: PriceList | None = read_price_list(own_prices, catalogue.codes)
            except InputError as error:
                message = "; ".join(map(str, error.problems[:_PRICE_PROBLEMS_SHOWN]))
                raise InputError(message, field="price_file") from None
        elif self._prices_from_file and not prices:
            catalogue = self.store.catalogue()
            price_list = _renew_price_list(self._prices_from_file, catalogue.codes, datetime.date.today())
        else:
            catalogue, price_list = self.store.catalogue_and_prices(prices or self._stored_list_name)
        self.rules.check_names(catalogue)
        return Setup(catalogue, self.rules, price_list, strict)

    async def run(self, request: Request, work: Callable[[], T], *, heavy: bool = False) -> T:
        """Call `work` in a thread and return its result. It is stopped at the time limit, or if the client disconnects.

        Heavy work runs one request at a time. A full queue raises an HTTPException with status 429.
        """
        limiter = self._heavy_limiter if heavy else self._light_limiter
        max_waiting = MAX_WAITING if heavy else _LIGHT_QUEUE_FACTOR * MAX_WAITING
        if limiter.statistics().tasks_waiting >= max_waiting:
            raise HTTPException(429, Message("request.too_many_waiting"), {"Retry-After": "5"})
        deadline = Deadline()
        if heavy:
            work = collecting_afterwards()(work)
        watcher = asyncio.create_task(_expire_on_disconnect(request, deadline))
        try:
            return await anyio.to_thread.run_sync(_run_with_time_limit, work, deadline, limiter=limiter)
        finally:
            watcher.cancel()

    def quote_report(self, validation: Validation, format: str) -> bytes:
        """Render a quote's report as "pdf" or "html". Raises InputError if it has too many axes for a PDF."""
        # Typesetting cannot be interrupted, so it is bounded by size.
        axis_count = sum(len(solution.axes) for item in validation.items for solution in item.configurations)
        if format == "pdf" and axis_count > MAX_PDF_AXES:
            raise InputError(Message("request.pdf_too_long", most=MAX_PDF_AXES), field="format")
        return self.reporter.quote(validation, format)


async def _get_service(request: Request) -> Service:
    """Return the service of the FastAPI application that received the request."""
    return cast(Service, request.app.state.service)


AppService = Annotated[Service, Depends(_get_service)]
"""A route's parameter of this type is given the application's service."""


async def _expire_on_disconnect(request: Request, deadline: Deadline) -> None:
    """Wait until the client disconnects, and then let the deadline expire, which stops the request's work."""
    # The body has already been read, so all that can still arrive is the end of the connection.
    with contextlib.suppress(HTTPException):
        while (await request.receive())["type"] != "http.disconnect":
            pass
    deadline.expire_in(0)


def _run_with_time_limit(work: Callable[[], T], deadline: Deadline) -> T:
    """Set the deadline to `MAX_SECONDS` from now and call `work`. Raises InputError if the deadline passes first."""
    deadline.expire_in(MAX_SECONDS)
    try:
        with enforce_deadline(deadline):
            return work()
    except Overdue:
        raise InputError(Message("request.overdue", max_seconds=MAX_SECONDS), field="request") from None


def is_heavy_application(keys: Mapping[str, Any]) -> bool:
    """Tell whether an application may be slow to answer, because it is a multi-axis system or has a list of moves."""
    return any(value and key_form(str(name)[:_MAX_KEY_LENGTH]) in ("layout", "moves") for name, value in keys.items())


def download_response(content: bytes, file_name: str) -> Response:
    """Build a response that the browser saves as a file. The name goes into a header, so it must never be a user's."""
    headers = {"Content-Disposition": f'attachment; filename="{file_name}"'}
    suffix = file_name.rpartition(".")[2]
    return Response(content, media_type=_MEDIA_TYPES[suffix], headers=headers)
