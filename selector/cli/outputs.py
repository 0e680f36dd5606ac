"""Where a command's result goes."""

from pathlib import Path
from typing import TYPE_CHECKING

from selector.cli.options import Format, Paper
from selector.cli.terminal import tell
from selector.errors import InputError
from selector.files.writing import Rows, check_writable, replacing, save_sheets, table_suffix
from selector.lazy import cached_property

if TYPE_CHECKING:
    from selector.rendering.reports import Reporter


class Outputs:
    def __init__(
        self,
        format: Format,
        table: Path | None,
        bill: Path | None,
        report: Path | None,
        company: str | None,
        logo: Path | None,
        templates: Path | None,
        paper: Paper,
    ) -> None:
        self.format, self.table, self.bill, self.report = format, table, bill, report
        self._style = (company, logo, templates, paper.value)
        for path in filter(None, (table, bill)):
            table_suffix(path)
        if report and self.report_format not in ("html", "pdf"):
            raise InputError("a report's name must end in .html or .pdf", source=str(report))
        for path in filter(None, (table, bill, report)):
            check_writable(path)
        if self.report_format == "pdf":
            from selector.rendering.pdf import require_engine

            require_engine()

    def refuse_to_overwrite(self, *inputs: str | Path | None) -> None:
        taken = {Path(path).resolve() for path in inputs if path and len(str(path)) < 1000}
        for path in filter(None, (self.table, self.bill, self.report)):
            if path.resolve() in taken:
                raise InputError("is read or written already; name another file", source=str(path))
            taken.add(path.resolve())

    @property
    def report_format(self) -> str:
        return self.report.suffix.lower()[1:] if self.report else ""

    @cached_property
    def reporter(self) -> "Reporter":
        from selector.rendering.reports import Reporter

        return Reporter(*self._style)

    def save_report(self, content: bytes) -> None:
        assert self.report is not None
        with replacing(self.report) as file:
            file.write(content)
        tell(f"Wrote {self.report}")

    def save(self, path: Path, sheets: dict[str, Rows]) -> None:
        save_sheets(path, sheets)
        tell(f"Wrote {path}")
