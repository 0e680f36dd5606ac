"""The selection report and the quote report, as HTML or PDF."""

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
from selector.rendering.descriptions import makers_of
from selector.rendering.pdf import font_urls, page_count, to_pdf
from selector.rendering.templates import environment
from selector.results.configurations import Solution
from selector.rulebook.evaluation import Setup
from selector.selection import Selection

MAX_LOGO_BYTES = 2 * MEGABYTE
_ALTERNATIVES = 16
_BRIEF_PAGES, _BRIEF_TYPE_SIZES = 2, (9, 8, 7, 6, 5)
_IMAGE_TYPES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}


class Reporter:
    """Writes reports with a company's name, logo, templates and paper size."""

    def __init__(
        self, company: str | None = None, logo: Path | None = None, templates: Path | None = None, paper: str = "a4"
    ) -> None:
        if templates and not templates.is_dir():
            raise InputError(Message("admin_report.no_folder"), source=str(templates))
        self._jinja = environment()
        self._company_templates = CompanyTemplates(templates) if templates else None
        self._style = {"company": printable(company or "")[:200], "logo": logo and _data_url(logo), "paper": paper}

    def selection(self, selection: Selection, chosen: Solution | None, format: str, *, brief: bool = False) -> bytes:
        context = {"selection": selection, "chosen": chosen, "application": selection.job.application}
        if brief:
            return self._brief(format, selection.setup, context)
        return self._render(
            "selection.html",
            format,
            selection.setup,
            **context,
            alternatives=selection.shortlist(selection.top or _ALTERNATIVES)[:_ALTERNATIVES],
            application_text=as_toml(selection.job),
            options=_options_to_repeat(selection, chosen),
        )

    def _brief(self, format: str, setup: Setup, context: dict[str, Any]) -> bytes:
        """No open point may be cut, so where there are many the type gets smaller."""
        for points in _BRIEF_TYPE_SIZES:
            report = self._render("brief.html", format, setup, **context, type_size=points)
            if format != "pdf" or page_count(report) <= _BRIEF_PAGES:
                break
        return report

    def quote(self, validation: Validation, format: str) -> bytes:
        application = next((item.job.application for item in validation.items if item.job), validation.about)
        return self._render("quote.html", format, validation.setup, validation=validation, application=application)

    def _render(self, template: str, format: str, setup: Setup, **context: Any) -> bytes:
        # A report about one maker's axis is not headed by the others.
        makers = makers_of(chosen) if (chosen := context.get("chosen")) else join_words(setup.catalogue.codes.makers)
        fonts = font_urls() if format == "pdf" else {}
        context |= self._style | {"makers": makers, "setup": setup, "today": datetime.date.today(), "fonts": fonts}
        with use_reader(is_person=True):
            html = self._jinja.get_template(template).render(context)
            if self._company_templates:
                html = self._company_templates.render(template, context, html)
        return to_pdf(html) if format == "pdf" else html.encode()


def _options_to_repeat(selection: Selection, chosen: Solution | None) -> list[str]:
    options = [f"--rank {selection.rank}"]
    if selection.setup.strict:
        options.append("--strict")
    for name in ("language", "units"):
        if (value := getattr(current_reader(), name)) != getattr(Reader(), name):
            options.append(f"--{name} {value}")
    if chosen and chosen.codes != getattr(selection.choose(), "codes", None):
        options += [f"--choose {code}" for code in chosen.codes]
    return options


def _data_url(path: Path) -> str:
    content = read_bytes(path, MAX_LOGO_BYTES)
    kind = next((kind for start, kind in _IMAGE_TYPES.items() if content.startswith(start)), None)
    if kind is None and b"<svg" not in content[:2000]:
        raise InputError(Message("admin_report.no_image"), source=str(path))
    return f"data:{kind or 'image/svg+xml'};base64,{base64.b64encode(content).decode()}"
