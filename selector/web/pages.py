"""The web pages. The address holds the whole application, so the server keeps nothing."""

import base64
import io
from pathlib import Path
from typing import Any, cast

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response
from starlette.exceptions import HTTPException

from selector.application.duty import orientation_at
from selector.application.keys import Application
from selector.application.reading import as_toml, read_job
from selector.application.system import LAYOUTS
from selector.catalog.snapshot import Catalogue
from selector.errors import InputError
from selector.files.column_choices import IGNORE
from selector.files.writing import write_sheets
from selector.paperwork.columns import Unsettled
from selector.paperwork.quote_tables import LOAD_COLUMNS, OWN_COLUMNS
from selector.rendering import catalogue as catalogue_views
from selector.rendering.sheets import bill_rows
from selector.rendering.sketches import SystemShape, axis_sketch, system_sketch
from selector.rendering.templates import environment
from selector.results.configurations import Solution
from selector.results.selection import Selection, selection_for
from selector.search.ranking import Rank
from selector.text import listed
from selector.web.bodies import QuoteRequest, application_in, columns_in, file_in, read_form
from selector.web.form import Form, examples
from selector.web.service import Service, download, is_heavy
from selector.web.settings import MAX_UPLOAD_BYTES

_JINJA = environment([Path(__file__).parent / "templates"])
_DOWNLOADS = ("selection.pdf", "selection.html", "bill.csv", "bill.xlsx", "application.toml")


def page(template: str, status: int = 200, /, **context: Any) -> Response:
    return HTMLResponse(_JINJA.get_template(template).render(context).encode(errors="replace"), status)


def _sketch(form: Form, catalogue: Catalogue) -> dict[str, str]:
    """Follows the form even while it is incomplete or has mistakes."""
    if form.layout:
        keys, has_y = form.keys, "y" in form.layout
        far_end = next((name for name in ("support", "twin") if keys.get(f"x.{name}") == "true" and has_y), "")
        on_plate = any(each.series == keys.get("z.series") for each in catalogue.families_for("y"))
        shape = SystemShape(form.layout, far_end, keys.get("x.orientation") == "side", on_plate)
        caption = "The offsets are in the last axis's frame: x along its travel, z out of its guide's side."
        return {"picture": system_sketch(shape, legend=None), "caption": caption}
    try:
        stated = Application.read({name: form.keys.get(name) for name in ("orientation", "incline")})
    except InputError:
        stated = Application.read({})
    orientation = stated.orientation or orientation_at(stated.incline or 0)
    families = [each for each in catalogue.families.values() if form.keys.get("series", each.series) == each.series]
    centred = [each.title for each in families if each.offsets_from == "centre_line"]
    from_centre_line = bool(centred) and len(centred) == len(families)
    origin = "the profile's centre line toward the guide" if from_centre_line else "the carriage's face"
    if centred and not from_centre_line and orientation == "vertical":
        origin += f"; for {listed(centred)}, from the profile's centre line"
    picture = axis_sketch(orientation, stated.incline or 0, from_centre_line=from_centre_line)
    return {"picture": picture, "caption": f"The dot is the centre of gravity. z runs from {origin}."}


def row_id(solution: Solution) -> str:
    """Stays the same when the stroke or an accessory changes."""
    return ",".join(each.chosen.axis.variant.code for each in solution.axes.values())


def _listing(selection: Selection, form: Form) -> dict[str, Any]:
    """The rows, with the configuration that the visitor has chosen in the place of its axis's best."""
    try:
        opened = selection.choose(form.choose) if form.choose else None
    except InputError:  # the application has changed since
        opened = None
    rows = {row_id(each): each for each in selection.configurations} | ({row_id(opened): opened} if opened else {})
    compared = [each for name, each in rows.items() if name in form.compare]
    return {"selection": selection, "rows": rows, "opened": opened, "compared": compared}


