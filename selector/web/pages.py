"""The web pages. The address holds the whole application, so the server keeps nothing."""

import base64
import io
from pathlib import Path
from typing import Any, cast

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse, Response
from markupsafe import Markup
from starlette.exceptions import HTTPException

from selector.application.keys import Application
from selector.application.reading import as_toml, read_job
from selector.engine.ranking import Rank
from selector.engine.selection import Selection
from selector.errors import InputError
from selector.files.writing import write_sheets
from selector.rendering import catalogue as catalogue_views
from selector.rendering.sheets import bill_rows
from selector.rendering.sketches import axis_sketch, system_sketch
from selector.rendering.templates import environment
from selector.web.bodies import from_form, read_form
from selector.web.form import Form, examples
from selector.web.service import Service, download, is_heavy

_JINJA = environment([Path(__file__).parent / "templates"])
_DOWNLOADS = ("selection.pdf", "selection.html", "bill.csv", "bill.xlsx", "application.toml")


def page(template: str, status: int = 200, /, **context: Any) -> Response:
    return HTMLResponse(_JINJA.get_template(template).render(context).encode(errors="replace"), status)


def _sketch(form: Form) -> Markup:
    """Follows the form even while it is incomplete or has mistakes."""
    if form.layout:
        return system_sketch(form.layout, gantry=form.keys.get("x.support") == "true" and "y" in form.layout, legend={})
    try:
        stated = Application.read({name: form.keys.get(name) for name in ("orientation", "incline")})
    except InputError:
        stated = Application.read({})
    by_incline = {None: "horizontal", 0: "horizontal", 90: "vertical"}.get(cast(int, stated.incline), "inclined")
    return axis_sketch(stated.orientation or by_incline, stated.incline or 0)


def page_routes(service: Service) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    def selection_for(form: Form) -> Selection:
        setup = service.setup(prices=form.options.get("prices"), strict="strict" in form.options)
        return Selection(setup, read_job(form.keys), rank=cast(Rank, form.options.get("rank", "margin")))

    def selection_page(template: str, form: Form) -> Response:
        context: dict[str, Any] = {
            "form": form,
            "sketch": _sketch(form),
            "examples": examples(),
            "company": service.company,
        }
        context |= {"price_lists": service.store.price_lists() if template == "select.html" else []}
        context |= {"has_prices": service.setup().prices is not None, "selection": None, "compared": [], "opened": None}
        try:
            selection = selection_for(form)
            compared = [each for each in selection.configurations if each.axis.replace(" + ", ",") in form.compare]
            opened = selection.choose(form.choose) if form.choose else None
            context |= {"selection": selection, "compared": compared, "opened": opened}
        except InputError as error:
            form.note(error.problems)
        return page(template, **context)

    async def answer(template: str, request: Request) -> Response:
        form = Form(request.query_params.multi_items())
        return await service.run(lambda: selection_page(template, form), heavy=is_heavy(form.keys) and form.is_complete)

    @router.get("/")
    async def select(request: Request) -> Response:
        return await answer("select.html", request)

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
            selection = selection_for(form)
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
            quote = await from_form(form)

            def work() -> Response:
                validation = quote.validated(service.setup())
                if (report := typed.get("report", "")) in ("pdf", "html"):
                    return download(service.reporter.quote(validation, report), f"quote.{report}")
                # The page hands the file back when a report is asked for, so the server need not keep it.
                kept = base64.b64encode(quote.file.content if quote.file else b"").decode()
                return page("quote_page.html", 200, **context | {"validation": validation, "kept": kept})

            return await service.run(work, heavy=True)
        except InputError as error:
            return page("quote_page.html", 422, **context | {"errors": error.problems[:25]})

    @router.get("/catalog")
    async def catalog(code: str = "") -> Response:
        def work() -> Response:
            catalogue = service.store.catalogue()
            part = catalogue_views.part_details(catalogue, code) if code else None
            return page("catalog.html", company=service.company, catalogue=catalogue, part=part, show=catalogue_views)

        return await service.run(work)

    return router
