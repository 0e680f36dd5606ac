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
from selector.web.pages import build_form, render_page, setup_for_form
from selector.web.request_bodies import (
    CORRECTION_FIELDS,
    QuoteRequest,
    application_in,
    column_choices_in,
    corrections_in,
    own_prices_in,
    quote_file_in,
    read_form,
)
from selector.web.service import AppService, download_response
from selector.web.settings import MAX_CORRECTIONS, MAX_UPLOAD_BYTES

_QUOTE_FIELDS = ("file", "quote", "quote_base64", "quote_name", "column", "report", *CORRECTION_FIELDS)
_HIDDEN_FIELDS = ("application", "price_base64", "price_name")
"""The fields that the page's smaller forms send back unchanged, along with the application's keys."""
_MAX_ERRORS_SHOWN = 25

router = APIRouter(include_in_schema=False)


@router.get("/quote")
async def quote_form(service: AppService, request: Request) -> Response:
    """Serve the page before a quote is given, with the application in the query filled in."""
    form = await service.run(request, lambda: build_form(service, request.query_params.multi_items()))
    return render_page("quote_page.html", company=service.company, form=form, validation=None, errors=[], typed={})


@router.post("/quote")
async def quote_findings(service: AppService, request: Request) -> Response:
    """Validate the posted quote, and serve the page with its findings or, if it was asked for, the report.

    Bad input gets status 422, on a page that offers whatever could be read for correction.
    """
    posted = await read_form(request)
    typed = {name: value for name, value in posted.items() if isinstance(value, str)}
    pairs = [(name, value) for name, value in typed.items() if name not in (*_QUOTE_FIELDS, *_HIDDEN_FIELDS)]
    form = await service.run(request, lambda: build_form(service, pairs))
    hidden_values = form.keys | {name: typed[name] for name in _HIDDEN_FIELDS if typed.get(name)}
    column_choices = column_choices_in(posted)
    corrections = corrections_in(posted)
    context: dict[str, Any] = {
        "company": service.company,
        "typed": typed,
        "validation": None,
        "errors": [],
        "form": form,
        "carried_fields": hidden_values.items(),
        "chosen": column_choices,
        "meanings": (*LINE_COLUMNS, IGNORE),
        "keys": [key for key in LOAD_COLUMNS if "." not in key],
        "corrections": corrections,
    }
    try:
        file = await quote_file_in(posted)
        # The page hands the file back with its next request, so the server need not keep it.
        if len(file.content) <= MAX_UPLOAD_BYTES:
            context |= {"kept": base64.b64encode(file.content).decode(), "kept_name": file.name}
        # A layout alone comes from the form's tab, and is no application yet.
        typed_keys = form.keys if form.keys.keys() - {"layout"} else {}
        application = apply_changes(await application_in(posted), typed_keys)
        quote = QuoteRequest(None, file, application, column_choices, corrections)

        def validate_and_render() -> Response:
            """Validate the quote, and return its report as a download or else the page of findings."""
            validation = quote.validate(setup_for_form(service, form, own_prices_in(posted)))
            report_format = typed.get("report", "")
            if report_format in ("pdf", "html"):
                return download_response(service.quote_report(validation, report_format), f"quote.{report_format}")
            findings = {
                "validation": validation,
                "readings": validation.quote.readings,
                "lines": _editable_lines(corrections, validation.quote),
            }
            return render_page("quote_page.html", **context | findings)

        return await service.run(request, validate_and_render, heavy=quote.is_heavy)
    except InputError as error:
        context["errors"] = error.problems[:_MAX_ERRORS_SHOWN]
        context["readings"] = error.readings if isinstance(error, UnclearDocumentError) else []
        context["lines"] = _editable_lines(corrections, error.quote if isinstance(error, UnclearQuoteError) else None)
        return render_page("quote_page.html", 422, **context)


def _editable_lines(corrections: list[Correction] | None, quote: Quote | None) -> list[Correction]:
    """Return the rows of the table in which the user corrects a quote, ending with a blank one for a new line.

    Rows that the user has already posted keep their places, since each stands for a line of the file. The list is
    empty if there is nothing to correct, or too much.
    """
    if corrections:
        lines = list(corrections)
        if lines[-1].code:
            lines.append(Correction(""))
    elif quote:
        lines = [*map(Correction.from_line, list_correctable_lines(quote)), Correction("")]
    else:
        return []
    return lines if len(lines) <= MAX_CORRECTIONS else []
