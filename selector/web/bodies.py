"""Reads the bodies of requests: an application, or a quote in any of its forms."""

import base64
from collections.abc import Iterable
from typing import Any, NamedTuple

from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import Request

from selector.documents.quotes.corrections import Correction
from selector.documents.quotes.reading import read_quote
from selector.documents.quotes.records import UnclearQuoteError
from selector.documents.quotes.typed_codes import read_typed_quote
from selector.documents.tables.columns import UnclearDocumentError
from selector.errors import InputError, Problem
from selector.files.column_choices import MAX_CHOICES, ColumnChoices
from selector.files.formats.toml_json import parse_document
from selector.files.grids import Source
from selector.files.text import decode
from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion
from selector.i18n.text import printable, quoted
from selector.quoting.validation import Validation
from selector.rulebook.evaluation import Setup
from selector.web.settings import MAX_BODY_BYTES, MAX_CORRECTIONS, MAX_JSON_BYTES, MAX_QUOTE_LINES, MAX_UPLOAD_BYTES

_FORMS_OF_A_QUOTE = ("codes", "quote", "quote_base64")
FIELDS_OF_A_LINE = ("line_code", "line_quantity", "line_price", "line_ordered")
_FIELDS = (*_FORMS_OF_A_QUOTE, "application", "columns")


def _as_field(error: InputError, field: str) -> InputError:
    problems = [Problem(field, str(problem)) for problem in error.problems]
    if isinstance(error, UnclearQuoteError):
        return UnclearQuoteError(problems, error.quote, "")
    return (
        UnclearDocumentError(problems, error.readings, "")
        if isinstance(error, UnclearDocumentError)
        else InputError(problems)
    )


