"""The selection page with its fragments and downloads, and the catalogue page.

A page's query string holds the whole application, so the server keeps no state between requests.
"""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response
from starlette.exceptions import HTTPException

from selector.application.job import Job
from selector.application.reading import as_toml, read_job
from selector.application.system import LAYOUTS
from selector.errors import InputError
from selector.files.grids import Source
from selector.files.writing import write_sheets
from selector.i18n.languages import LANGUAGES, use_reader
from selector.i18n.messages import Message
from selector.rendering import catalogue as catalogue_views
from selector.rendering.sheets import bill_sheet
from selector.rendering.templates import environment
from selector.results.configurations import Solution
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Rank
from selector.selection import RECOMMENDED, Selection
from selector.web import pictures
from selector.web.form import ApplicationForm, examples
from selector.web.request_bodies import own_prices_in, read_form
from selector.web.request_context import language_and_units_in_query, link, link_to_current_page, root_path
from selector.web.service import AppService, Service, download_response, is_heavy_application

_JINJA = environment([Path(__file__).parent / "templates"])
_JINJA.globals |= {
    "link": link,
    "root": root_path,
    "switched": link_to_current_page,
    "chosen_by_link": language_and_units_in_query,
    "languages": LANGUAGES,
}
# A visitor's own price list comes in the body of a POST.
_GET_OR_POST = ["GET", "POST"]
# The page's script fetches these fragments afterwards, so that the verdict need not wait for them.
_DEFERRED_TEMPLATES = {"/easings": "easings.html", "/headroom": "headroom.html", "/rejected": "rejected.html"}
_DOWNLOADS = ("selection.pdf", "selection.html", "brief.pdf", "brief.html", "bill.csv", "bill.xlsx", "application.toml")

router = APIRouter(include_in_schema=False)


def render_page(template: str, status: int = 200, /, **context: Any) -> Response:
    """Render one of the web templates into an HTML response with this status."""
    return HTMLResponse(_JINJA.get_template(template).render(context).encode(errors="replace"), status)


def build_form(service: Service, pairs: Iterable[tuple[str, str]]) -> ApplicationForm:
    """Build the form from a query's names and values, and give it the catalogue's series and makers to offer."""
    catalogue = service.store.catalogue()
    form = ApplicationForm(pairs)
    form.choices = {"series": tuple(catalogue.families), "maker": tuple(catalogue.codes.makers)}
    return form


def setup_for_form(service: Service, form: ApplicationForm, own_prices: Source | None) -> Setup:
    """Build the setup with the price list and strictness that the form asks for, or with the visitor's own prices."""
    return service.setup(prices=form.options.get("prices"), strict="strict" in form.options, own_prices=own_prices)


async def _read_own_prices(request: Request) -> Source | None:
    """Return the visitor's own price list from the body of a POST, or None if the request has none."""
    return own_prices_in(await read_form(request)) if request.method == "POST" else None


def _run_selection(form: ApplicationForm, setup: Setup, job: Job) -> Selection:
    """Select the axes for a job, in the ranking that the form asks for."""
    return Selection(setup, job, rank=cast(Rank, form.options.get("rank", "margin")))


def _row_id(solution: Solution) -> str:
    """Return the id of a solution's row in the results. It stays the same when the stroke or an accessory changes."""
    return ",".join(configuration.chosen.axis.variant.code for configuration in solution.axes.values())


def _results_context(selection: Selection, form: ApplicationForm) -> dict[str, Any]:
    """Return the template variables of the result list: its rows by id, the opened row and the compared rows.

    The opened row is the configuration that the visitor has chosen. It takes the place of the best one for its axis.
    """
    try:
        opened = selection.choose(form.choose) if form.choose else None
    except InputError:  # the application has changed since the visitor chose
        opened = None
    rows = {_row_id(solution): solution for solution in selection.shortlist(selection.top)}
    if opened:
        rows[_row_id(opened)] = opened
    compared = [solution for row_id, solution in rows.items() if row_id in form.compare]
    return {"selection": selection, "rows": rows, "opened": opened, "compared": compared}


