"""The format in which a command prints its result, and the files that it writes."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from selector.cli.options import OutputFormat, PageSize
from selector.cli.terminal import print_notice
from selector.errors import InputError
from selector.files.writing import Rows, check_writable, replace_atomically, save_sheets, table_suffix
from selector.i18n.messages import Message
from selector.i18n.unused_translations import warn_about_unused_translations
from selector.runtime.lazy import cached_property

if TYPE_CHECKING:
    from selector.api import FilePath
    from selector.rendering.reports import Reporter
    from selector.rulebook.evaluation import Setup


_MAX_PATH_LENGTH = 1000
"""The length from which an argument is not taken as a path."""


class Outputs:
    """The outputs that the user has asked for. A file's path is None if that file is not wanted."""

    def __init__(
        self,
        format: OutputFormat,
        results: Path | None,
        bill: Path | None,
        report: Path | None,
        company: str | None,
        logo: Path | None,
        templates: Path | None,
        paper: PageSize,
    ) -> None:
        """Keep the options, and raise InputError before any work is done if one of the files cannot be written."""
        self.format = format
        self.results = results
        self.bill = bill
        self.report = report
        self.files = [path for path in (results, bill, report) if path]
        self._company = company
        self._logo = logo
        self._templates = templates
        self._paper = paper
        for path in filter(None, (results, bill)):
            table_suffix(path)  # raises for a format that we cannot write
        if report and self.report_format not in ("html", "pdf"):
            raise InputError(Message("admin_command.report_suffix"), source=str(report))
        for path in self.files:
            check_writable(path)
        if self.report_format == "pdf":
            from selector.rendering.pdf import require_engine

            require_engine()

    def refuse_to_overwrite(self, *inputs: "FilePath | None") -> None:
        """Raise InputError if an output file is one of these input files, or the same as another output."""
        taken = {Path(path).resolve() for path in inputs if path and len(str(path)) < _MAX_PATH_LENGTH}
        for path in self.files:
            if path.resolve() in taken:
                raise InputError(Message("admin_command.would_overwrite"), source=str(path))
            taken.add(path.resolve())

    def check_translations(self, setup: "Setup") -> None:
        """Warn about the company's translations that apply to nothing, not even to these outputs' templates."""
        warn_about_unused_translations(setup, self._templates)

    @property
    def report_format(self) -> str:
        """Return the report's suffix in lower case and without its dot, or an empty text if no report is wanted."""
        return self.report.suffix.lower()[1:] if self.report else ""

    @cached_property
    def reporter(self) -> "Reporter":
        """Return the renderer of reports, with the company's name, logo, templates and page size."""
        from selector.rendering.reports import Reporter

        return Reporter(self._company, self._logo, self._templates, self._paper.value)

    def save_report(self, content: bytes, subject: str = "") -> None:
        """Write the report's file atomically, and tell the user so. `subject` names the axis that it is about."""
        assert self.report is not None
        with replace_atomically(self.report) as file:
            file.write(content)
        _announce_file(self.report, subject)

    def save_table(self, path: Path, sheets: Mapping[str, Rows], subject: str = "") -> None:
        """Write named sheets as a CSV or XLSX file, and tell the user so. `subject` names the axis that it is about."""
        save_sheets(path, sheets)
        _announce_file(path, subject)


def _announce_file(path: Path, subject: str) -> None:
    """Say on standard error that a file was written, and what it is about unless `subject` is empty."""
    print_notice(Message("admin_command.wrote_about" if subject else "admin_command.wrote", path=path, about=subject))