def _document(content: bytes | str, field: str, *, is_json: bool) -> dict[str, Any]:
    if len(content) > MAX_JSON_BYTES:
        raise HTTPException(413, Message("request.json_too_large", max_json_bytes=MAX_JSON_BYTES // 10**6))
    encoded = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        return parse_document(decode(encoded, field), field, is_json=is_json)
    except InputError as error:
        raise _as_field(error, field) from None


async def json_body(request: Request) -> dict[str, Any]:
    return _document(await request.body(), "body", is_json=True)


class QuoteRequest(NamedTuple):
    codes: list[str] | None
    file: Source | None
    application: dict[str, Any]
    columns: tuple[str, ...] = ()
    corrections: list[Correction] | None = None

    def validated(self, setup: Setup) -> Validation:
        if self.file is None:
            return Validation(setup, read_typed_quote(self.codes or [], setup.catalogue), self.application)
        if len(self.file.content) > MAX_UPLOAD_BYTES:
            raise HTTPException(413, Message("request.quote_too_large", max_upload_bytes=MAX_UPLOAD_BYTES // 10**6))
        try:
            choices = ColumnChoices(self.columns)
            quote = read_quote(self.file, setup.catalogue, MAX_QUOTE_LINES, choices, self.corrections)
            choices.refuse_unused()
        except InputError as error:
            raise _as_field(error, "quote") from None
        try:
            return Validation(setup, quote, self.application)
        except UnclearDocumentError as error:
            raise _as_field(error, "quote") from None

    @property
    def is_heavy(self) -> bool:
        return (
            self.file is not None or len(self.codes or ()) > 20 or bool(self.application.keys() & {"layout", "moves"})
        )


async def quote_body(request: Request, columns: Iterable[str]) -> QuoteRequest:
    """JSON, a form with a file, or the file itself. The meanings of columns may be in the query too."""
    quote = await _in_body(request)
    return quote._replace(columns=(*quote.columns, *columns))


def columns_in(form: FormData) -> tuple[str, ...]:
    return tuple(each for each in form.getlist("column") if isinstance(each, str) and each)


def corrections_in(form: FormData) -> list[Correction] | None:
    columns = [[str(each) for each in form.getlist(name)] for name in FIELDS_OF_A_LINE]
    lines = [
        Correction(code, quantity, price, ordered != "no")
        for code, quantity, price, ordered in zip(*columns, strict=False)
    ]
    return lines or None


async def _in_body(request: Request) -> QuoteRequest:
    kind = request.headers.get("content-type", "application/json").partition(";")[0].strip().lower()
    # curl calls a plain file URL-encoded too, so the content has to say so as well.
    is_form = kind.endswith("urlencoded") and (await request.body()).startswith((b"quote=", b"application="))
    if kind == "multipart/form-data" or is_form:
        form = await read_form(request)
        return QuoteRequest(None, await file_in(form), await application_in(form), columns_in(form))
    if kind.endswith("json") or (await request.body()).lstrip().startswith(b"{"):
        return _from_json(await json_body(request))
    return QuoteRequest(None, Source(Message("request.the_quote"), await request.body()), {})


async def read_form(request: Request) -> FormData:
    most = 400 + MAX_CHOICES + len(FIELDS_OF_A_LINE) * MAX_CORRECTIONS
    return await request.form(max_files=4, max_fields=most, max_part_size=MAX_BODY_BYTES)


async def application_in(form: FormData) -> dict[str, Any]:
    given = form.get("application")
    text = await given.read() if isinstance(given, UploadFile) else given or ""
    return _document(text, "application", is_json=False) if text.strip() else {}


async def file_in(form: FormData) -> Source:
    for value in (*form.getlist("file"), *form.getlist("quote")):
        if isinstance(value, UploadFile) and (value.filename or value.size):
            return Source(printable(value.filename or Message("request.the_quote"))[-100:], await value.read())
        if isinstance(value, str) and value.strip():
            return Source(Message("request.pasted_lines"), value.encode(errors="replace"))
    if isinstance(kept := form.get("quote_base64"), str) and kept:
        return Source(printable(str(form.get("quote_name", Message("request.the_quote"))))[-100:], _from_base64(kept))
    raise InputError(Message("request.no_quote"), field="quote")


def own_prices_in(form: FormData) -> Source | None:
    """The browser keeps a visitor's price list, and sends it with each request."""
    if not isinstance(kept := form.get("price_base64"), str) or not kept:
        return None
    if len(content := _from_base64(kept)) > MAX_UPLOAD_BYTES:
        raise InputError(Message("request.too_large", most=MAX_UPLOAD_BYTES // 10**6), field="price_file")
    return Source(printable(str(form.get("price_name", "")))[-100:], content)


def _from_base64(text: str) -> bytes:
    try:
        return base64.b64decode(text, validate=True)
    except ValueError:
        raise InputError(Message("request.not_base64"), field="quote_base64") from None


def _from_json(body: dict[str, Any]) -> QuoteRequest:
    for name in body:
        if name not in _FIELDS:
            raise InputError(
                Message("request.unknown_key", hint=suggestion(name, _FIELDS)), field=quoted(name).strip("'")
            )
    application = {} if body.get("application") is None else body["application"]
    if not isinstance(application, dict):
        raise InputError(Message("request.not_keys"), field="application")
    given = [name for name in _FORMS_OF_A_QUOTE if body.get(name) is not None]
    if len(given) != 1:
        raise InputError(Message("request.one_quote"), field="codes")
    name, value = given[0], body[given[0]]
    if name == "codes":
        is_texts = isinstance(value, list) and all(isinstance(each, str) for each in value)
        if not is_texts or len(value) > MAX_QUOTE_LINES:
            raise InputError(Message("request.not_codes", max_quote_lines=MAX_QUOTE_LINES), field=name)
        return QuoteRequest(value, None, application)
    if not isinstance(value, str):
        raise InputError(Message("request.not_text"), field=name)
    content = value.encode(errors="replace") if name == "quote" else _from_base64(value)
    columns = {} if body.get("columns") is None else body["columns"]
    if not isinstance(columns, dict) or not all(isinstance(each, str) for each in columns.values()):
        raise InputError(Message("request.not_columns"), field="columns")
    return QuoteRequest(
        None, Source(Message("request.the_quote"), content), application, tuple(map("=".join, columns.items()))
    )
