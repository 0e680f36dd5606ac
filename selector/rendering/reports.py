"""The selection report and the quote report, as HTML or PDF."""

import base64
import datetime
import traceback
from pathlib import Path
from typing import Any

from jinja2 import TemplateError, TemplateSyntaxError

from selector.application.reading import as_toml
from selector.errors import InputError
from selector.files.text import MEGABYTE, read_bytes
from selector.languages import Reader, reader, reading
from selector.quoting.validation import Validation
from selector.rendering.descriptions import makers_of
from selector.rendering.pdf import font_urls, to_pdf
from selector.rendering.templates import environment
from selector.results.configurations import Solution
from selector.results.selection import Selection
from selector.rulebook.evaluation import Setup
from selector.text import listed, printable

MAX_LOGO_BYTES = 2 * MEGABYTE
_ALTERNATIVES = 16
_IMAGE_TYPES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}


class Reporter:
    def __init__(
        self, company: str | None = None, logo: Path | None = None, templates: Path | None = None, paper: str = "a4"
    ) -> None:
        if templates and not templates.is_dir():
            raise InputError("is not a folder of templates", source=str(templates))
        self._templates = templates
        self._jinja = environment([templates] if templates else [])
        self._style = {"company": printable(company or "")[:200], "logo": logo and _data_url(logo), "paper": paper}

    def selection(self, selection: Selection, chosen: Solution | None, format: str) -> bytes:
        options = [f"--rank {selection.rank}", *["--strict"] * selection.setup.strict]
        options += [
            f"--{name} {getattr(reader(), name)}"
            for name in ("language", "units")
            if getattr(reader(), name) != getattr(Reader(), name)
        ]
        if chosen and chosen.codes != getattr(selection.choose(), "codes", None):
            options += [f"--choose {code}" for code in chosen.codes]
        return self._render(
            "selection.html",
            format,
            selection.setup,
            selection=selection,
            chosen=chosen,
            application=selection.job.application,
            alternatives=selection.shortlist(selection.top or _ALTERNATIVES)[:_ALTERNATIVES],
            application_text=as_toml(selection.job),
            options=options,
        )

    def quote(self, validation: Validation, format: str) -> bytes:
        application = next((item.job.application for item in validation.items if item.job), validation.about)
        return self._render("quote.html", format, validation.setup, validation=validation, application=application)

    def _render(self, template: str, format: str, setup: Setup, **context: Any) -> bytes:
        # A report about one maker's axis is not headed by the others.
        makers = makers_of(chosen) if (chosen := context.get("chosen")) else listed(setup.catalogue.codes.makers)
        fonts = font_urls() if format == "pdf" else {}
        try:
            with reading(is_person=True):
                html = self._jinja.get_template(template).render(
                    **context, **self._style, makers=makers, setup=setup, today=datetime.date.today(), fonts=fonts
                )
        except (TemplateError, TypeError, ValueError, ArithmeticError, RecursionError) as error:
            if self._templates is None:
                raise
            raise _template_fault(error, self._templates) from None
        return to_pdf(html) if format == "pdf" else html.encode()


def _template_fault(error: Exception, folder: Path) -> InputError:
    if isinstance(error, TemplateSyntaxError):
        return InputError(error.message or "is not valid", field=f"line {error.lineno}", source=str(error.filename))
    frames = [
        frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith((".html", ".css"))
    ]
    place = (f"line {frames[-1].lineno}", frames[-1].filename) if frames else ("", str(folder))
    return InputError(f"cannot be filled in: {error}", field=place[0], source=place[1])


def _data_url(path: Path) -> str:
    content = read_bytes(path, MAX_LOGO_BYTES)
    kind = next((kind for start, kind in _IMAGE_TYPES.items() if content.startswith(start)), None)
    if kind is None and b"<svg" not in content[:2000]:
        raise InputError("is not a PNG, JPEG or SVG image", source=str(path))
    return f"data:{kind or 'image/svg+xml'};base64,{base64.b64encode(content).decode()}"
