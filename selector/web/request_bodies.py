"""Reads the bodies of HTTP requests: an application as JSON, or a quote as JSON, a form or a bare file."""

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
from selector.web.settings import (
    MAX_BODY_BYTES,
    MAX_CORRECTIONS,
    MAX_JSON_BYTES,
    MAX_QUOTE_LINES,
    MAX_UPLOAD_BYTES,
    MEGABYTE,
)

CORRECTION_FIELDS = ("line_code", "line_quantity", "line_price", "line_ordered")
"""The form fields that make up one corrected line of a quote. A form repeats them for every line."""

_QUOTE_JSON_KEYS = ("codes", "quote", "quote_base64")
"""The keys under which a JSON body can hold the quote. It must use exactly one."""
_JSON_KEYS = (*_QUOTE_JSON_KEYS, "application", "columns")
_MAX_CODES_IN_LIGHT_REQUEST = 20
_MAX_FORM_FILES = 4
_MAX_APPLICATION_FIELDS = 400
_MAX_FILE_NAME_LENGTH = 100


class QuoteRequest(NamedTuple):
    """A request to validate a quote, which comes either as order codes or as a file."""

    codes: list[str] | None
    file: Source | None
    application: dict[str, Any]
    """The application's keys. If there are none, only the quote's own columns can give loads."""
    columns: tuple[str, ...] = ()
    """The user's meanings for the file's columns, as HEADING=meaning."""
    corrections: list[Correction] | None = None
    """The lines as the user has corrected them on the page, or None if the file is to be taken as it is read."""

    def validate(self, setup: Setup) -> Validation:
        """Read the quote and validate it. Faults in the file are reported under the field `quote`."""
        if self.file is None:
            return Validation(setup, read_typed_quote(self.codes or [], setup.catalogue), self.application)
        if len(self.file.content) > MAX_UPLOAD_BYTES:
            raise HTTPException(413, Message("request.quote_too_large", max_upload_bytes=MAX_UPLOAD_BYTES // MEGABYTE))
        try:
            choices = ColumnChoices(self.columns)
            quote = read_quote(self.file, setup.catalogue, MAX_QUOTE_LINES, choices, self.corrections)
            choices.refuse_unused()
        except InputError as error:
            raise _attribute_to_field(error, "quote") from None
        try:
            return Validation(setup, quote, self.application)
        except UnclearDocumentError as error:
            raise _attribute_to_field(error, "quote") from None

    @property
    def is_heavy(self) -> bool:
        """Tell whether validating may be slow: for a file, many codes, a multi-axis system or a list of moves."""
        return (
            self.file is not None
            or len(self.codes or ()) > _MAX_CODES_IN_LIGHT_REQUEST
            or bool(self.application.keys() & {"layout", "moves"})
        )


async def read_json_body(request: Request) -> dict[str, Any]:
    """Parse the request's body as a JSON object. Faults are reported under the field `body`."""
    return _parse_field(await request.body(), "body", is_json=True)


async def read_quote_request(request: Request, query_columns: Iterable[str]) -> QuoteRequest:
    """Read a quote from the request's body, and add the column meanings that were given in the query string."""
    quote = await _read_quote_body(request)
    return quote._replace(columns=(*quote.columns, *query_columns))


async def _read_quote_body(request: Request) -> QuoteRequest:
    """Read a quote from a body that is a form, JSON or the file itself, judging by its content type and first bytes."""
    media_type = request.headers.get("content-type", "application/json").partition(";")[0].strip().lower()
    # curl calls a plain file URL-encoded too, so the content has to look like a form as well.
    is_form = media_type.endswith("urlencoded") and (await request.body()).startswith((b"quote=", b"application="))
    if media_type == "multipart/form-data" or is_form:
        form = await read_form(request)
        return QuoteRequest(None, await quote_file_in(form), await application_in(form), column_choices_in(form))
    if media_type.endswith("json") or (await request.body()).lstrip().startswith(b"{"):
        return _quote_request_from_json(await read_json_body(request))
    return QuoteRequest(None, Source(Message("request.the_quote"), await request.body()), {})


async def read_form(request: Request) -> FormData:
    """Parse a posted form, within limits on the number of its files and fields and on their size."""
    max_fields = _MAX_APPLICATION_FIELDS + MAX_CHOICES + len(CORRECTION_FIELDS) * MAX_CORRECTIONS
    return await request.form(max_files=_MAX_FORM_FILES, max_fields=max_fields, max_part_size=MAX_BODY_BYTES)


def column_choices_in(form: FormData) -> tuple[str, ...]:
    """Return the column meanings that a form holds, as HEADING=meaning, without the empty ones."""
    return tuple(choice for choice in form.getlist("column") if isinstance(choice, str) and choice)


def corrections_in(form: FormData) -> list[Correction] | None:
    """Return the quote's lines as the user has corrected them in a form, or None if it has no such lines."""
    columns = [map(str, form.getlist(name)) for name in CORRECTION_FIELDS]
    lines = [
        Correction(code, quantity, price, ordered != "no")
        for code, quantity, price, ordered in zip(*columns, strict=False)
    ]
    return lines or None


async def application_in(form: FormData) -> dict[str, Any]:
    """Return the keys of the application file that is uploaded or pasted in a form. They are empty if there is none."""
    given = form.get("application")
    text = await given.read() if isinstance(given, UploadFile) else given or ""
    return _parse_field(text, "application", is_json=False) if text.strip() else {}


async def quote_file_in(form: FormData) -> Source:
    """Return a form's quote: an upload, pasted text, or else the earlier file that the page sends back in base64.

    Raises InputError if the form has none of these.
    """
    for value in (*form.getlist("file"), *form.getlist("quote")):
        if isinstance(value, UploadFile) and (value.filename or value.size):
            return Source(_safe_file_name(value.filename or Message("request.the_quote")), await value.read())
        if isinstance(value, str) and value.strip():
            return Source(Message("request.pasted_lines"), value.encode(errors="replace"))
    encoded = form.get("quote_base64")
    if isinstance(encoded, str) and encoded:
        name = str(form.get("quote_name", Message("request.the_quote")))
        return Source(_safe_file_name(name), _decode_base64(encoded))
    raise InputError(Message("request.no_quote"), field="quote")


def own_prices_in(form: FormData) -> Source | None:
    """Return the visitor's own price list, which the browser keeps and sends with each request, or else None."""
    encoded = form.get("price_base64")
    if not isinstance(encoded, str) or not encoded:
        return None
    content = _decode_base64(encoded)
    if len(content) > MAX_UPLOAD_BYTES:
        raise InputError(Message("request.too_large", most=MAX_UPLOAD_BYTES // MEGABYTE), field="price_file")
    return Source(_safe_file_name(str(form.get("price_name", ""))), content)


def _safe_file_name(name: str) -> str:
    """Make a client's file name printable, and shorten it from the front so that it keeps its suffix."""
    return printable(name)[-_MAX_FILE_NAME_LENGTH:]


def _decode_base64(text: str) -> bytes:
    """Decode a file that was sent in base64, or raise InputError."""
    try:
        return base64.b64decode(text, validate=True)
    except ValueError:
        raise InputError(Message("request.not_base64"), field="quote_base64") from None


def _quote_request_from_json(body: dict[str, Any]) -> QuoteRequest:
    """Build a quote request from a JSON body. Raises InputError for an unknown key or a value of the wrong type."""
    for name in body:
        if name not in _JSON_KEYS:
            message = Message("request.unknown_key", hint=suggestion(name, _JSON_KEYS))
            raise InputError(message, field=quoted(name).strip("'"))
    application = {} if body.get("application") is None else body["application"]
    if not isinstance(application, dict):
        raise InputError(Message("request.not_keys"), field="application")
    quote_keys = [name for name in _QUOTE_JSON_KEYS if body.get(name) is not None]
    if len(quote_keys) != 1:
        raise InputError(Message("request.one_quote"), field="codes")
    [quote_key] = quote_keys
    value = body[quote_key]
    if quote_key == "codes":
        is_list_of_texts = isinstance(value, list) and all(isinstance(code, str) for code in value)
        if not is_list_of_texts or len(value) > MAX_QUOTE_LINES:
            raise InputError(Message("request.not_codes", max_quote_lines=MAX_QUOTE_LINES), field=quote_key)
        return QuoteRequest(value, None, application)
    if not isinstance(value, str):
        raise InputError(Message("request.not_text"), field=quote_key)
    content = value.encode(errors="replace") if quote_key == "quote" else _decode_base64(value)
    file = Source(Message("request.the_quote"), content)
    return QuoteRequest(None, file, application, _column_choices_from_json(body.get("columns")))


def _column_choices_from_json(columns: object) -> tuple[str, ...]:
    """Turn a JSON object of meanings by heading into texts of the form HEADING=meaning. None gives no texts."""
    if columns is None:
        return ()
    if not isinstance(columns, dict) or not all(isinstance(meaning, str) for meaning in columns.values()):
        raise InputError(Message("request.not_columns"), field="columns")
    return tuple(f"{heading}={meaning}" for heading, meaning in columns.items())


def _parse_field(content: bytes | str, field: str, *, is_json: bool) -> dict[str, Any]:
    """Parse the JSON or TOML document in one field of a request. One that is too large gets status 413."""
    if len(content) > MAX_JSON_BYTES:
        raise HTTPException(413, Message("request.json_too_large", max_json_bytes=MAX_JSON_BYTES // MEGABYTE))
    encoded = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        return parse_document(decode(encoded, field), field, is_json=is_json)
    except InputError as error:
        raise _attribute_to_field(error, field) from None


def _attribute_to_field(error: InputError, field: str) -> InputError:
    """Return a copy of the error whose problems all belong to one field of the request.

    An error about an unclear document keeps what was read, so that the page can offer it for correction.
    """
    problems = [Problem(field, str(problem)) for problem in error.problems]
    if isinstance(error, UnclearQuoteError):
        return UnclearQuoteError(problems, error.quote, "")
    if isinstance(error, UnclearDocumentError):
        return UnclearDocumentError(problems, error.readings, "")
    return InputError(problems)