def _render_selection(
    service: Service, template: str, pairs: list[tuple[str, str]], own_prices: Source | None
) -> Response:
    """Run the selection for a query, and render the page or one of its fragments. Bad input is shown in the form."""
    form = build_form(service, pairs)
    default_setup = service.setup()
    context: dict[str, Any] = {
        "form": form,
        "examples": examples(),
        "company": service.company,
        "price_lists": service.store.price_lists() if template == "select.html" else [],
        "has_prices": default_setup.prices is not None,
        "rest_follows": template == "results.html",
        "selection": None,
        "compared": [],
        "opened": None,
    }
    job = None
    try:
        setup = setup_for_form(service, form, own_prices)
        job = read_job(form.keys, setup.catalogue)
        context |= _results_context(_run_selection(form, setup, job), form)
    except InputError as error:
        form.record_errors(error.problems)
    context["sketch"] = pictures.draw_sketch(form, job, default_setup.catalogue)
    context["speed_chart"] = pictures.draw_speed_chart(job)
    return render_page(template, **context)


async def _serve_selection(service: Service, template: str, request: Request) -> Response:
    """Answer a request for the selection page or one of its fragments, in the light or the heavy queue."""
    pairs = request.query_params.multi_items()
    own_prices = await _read_own_prices(request)
    is_deferred = template in _DEFERRED_TEMPLATES.values()
    heavy = is_deferred or (is_heavy_application(dict(pairs)) and ApplicationForm(pairs).is_complete)
    return await service.run(request, lambda: _render_selection(service, template, pairs, own_prices), heavy=heavy)


@router.get("/")
async def selection_page(service: AppService, request: Request) -> Response:
    """Serve the whole selection page: the form, and the results for the application in the query."""
    return await _serve_selection(service, "select.html", request)


@router.get("/layout")
async def change_layout(request: Request, to: str = "", page: str = "") -> Response:
    """Redirect to the selection or quote page with the layout `to`, keeping the typed values that still apply."""
    query = ApplicationForm(request.query_params.multi_items()).query_for_layout(to if to in LAYOUTS else "")
    return RedirectResponse(link("/quote" if page == "quote" else "/", query))


@router.api_route("/results", methods=_GET_OR_POST)
async def results_fragment(service: AppService, request: Request) -> Response:
    """Serve the results alone, which the page's script fetches as the visitor types."""
    return await _serve_selection(service, "results.html", request)


@router.api_route("/easings", methods=_GET_OR_POST)
@router.api_route("/headroom", methods=_GET_OR_POST)
@router.api_route("/rejected", methods=_GET_OR_POST)
async def deferred_fragment(service: AppService, request: Request) -> Response:
    """Serve a slow part of the results: the relaxations, the maximum payload and speed, or the rejected axes."""
    return await _serve_selection(service, _DEFERRED_TEMPLATES[request.scope["path"]], request)


@router.api_route("/detail", methods=_GET_OR_POST)
async def detail_fragment(service: AppService, request: Request) -> Response:
    """Serve the contents of an opened result row: its bill of materials, choice of parts, checks and charts."""
    return await _serve_selection(service, "detail.html", request)


@router.api_route("/download/{name}", methods=_GET_OR_POST)
async def download_file(service: AppService, name: str, request: Request) -> Response:
    """Serve a report or the bill of materials for the chosen or recommended solution, or the application's file."""
    if name not in _DOWNLOADS:
        raise HTTPException(404, Message("request.no_such_download"))
    form = ApplicationForm(request.query_params.multi_items())
    own_prices = await _read_own_prices(request)
    stem, suffix = name.split(".")
    is_report = stem in ("selection", "brief")

    def build_file_content() -> bytes:
        setup = setup_for_form(service, form, own_prices)
        job = read_job(form.keys, setup.catalogue)
        if stem == "application":
            return as_toml(job).encode()
        selection = _run_selection(form, setup, job)
        chosen = selection.choose(form.choose or [RECOMMENDED])
        if is_report:
            return service.reporter.selection(selection, chosen, suffix, brief=stem == "brief")
        with use_reader(is_person=suffix != "csv"):
            sheets = bill_sheet(chosen, f".{suffix}")
        file = io.BytesIO()
        write_sheets(file, sheets, f".{suffix}")
        return file.getvalue()

    content = await service.run(request, build_file_content, heavy=is_report or is_heavy_application(form.keys))
    return download_response(content, name)


@router.get("/catalog")
async def catalogue_page(service: AppService, request: Request, code: str = "") -> Response:
    """Serve the catalogue page, with the details of one part if its code is given."""

    def render_catalogue() -> Response:
        catalogue = service.store.catalogue()
        return render_page(
            "catalog.html",
            company=service.company,
            catalogue=catalogue,
            rules=service.rules,
            part=catalogue_views.part_details(catalogue, code) if code else None,
            show=catalogue_views,
        )

    return await service.run(request, render_catalogue)
