"""What the page and the API share: the catalogue as it is now, and two lanes to work in."""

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

from selector.api import names_a_price_file, setup_for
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


class Service:
    """The store, rules and reporter that all requests of one worker use."""

    def __init__(self, settings: Settings) -> None:
        check_corrections()
        self.store = open_store(settings.database)
        self.rules = bundled_rules().with_files(settings.rules)
        self.reporter = Reporter(settings.company, settings.logo, settings.templates, settings.paper)
        self.company = settings.company
        is_file = settings.prices is not None and names_a_price_file(settings.prices)
        self._list_name = None if is_file else settings.prices
        self._price_file = settings.prices if is_file else None
        # Python runs one thread at a time, so a second heavy thread would only take turns from the light ones.
        self._light_lane, self._heavy_lane = CapacityLimiter(4), CapacityLimiter(1)
        # A worker must start even while the database is away. Its requests then get status 503.
        with contextlib.suppress(StoreError):
            self.store.catalogue()
            _ = self._file_prices

    @cached_property
    def _file_prices(self) -> PriceList | None:
        """The price list that the server was given as a file. Reading it needs the catalogue's codes."""
        return setup_for(self.store, self.rules, self._price_file, strict=False).prices if self._price_file else None

    def setup(self, *, prices: str | None = None, strict: bool = False, own_prices: Source | None = None) -> Setup:
        """`prices` comes from a request, so it is only ever the name of a stored list. A visitor's own is not kept."""
        if own_prices:
            catalogue = self.store.catalogue()
            try:
                price_list: PriceList | None = read_price_list(own_prices, catalogue.codes)
            except InputError as error:
                raise InputError("; ".join(map(str, error.problems[:5])), field="price_file") from None
        elif self._file_prices and not prices:
            catalogue = self.store.catalogue()
            price_list = _renewed(self._file_prices, catalogue.codes, datetime.date.today())
        else:
            catalogue, price_list = self.store.catalogue_and_prices(prices or self._list_name)
        self.rules.check_names(catalogue)
        return Setup(catalogue, self.rules, price_list, strict)

    async def run(self, request: Request, work: Callable[[], T], *, heavy: bool = False) -> T:
        lane = self._heavy_lane if heavy else self._light_lane
        if lane.statistics().tasks_waiting >= (MAX_WAITING if heavy else 16 * MAX_WAITING):
            raise HTTPException(429, Message("request.too_many_waiting"), {"Retry-After": "5"})
        deadline = Deadline()
        work = collecting_afterwards()(work) if heavy else work
        watcher = asyncio.create_task(_expire_once_abandoned(request, deadline))
        try:
            return await anyio.to_thread.run_sync(_within_limit, work, deadline, limiter=lane)
        finally:
            watcher.cancel()

    def quote_report(self, validation: Validation, format: str) -> bytes:
        # Typesetting cannot be interrupted, so it is bounded by size.
        axes = sum(len(each.axes) for item in validation.items for each in item.configurations)
        if format == "pdf" and axes > MAX_PDF_AXES:
            raise InputError(Message("request.pdf_too_long", most=MAX_PDF_AXES), field="format")
        return self.reporter.quote(validation, format)


async def _service_of(request: Request) -> Service:
    return cast(Service, request.app.state.service)


AppService = Annotated[Service, Depends(_service_of)]
"""A route's parameter of this type is given the application's service."""


async def _expire_once_abandoned(request: Request, deadline: Deadline) -> None:
    """The body has been read by now, so all that can still arrive is the end of the connection."""
    with contextlib.suppress(HTTPException):
        while (await request.receive())["type"] != "http.disconnect":
            pass
    deadline.expire_in(0)


def _within_limit(work: Callable[[], T], deadline: Deadline) -> T:
    deadline.expire_in(MAX_SECONDS)
    try:
        with enforce_deadline(deadline):
            return work()
    except Overdue:
        raise InputError(Message("request.overdue", max_seconds=MAX_SECONDS), field="request") from None


_renewed = lru_cache(maxsize=2)(PriceList.renewed)


def is_heavy(keys: Mapping[str, Any]) -> bool:
    return any(value and key_form(str(name)[:60]) in ("layout", "moves") for name, value in keys.items())


def download(content: bytes, name: str) -> Response:
    """The name is always ours, so no user's text reaches a header."""
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type=_MEDIA_TYPES[name.rpartition(".")[2]], headers=headers)
