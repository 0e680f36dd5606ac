"""The page that checks a quote, where the user can correct how it was read."""

import base64
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import Response

from selector.application.reading import apply_changes
from selector.documents.quotes.columns import LINE_COLUMNS, LOAD_COLUMNS
from selector.documents.quotes.corrections import Correction, list_correctable_lines
from selector.documents.quotes.records import Quote, UnclearQuoteError
from selector.documents.tables.columns import UnclearDocumentError
from selector.errors import InputError
from selector.files.column_choices import IGNORE
from selector.web.bodies import (
    FIELDS_OF_A_LINE,
    QuoteRequest,
    application_in,
    columns_in,
    corrections_in,
    file_in,
    own_prices_in,
    read_form,
)
from selector.web.pages import form_of, page, setup_of
from selector.web.service import AppService, download
from selector.web.settings import MAX_CORRECTIONS, MAX_UPLOAD_BYTES

_OF_THE_QUOTE = ("file", "quote", "quote_base64", "quote_name", "column", "report", *FIELDS_OF_A_LINE)
_CARRIED = ("application", "price_base64", "price_name")

router = APIRouter(include_in_schema=False)


@router.get("/quote")
async def quote_form(service: AppService, request: Request) -> Response:
    form = await service.run(request, lambda: form_of(service, request.query_params.multi_items()))
    return page("quote_page.html", company=service.company, form=form, validation=None, errors=[], typed={})


@router.post("/quote")
async def quote_findings(service: AppService, request: Request) -> Response:
    posted = await read_form(request)
    typed = {name: value for name, value in posted.items() if isinstance(value, str)}
    pairs = [(name, value) for name, value in typed.items() if name not in (*_OF_THE_QUOTE, *_CARRIED)]
    form = await service.run(request, lambda: form_of(service, pairs))
    carried = form.keys | {name: typed[name] for name in _CARRIED if typed.get(name)}
    context: dict[str, Any] = {"company": service.company, "typed": typed, "validation": None, "errors": []}
    context |= {"form": form, "carried_fields": carried.items(), "chosen": columns_in(posted)}
    context |= {"meanings": (*LINE_COLUMNS, IGNORE), "keys": [each for each in LOAD_COLUMNS if "." not in each]}
    context["corrections"] = corrections = corrections_in(posted)
    try:
        file = await file_in(posted)
        # The page hands the file back with its next request, so the server need not keep it.
        if len(file.content) <= MAX_UPLOAD_BYTES:
            context |= {"kept": base64.b64encode(file.content).decode(), "kept_name": file.name}
        keys = form.keys if form.keys.keys() - {"layout"} else {}
        quote = QuoteRequest(
            None, file, apply_changes(await application_in(posted), keys), columns_in(posted), corrections
        )

        def work() -> Response:
            validation = quote.validated(setup_of(service, form, own_prices_in(posted)))
            if (report := typed.get("report", "")) in ("pdf", "html"):
                return download(service.quote_report(validation, report), f"quote.{report}")
            shown = {"validation": validation, "readings": validation.quote.readings}
            return page("quote_page.html", **context | shown, lines=_to_correct(corrections, validation.quote))

        return await service.run(request, work, heavy=quote.is_heavy)
    except InputError as error:
        readings = error.readings if isinstance(error, UnclearDocumentError) else []
        lines = _to_correct(corrections, error.quote if isinstance(error, UnclearQuoteError) else None)
        return page(
            "quote_page.html", 422, **context | {"errors": error.problems[:25], "readings": readings}, lines=lines
        )


def _to_correct(typed: list[Correction] | None, quote: Quote | None) -> list[Correction]:
    """Typed rows keep their places, since each stands for a line of the file. The last is for a new line."""
    lines = list(typed or (map(Correction.from_line, list_correctable_lines(quote)) if quote else ()))
    if (quote and not typed) or (lines and lines[-1].code):
        lines.append(Correction(""))
    return lines if len(lines) <= MAX_CORRECTIONS else []
