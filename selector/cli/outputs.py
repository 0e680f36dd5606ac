"""Where a command's result goes."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from selector.cli.options import Format, PageSize
from selector.cli.terminal import tell
from selector.errors import InputError
from selector.files.writing import Rows, check_writable, replace_atomically, save_sheets, table_suffix
from selector.i18n.messages import Message
from selector.i18n.unused_translations import warn_about_unused_translations
from selector.runtime.lazy import cached_property

if TYPE_CHECKING:
    from selector.rendering.reports import Reporter
    from selector.rulebook.evaluation import Setup


class Outputs:
    def __init__(
        self,
        format: Format,
        results: Path | None,
        bill: Path | None,
        report: Path | None,
        company: str | None,
        logo: Path | None,
        templates: Path | None,
        paper: PageSize,
    ) -> None:
        self.format, self.results, self.bill, self.report = format, results, bill, report
        self.files = [path for path in (results, bill, report) if path]
        self._templates = templates
        self._style = (company, logo, templates, paper.value)
        for path in filter(None, (results, bill)):
            table_suffix(path)
        if report and self.report_format not in ("html", "pdf"):
            raise InputError(Message("admin_command.report_suffix"), source=str(report))
        for path in self.files:
            check_writable(path)
        if self.report_format == "pdf":
            from selector.rendering.pdf import require_engine

            require_engine()

    def refuse_to_overwrite(self, *inputs: str | Path | None) -> None:
        taken = {Path(path).resolve() for path in inputs if path and len(str(path)) < 1000}
        for path in self.files:
            if path.resolve() in taken:
                raise InputError(Message("admin_command.would_overwrite"), source=str(path))
            taken.add(path.resolve())

    def check_translations(self, setup: "Setup") -> None:
        """Warn about the company's translations that apply to nothing, not even to these outputs' templates."""
        warn_about_unused_translations(setup, self._templates)

    @property
    def report_format(self) -> str:
        return self.report.suffix.lower()[1:] if self.report else ""

    @cached_property
    def reporter(self) -> "Reporter":
        from selector.rendering.reports import Reporter

        return Reporter(*self._style)

    def save_report(self, content: bytes, about: str = "") -> None:
        assert self.report is not None
        with replace_atomically(self.report) as file:
            file.write(content)
        _tell_written(self.report, about)

    def save(self, path: Path, sheets: Mapping[str, Rows], about: str = "") -> None:
        save_sheets(path, sheets)
        _tell_written(path, about)


def _tell_written(path: Path, about: str) -> None:
    tell(Message("admin_command.wrote_about" if about else "admin_command.wrote", path=path, about=about))
