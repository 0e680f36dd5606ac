"""Writes the selection report, its short form and the quote report, as HTML or PDF."""

import base64
import datetime
from pathlib import Path
from typing import Any

from selector.application.reading import as_toml
from selector.errors import InputError
from selector.files.text import MEGABYTE, read_bytes
from selector.i18n.languages import Reader, current_reader, use_reader
from selector.i18n.messages import Message
from selector.i18n.text import join_words, printable
from selector.quoting.validation import Validation
from selector.rendering.company_templates import CompanyTemplates
from selector.rendering.descriptions import makers_text
from selector.rendering.pdf import font_urls, page_count, to_pdf
from selector.rendering.templates import environment
from selector.results.configurations import Solution
from selector.rulebook.evaluation import Setup
from selector.selection import Selection

MAX_LOGO_BYTES = 2 * MEGABYTE
_MAX_COMPANY_NAME_LENGTH = 200
_MAX_ALTERNATIVES = 16
_MAX_BRIEF_PAGES = 2
_BRIEF_FONT_SIZES_PT = (9, 8, 7, 6, 5)
_MEDIA_TYPE_BY_SIGNATURE = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}
_SVG_TAG_WITHIN_BYTES = 2000


class Reporter:
    """Writes reports with a company's name, logo, templates and paper size."""

    def __init__(
        self, company: str | None = None, logo: Path | None = None, templates: Path | None = None, paper: str = "a4"
    ) -> None:
        if templates and not templates.is_dir():
            raise InputError(Message("admin_report.no_folder"), source=str(templates))
        self._jinja = environment()
        self._company_templates = CompanyTemplates(templates) if templates else None
        self._style = {
            "company": printable(company or "")[:_MAX_COMPANY_NAME_LENGTH],
            "logo": logo and _image_data_url(logo),
            "paper": paper,
        }

    def selection(self, selection: Selection, chosen: Solution | None, format: str, *, brief: bool = False) -> bytes:
        """Write a selection's full or short report, as "html" or "pdf". `chosen` is None if nothing complies."""
        context = {"selection": selection, "chosen": chosen, "application": selection.job.application}
        if brief:
            return self._render_brief(format, selection.setup, context)
        return self._render(
            "selection.html",
            format,
            selection.setup,
            **context,
            alternatives=selection.shortlist(selection.top or _MAX_ALTERNATIVES)[:_MAX_ALTERNATIVES],
            application_text=as_toml(selection.job),
            options=_options_to_reproduce(selection, chosen),
        )

    def _render_brief(self, format: str, setup: Setup, context: dict[str, Any]) -> bytes:
        """Render the short report in the largest font that fits two pages, since no open point may be cut."""
        for font_size_pt in _BRIEF_FONT_SIZES_PT:
            report = self._render("brief.html", format, setup, **context, type_size=font_size_pt)
            if format != "pdf" or page_count(report) <= _MAX_BRIEF_PAGES:
                break
        return report

    def quote(self, validation: Validation, format: str) -> bytes:
        """Write the report on a validated quote, as "html" or "pdf"."""
        application = next((item.job.application for item in validation.items if item.job), validation.about)
        return self._render("quote.html", format, validation.setup, validation=validation, application=application)

    def _render(self, template: str, format: str, setup: Setup, **context: Any) -> bytes:
        """Render a report's template with these variables, using as many of the company's templates as fit."""
        chosen = context.get("chosen")
        # A report about one maker's axis is not headed by the others.
        makers = makers_text(chosen) if chosen else join_words(setup.catalogue.codes.makers)
        fonts = font_urls() if format == "pdf" else {}
        context |= self._style | {"makers": makers, "setup": setup, "today": datetime.date.today(), "fonts": fonts}
        with use_reader(is_person=True):
            html = self._jinja.get_template(template).render(context)
            if self._company_templates:
                html = self._company_templates.render(template, context, html)
        return to_pdf(html) if format == "pdf" else html.encode()


def _options_to_reproduce(selection: Selection, chosen: Solution | None) -> list[str]:
    """Return the command-line options with which `select` gives this report again."""
    options = [f"--rank {selection.rank}"]
    if selection.setup.strict:
        options.append("--strict")
    for name in ("language", "units"):
        if (value := getattr(current_reader(), name)) != getattr(Reader(), name):
            options.append(f"--{name} {value}")
    if chosen:
        first = selection.choose()
        if first is None or first.codes != chosen.codes:
            options += [f"--choose {code}" for code in chosen.codes]
    return options


def _image_data_url(path: Path) -> str:
    """Read a PNG, JPEG or SVG file into a data URL. Raise InputError for any other file."""
    content = read_bytes(path, MAX_LOGO_BYTES)
    media_type = _image_media_type(content)
    if media_type is None:
        raise InputError(Message("admin_report.no_image"), source=str(path))
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _image_media_type(content: bytes) -> str | None:
    """Recognise a PNG, JPEG or SVG image by its first bytes, or return None."""
    for signature, media_type in _MEDIA_TYPE_BY_SIGNATURE.items():
        if content.startswith(signature):
            return media_type
    return "image/svg+xml" if b"<svg" in content[:_SVG_TAG_WITHIN_BYTES] else None