def page_routes(service: Service) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    def selected(form: Form) -> Selection:
        setup = service.setup(prices=form.options.get("prices"), strict="strict" in form.options)
        return selection_for(
            setup, read_job(form.keys, setup.catalogue), rank=cast(Rank, form.options.get("rank", "margin"))
        )

    def selection_page(template: str, form: Form) -> Response:
        setup = service.setup()
        form.choices = {"series": tuple(setup.catalogue.families), "maker": tuple(setup.catalogue.codes.makers)}
        context: dict[str, Any] = {
            "form": form,
            "sketch": _sketch(form, setup.catalogue),
            "examples": examples(),
            "company": service.company,
        }
        context |= {"price_lists": service.store.price_lists() if template == "select.html" else []}
        context |= {"has_prices": setup.prices is not None, "selection": None, "compared": [], "opened": None}
        try:
            selection = selected(form)
            context |= _listing(selection, form)
        except InputError as error:
            form.note(error.problems)
        return page(template, **context)

    async def answer(template: str, request: Request) -> Response:
        form = Form(request.query_params.multi_items())
        return await service.run(lambda: selection_page(template, form), heavy=is_heavy(form.keys) and form.is_complete)

    @router.get("/")
    async def select(request: Request) -> Response:
        return await answer("select.html", request)

    @router.get("/layout")
    async def change_layout(request: Request, to: str = "") -> Response:
        form = Form(request.query_params.multi_items())
        return RedirectResponse(f"/?{form.query_for_layout(to if to in LAYOUTS else '')}")

    @router.get("/results")
    async def results(request: Request) -> Response:
        return await answer("results.html", request)

    @router.get("/detail")
    async def detail(request: Request) -> Response:
        return await answer("detail.html", request)

    @router.get("/download/{name}")
    async def download_file(name: str, request: Request) -> Response:
        if name not in _DOWNLOADS:
            raise HTTPException(404, "there is no such download")
        form, (stem, suffix) = Form(request.query_params.multi_items()), name.split(".")

        def work() -> bytes:
            selection = selected(form)
            if stem == "application":
                return as_toml(selection.job).encode()
            chosen = selection.choose(form.choose)
            if stem == "selection":
                return service.reporter.selection(selection, chosen, suffix)
            write_sheets(file := io.BytesIO(), {"bill of materials": bill_rows(chosen)}, f".{suffix}")
            return file.getvalue()

        return download(await service.run(work, heavy=stem == "selection" or is_heavy(form.keys)), name)

    @router.get("/quote")
    async def quote_form() -> Response:
        return page("quote_page.html", company=service.company, validation=None, errors=[], typed={})

    @router.post("/quote")
    async def quote_findings(request: Request) -> Response:
        form = await read_form(request)
        typed = {name: value for name, value in form.items() if isinstance(value, str)}
        context: dict[str, Any] = {"company": service.company, "typed": typed, "validation": None, "errors": []}
        try:
            file = await file_in(form)
            # The page hands the file back with its next request, so the server need not keep it.
            if len(file.content) <= MAX_UPLOAD_BYTES:
                context |= {"kept": base64.b64encode(file.content).decode(), "kept_name": file.name}
            quote = QuoteRequest(None, file, await application_in(form), columns_in(form))
            context |= {
                "chosen": quote.columns,
                "meanings": (*OWN_COLUMNS, IGNORE),
                "keys": [each for each in LOAD_COLUMNS if "." not in each],
            }

            def work() -> Response:
                validation = quote.validated(service.setup())
                if (report := typed.get("report", "")) in ("pdf", "html"):
                    return download(service.reporter.quote(validation, report), f"quote.{report}")
                return page(
                    "quote_page.html",
                    200,
                    **context | {"validation": validation, "readings": validation.quote.readings},
                )

            return await service.run(work, heavy=True)
        except InputError as error:
            readings = error.readings if isinstance(error, Unsettled) else []
            return page("quote_page.html", 422, **context | {"errors": error.problems[:25], "readings": readings})

    @router.get("/catalog")
    async def catalog(code: str = "") -> Response:
        def work() -> Response:
            catalogue = service.store.catalogue()
            part = catalogue_views.part_details(catalogue, code) if code else None
            return page("catalog.html", company=service.company, catalogue=catalogue, part=part, show=catalogue_views)

        return await service.run(work)

    return router
