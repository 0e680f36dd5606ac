"""The routes of the HTTP API. Their function names and docstrings appear in the OpenAPI document."""

from itertools import islice
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request
from fastapi.responses import JSONResponse, Response

from selector.application.reading import read_job
from selector.errors import InputError
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import printable
from selector.rendering import catalogue as catalogue_views
from selector.results.configurations import Solution
from selector.search.ranking import Rank
from selector.selection import Selection
from selector.version import __version__
from selector.web import schemas
from selector.web.guard import json_error_response
from selector.web.request_bodies import read_json_body, read_quote_request
from selector.web.service import AppService, download_response, is_heavy_application
from selector.web.settings import MAX_RESULTS

Prices = Annotated[str | None, Query(max_length=100, description="A stored price list's name. Default: the server's.")]
Strict = Annotated[bool, Query(description="Count what is unverified or doubtful as a failure.")]
Top = Annotated[int | None, Query(ge=1, le=MAX_RESULTS, description="Give the first N.")]
Columns = Annotated[list[str] | None, Query(description="HEADING=meaning, once for each column to be settled.")]
ReportFormat = Annotated[Literal["pdf", "html"], Query(alias="format")]

_MAX_NAME_LENGTH_SHOWN = 60


async def _refuse_unknown_parameters(
    request: Request,
    language: Annotated[
        Literal["en", "de", "es", "fr", "it", "ru"] | None, Query(description="The language of reports and messages.")
    ] = None,
    units: Annotated[Literal["metric", "imperial"], Query(description="The units of reports.")] = "metric",
) -> None:
    """Raise InputError if a POST has an unknown query parameter, so that a misspelt `strict` is not silently ignored.

    `language` and `units` are declared here only to be validated and documented. The guard has already applied them.
    """
    if request.method != "POST":
        return
    known = [parameter.alias for parameter in request.scope["route"].dependant.query_params] + ["language", "units"]
    for name in request.query_params:
        if name not in known:
            message = Message("admin_request.unknown_parameter", hint=suggestion(name, known))
            raise InputError(message, field=printable(name[:_MAX_NAME_LENGTH_SHOWN]))


def _list_all_solutions(selection: Selection) -> list[Solution]:
    """Return all of a selection's solutions, or raise InputError if there are more than `MAX_RESULTS`."""
    number, is_exact = selection.count
    if number <= MAX_RESULTS:
        # The count may be only a lower bound.
        solutions = list(islice(selection.stream(), MAX_RESULTS + 1))
        number = len(solutions)
        if number <= MAX_RESULTS:
            return solutions
    message_id = "admin_request.too_many" if is_exact else "admin_request.too_many_at_least"
    raise InputError(Message(message_id, number=number, most=MAX_RESULTS), field="all")


_ERRORS = schemas.ERRORS | {500: schemas.ERRORS[503] | {"description": "An internal error, or too little memory."}}

router = APIRouter(responses=_ERRORS, dependencies=[Depends(_refuse_unknown_parameters)])


@router.get("/health")
async def health(service: AppService, request: Request) -> dict[str, str]:
    """Tell whether the server can read its catalogue."""
    catalogue = await service.run(request, service.store.catalogue)
    return {"status": "ok", "version": __version__, "catalogue": catalogue.fingerprint}


@router.post("/api/v1/select", responses=schemas.SELECTION, openapi_extra=schemas.TAKES_APPLICATION)
async def select(
    service: AppService,
    request: Request,
    rank: Rank = "margin",
    top: Top = None,
    every: Annotated[bool, Query(alias="all", description="Give every configuration, not each axis's best.")] = False,
    count: Annotated[bool, Query(description="With false, `total` is null. Counting systems can take minutes.")] = True,
    strict: Strict = False,
    prices: Prices = None,
    brief: Annotated[
        bool, Query(description="Leave out the summary, the steps and, unless nothing complies, the rejected axes.")
    ] = False,
) -> Response:
    """Find every compliant axis or system for an application."""
    keys = await read_json_body(request)

    def build_selection_json() -> Response:
        setup = service.setup(prices=prices, strict=strict)
        job = read_job(keys, setup.catalogue)
        selection = Selection(setup, job, rank=rank, top=top, every=every, brief=brief, count=count)
        solutions = _list_all_solutions(selection) if every else selection.stream()
        return JSONResponse(selection.to_dict_with(solutions))

    return await service.run(request, build_selection_json, heavy=every or is_heavy_application(keys))


