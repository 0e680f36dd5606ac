"""The web pages. The address holds the whole application, so the server keeps nothing."""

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
from selector.web.bodies import own_prices_in, read_form
from selector.web.form import Form, examples
from selector.web.service import AppService, Service, download, is_heavy
from selector.web.visits import chosen_by_link, link, root, switched

_JINJA = environment([Path(__file__).parent / "templates"])
_JINJA.globals |= {
    "link": link,
    "root": root,
    "switched": switched,
    "chosen_by_link": chosen_by_link,
    "languages": LANGUAGES,
}
# A visitor's own price list comes in the body of a POST.
_WITH_OR_WITHOUT_PRICES = ["GET", "POST"]
# The script asks for these afterwards, so that the verdict need not wait for them.
_FOLLOWING = {f"/{name}": f"{name}.html" for name in ("easings", "headroom", "rejected")}
_DOWNLOADS = ("selection.pdf", "selection.html", "brief.pdf", "brief.html", "bill.csv", "bill.xlsx", "application.toml")

router = APIRouter(include_in_schema=False)


def page(template: str, status: int = 200, /, **context: Any) -> Response:
    return HTMLResponse(_JINJA.get_template(template).render(context).encode(errors="replace"), status)


async def _own_prices(request: Request) -> Source | None:
    return own_prices_in(await read_form(request)) if request.method == "POST" else None


def _row_id(solution: Solution) -> str:
    """Stays the same when the stroke or an accessory changes."""
    return ",".join(each.chosen.axis.variant.code for each in solution.axes.values())


def _listing(selection: Selection, form: Form) -> dict[str, Any]:
    """The rows, with the configuration that the visitor has chosen in the place of its axis's best."""
    try:
        opened = selection.choose(form.choose) if form.choose else None
    except InputError:  # the application has changed since
        opened = None
    rows = {_row_id(each): each for each in selection.shortlist(selection.top)} | (
        {_row_id(opened): opened} if opened else {}
    )
    compared = [each for name, each in rows.items() if name in form.compare]
    return {"selection": selection, "rows": rows, "opened": opened, "compared": compared}


def setup_of(service: Service, form: Form, own_prices: Source | None) -> Setup:
    return service.setup(prices=form.options.get("prices"), strict="strict" in form.options, own_prices=own_prices)


def _selected(form: Form, setup: Setup, job: Job) -> Selection:
    return Selection(setup, job, rank=cast(Rank, form.options.get("rank", "margin")))


def form_of(service: Service, pairs: Iterable[tuple[str, str]]) -> Form:
    catalogue, form = service.store.catalogue(), Form(pairs)
    form.choices = {"series": tuple(catalogue.families), "maker": tuple(catalogue.codes.makers)}
    return form


def _selection_page(
    service: Service, template: str, pairs: list[tuple[str, str]], own_prices: Source | None
) -> Response:
    form, job, usual = form_of(service, pairs), None, service.setup()
    context: dict[str, Any] = {"form": form, "examples": examples(), "company": service.company}
    context |= {"price_lists": service.store.price_lists() if template == "select.html" else []}
    context |= {"has_prices": usual.prices is not None, "selection": None, "compared": [], "opened": None}
    try:
        setup = setup_of(service, form, own_prices)
        job = read_job(form.keys, setup.catalogue)
        context |= _listing(_selected(form, setup, job), form)
    except InputError as error:
        form.note(error.problems)
    pictured = {"sketch": pictures.sketch(form, job, usual.catalogue), "speed_chart": pictures.speed_chart(job)}
    return page(template, **context, **pictured, rest_follows=template == "results.html")


async def _answer(service: Service, template: str, request: Request) -> Response:
    pairs, own_prices = request.query_params.multi_items(), await _own_prices(request)
    heavy = template in _FOLLOWING.values() or (is_heavy(dict(pairs)) and Form(pairs).is_complete)
    return await service.run(request, lambda: _selection_page(service, template, pairs, own_prices), heavy=heavy)


@router.get("/")
async def select(service: AppService, request: Request) -> Response:
    return await _answer(service, "select.html", request)


@router.get("/layout")
async def change_layout(request: Request, to: str = "", page: str = "") -> Response:
    query = Form(request.query_params.multi_items()).query_for_layout(to if to in LAYOUTS else "")
    return RedirectResponse(link("/quote" if page == "quote" else "/", query))


@router.api_route("/results", methods=_WITH_OR_WITHOUT_PRICES)
async def results(service: AppService, request: Request) -> Response:
    return await _answer(service, "results.html", request)


@router.api_route("/easings", methods=_WITH_OR_WITHOUT_PRICES)
@router.api_route("/headroom", methods=_WITH_OR_WITHOUT_PRICES)
@router.api_route("/rejected", methods=_WITH_OR_WITHOUT_PRICES)
async def following(service: AppService, request: Request) -> Response:
    return await _answer(service, _FOLLOWING[request.scope["path"]], request)


@router.api_route("/detail", methods=_WITH_OR_WITHOUT_PRICES)
async def detail(service: AppService, request: Request) -> Response:
    return await _answer(service, "detail.html", request)


@router.api_route("/download/{name}", methods=_WITH_OR_WITHOUT_PRICES)
async def download_file(service: AppService, name: str, request: Request) -> Response:
    if name not in _DOWNLOADS:
        raise HTTPException(404, Message("request.no_such_download"))
    form, (stem, suffix) = Form(request.query_params.multi_items()), name.split(".")
    own_prices, is_report = await _own_prices(request), stem in ("selection", "brief")

    def work() -> bytes:
        setup = setup_of(service, form, own_prices)
        job = read_job(form.keys, setup.catalogue)
        if stem == "application":
            return as_toml(job).encode()
        selection = _selected(form, setup, job)
        chosen = selection.choose(form.choose or [RECOMMENDED])
        if is_report:
            return service.reporter.selection(selection, chosen, suffix, brief=stem == "brief")
        with use_reader(is_person=suffix != "csv"):
            sheets = bill_sheet(chosen, f".{suffix}")
        write_sheets(file := io.BytesIO(), sheets, f".{suffix}")
        return file.getvalue()

    return download(await service.run(request, work, heavy=is_report or is_heavy(form.keys)), name)


@router.get("/catalog")
async def catalog(service: AppService, request: Request, code: str = "") -> Response:
    def work() -> Response:
        catalogue = service.store.catalogue()
        part = catalogue_views.part_details(catalogue, code) if code else None
        shown = {"catalogue": catalogue, "rules": service.rules, "part": part, "show": catalogue_views}
        return page("catalog.html", 200, company=service.company, **shown)

    return await service.run(request, work)