@router.post(
    "/api/v1/select/report", responses=schemas.REPORT, openapi_extra=schemas.TAKES_APPLICATION, response_class=Response
)
async def selection_report(
    service: AppService,
    request: Request,
    report_format: ReportFormat = "pdf",
    rank: Rank = "margin",
    choose: Annotated[
        list[str] | None,
        Query(max_length=40, description="Codes of the configuration to report on, or `recommended`."),
    ] = None,
    brief: Annotated[bool, Query(description="Give the short report, of two pages at most.")] = False,
    strict: Strict = False,
    prices: Prices = None,
) -> Response:
    """Write the selection report for an application."""
    keys = await read_json_body(request)

    def render_selection_report() -> bytes:
        setup = service.setup(prices=prices, strict=strict)
        selection = Selection(setup, read_job(keys, setup.catalogue), rank=rank)
        return service.reporter.selection(selection, selection.choose(choose or ()), report_format, brief=brief)

    return download_response(
        await service.run(request, render_selection_report, heavy=True), f"selection.{report_format}"
    )


@router.post("/api/v1/validate", responses=schemas.VALIDATION, openapi_extra=schemas.TAKES_QUOTE)
async def validate(
    service: AppService, request: Request, column: Columns = None, strict: Strict = False, prices: Prices = None
) -> Response:
    """Check order codes or a quote, and return all findings."""
    quote = await read_quote_request(request, column or ())

    def build_validation_json() -> Response:
        setup = service.setup(prices=prices, strict=strict)
        return JSONResponse(quote.validate(setup).to_dict())

    return await service.run(request, build_validation_json, heavy=quote.is_heavy)


@router.post(
    "/api/v1/validate/report", responses=schemas.REPORT, openapi_extra=schemas.TAKES_QUOTE, response_class=Response
)
async def quote_report(
    service: AppService,
    request: Request,
    column: Columns = None,
    report_format: ReportFormat = "pdf",
    strict: Strict = False,
    prices: Prices = None,
) -> Response:
    """Check order codes or a quote, and write the report."""
    quote = await read_quote_request(request, column or ())

    def render_quote_report() -> bytes:
        setup = service.setup(prices=prices, strict=strict)
        return service.quote_report(quote.validate(setup), report_format)

    return download_response(await service.run(request, render_quote_report, heavy=True), f"quote.{report_format}")


@router.get("/api/v1/catalog")
async def parts(
    service: AppService,
    request: Request,
    table: Annotated[str | None, Query(description="Such as axes or kits.")] = None,
) -> list[dict[str, Any]]:
    """List the parts of the catalogue."""
    return await service.run(request, lambda: catalogue_views.part_rows(service.store.catalogue(), table))


@router.get("/api/v1/catalog/conflicts")
async def conflicts(service: AppService, request: Request) -> list[dict[str, Any]]:
    """List the figures on which the datasheets' editions disagree."""
    return await service.run(request, lambda: catalogue_views.conflict_rows(service.store.catalogue()))


@router.get("/api/v1/catalog/{code:path}")
async def part(service: AppService, request: Request, code: str) -> Response:
    """Return one part's figures and their source."""
    try:
        details = await service.run(request, lambda: catalogue_views.part_details(service.store.catalogue(), code))
    except InputError as error:
        return json_error_response(404, error.problems)
    return JSONResponse(details)


@router.get("/api/v1/families")
async def families(service: AppService, request: Request) -> list[dict[str, Any]]:
    """List the families of axes, with their makers."""
    return await service.run(request, lambda: catalogue_views.family_rows(service.store.catalogue()))


@router.get("/api/v1/rules")
async def rules(service: AppService, request: Request) -> list[dict[str, Any]]:
    """List the rules of the rule book."""
    catalogue = await service.run(request, service.store.catalogue)
    return [rule.to_dict() for rule in service.rules.with_families(catalogue)]
