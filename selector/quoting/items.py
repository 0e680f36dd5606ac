"""One item of a quote: its application, its verdict, and what to propose for it."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from selector.application.duty import DEFAULT_SPAN_MM, Duty
from selector.application.reading import Job, flattened, merged, read_job
from selector.application.system import SystemDuty
from selector.errors import InputError
from selector.paperwork.key_columns import TEXT_KEYS
from selector.paperwork.quote_lines import QuoteLine
from selector.quoting.findings import Finding
from selector.quoting.fitting import Assembly
from selector.quoting.proposals import Proposal, cheaper, replacement
from selector.quoting.sizing import looks_like_twins, size_axes, size_system
from selector.results.configurations import Solution
from selector.results.notes import assumptions_of, defaults_behind
from selector.results.relaxations import as_stated
from selector.rulebook.evaluation import Setup
from selector.wording import Message, plain_data

FIT_ONLY = "fit checked, load not checked"
_LIKE_OWN_MASS = 0.2


class Item(NamedTuple):
    """One assembly of a quote."""

    name: str
    lines: list[int]
    status: str
    job: Job | None
    assumptions: list[Message]
    configurations: list[Solution]
    proposal: Proposal | None

    def to_dict(self) -> dict[str, Any]:
        return {
            "item": plain_data(self.name),
            "lines": self.lines,
            "status": self.status,
            "application": self.job.stated() if self.job else None,
            "assumptions": plain_data(self.assumptions),
            "configurations": [each.to_dict() for each in self.configurations],
            "proposal": self.proposal.to_dict() if self.proposal else None,
        }


class ItemJudge(NamedTuple):
    """An item's own columns go over the application for the whole quote, and keys given as flags over both."""

    setup: Setup
    application: Mapping[str, Any]
    overrides: Mapping[str, Any]
    quote_has_axes: bool
    compares_prices: bool

    def judge(self, lines: list[QuoteLine], assembly: Assembly, *, has_bad_lines: bool) -> tuple[Item, list[Finding]]:
        job: Job | None = None
        sized: list[Solution] = []
        findings: list[Finding] = []
        try:
            if self._has_payload(lines):
                job = self._job(lines, assembly)
                if heavier := self._instead_of_own_mass(job, lines, assembly):
                    job, warning = heavier
                    findings.append(warning)
                if isinstance(job, SystemDuty) and looks_like_twins(assembly, job):
                    is_denied = job.stated().get("x", {}).get("twin") is False
                    job = job if is_denied else self._read(merged(job.stated(), {"x.twin": True}))
                    first_axis = assembly.axes[0]
                    said = Message("quote.twins_denied" if is_denied else "quote.twins")
                    findings.append((first_axis.error if is_denied else first_axis.warning)("layout", said))
                findings += self._replaced_keys(lines, assembly, job)
                sized, loads = self._size(job, assembly, has_bad_lines=has_bad_lines)
                findings += loads
            else:
                findings += self._without_payload(assembly)
        except InputError as error:
            job, first = None, next((line for line in lines if line.keys), lines[0])
            findings += [
                Finding("error", first.line, first.code, "application", str(each), first.sheet)
                for each in error.problems
            ]
        span_mm = None if job is None else _lowest(job)[1].span_mm
        findings += assembly.findings(
            span_mm, is_whole_quote=not self.quote_has_axes, has_twins=isinstance(job, SystemDuty) and job.twin
        )
        fails = has_bad_lines or any(finding.severity == "error" for finding in findings)
        proposal = None
        if job and fails:
            proposal = replacement(self.setup, job, assembly)
        elif job and self.setup.prices and self.compares_prices and len(sized) == 1:
            proposal = cheaper(self.setup, job, sized[0], assembly)
        if job and (
            defaults := defaults_behind(
                job, (c for each in sized for a in each.axes.values() for c in a.checks if c.status == "fail")
            )
        ):
            first_axis = assembly.axes[0]
            findings.append(first_axis.warning("assumed", Message("quote.rests_on", defaults=defaults)))
        status = "fails" if fails else "passes" if sized else FIT_ONLY
        assumptions = assumptions_of(self.setup._replace(prices=None), job) if job else []
        return Item(lines[0].item, [line.line for line in lines], status, job, assumptions, sized, proposal), findings

    def _read(self, keys: Mapping[str, Any]) -> Job:
        return read_job(keys, self.setup.catalogue)

    def _has_payload(self, lines: list[QuoteLine]) -> bool:
        in_sheet = any(key in ("mass", "moves") for line in lines for key, _ in line.keys)
        return in_sheet or bool({*self.application, *self.overrides} - {*TEXT_KEYS})

    def _job(self, lines: list[QuoteLine], assembly: Assembly) -> Job:
        keys: dict[str, str] = {}
        for line in lines:
            for key, value in line.keys:
                if keys.setdefault(key, value) != value:
                    message = Message("quote.two_values", first=keys[key], line=line.line, second=value)
                    raise InputError(message, field=key)
        stated = merged(merged(self.application, keys), self.overrides)
        job = self._read(stated)
        prefix, lowest = _lowest(job)
        if lowest.span_mm is None and any(mounting.lifts_profile for mounting in assembly.in_slot("mounting")):
            return self._read(merged(stated, {f"{prefix}support_span": DEFAULT_SPAN_MM}))
        return job

    def _instead_of_own_mass(self, job: Job, lines: list[QuoteLine], assembly: Assembly) -> tuple[Job, Finding] | None:
        """Where a column's mass may be the axis's own, the application's counts if it is more."""
        own = job.stated().get("mass")
        if "mass" not in self.application or not any(
            abs(own / each.axis.mass_kg - 1) < _LIKE_OWN_MASS for each in assembly.axes if own
        ):
            return None
        without = [line._replace(keys=tuple(each for each in line.keys if each[0] != "mass")) for line in lines]
        heavier = self._job(without, assembly)
        if (general := heavier.stated()["mass"]) <= own:
            return None
        return heavier, assembly.axes[0].warning(
            "application", Message("quote.own_mass", own=as_stated("mass", own), general=as_stated("mass", general))
        )

    def _replaced_keys(self, lines: list[QuoteLine], assembly: Assembly, job: Job) -> Iterator[Finding]:
        """A column that describes the parts, such as their weight, must not pass for the application unnoticed."""
        first = next((line for line in lines if line.keys), None)
        if first is None or not self.application:
            return
        try:
            general = flattened(self._read(merged(self.application, self.overrides)).stated())
        except InputError:  # it is only whole together with the sheet's columns
            return
        own = flattened(job.stated())
        for key in (key for key in general if own.get(key) != general[key] and key not in TEXT_KEYS):
            message = Message(
                "quote.replaced_key", key=key, own=as_stated(key, own.get(key)), general=as_stated(key, general[key])
            )
            yield Finding("warning", first.line, first.code, "application", message, first.sheet)

    def _size(self, job: Job, assembly: Assembly, *, has_bad_lines: bool) -> tuple[list[Solution], list[Finding]]:
        if assembly.axes:
            return (
                size_axes(assembly, job, self.setup)
                if isinstance(job, Duty)
                else size_system(assembly, job, self.setup)
            )
        if self.quote_has_axes or has_bad_lines:
            return [], []
        return [], [assembly.lines[0].error("no_axis", Message("quote.nothing_to_size"))]

    def _without_payload(self, assembly: Assembly) -> Iterator[Finding]:
        """What an axis fails even unloaded, such as a stated stroke or temperature, it fails."""
        for each in assembly.axes:
            if keys := {key: value for key, value in each.line.keys if key not in TEXT_KEYS}:
                # With no orientation stated, that of a vertical axis is not in question.
                if each.axis.variant.family.moving == "profile" and not keys.keys() & {
                    "orientation",
                    "incline",
                    "layout",
                }:
                    keys["orientation"] = "vertical"
                job = self._read({"mass": 0, "stroke": each.axis.stroke_mm} | keys)
                if isinstance(job, Duty) and each.axis.variant.drive != "none":
                    found = size_axes(assembly.only(each), job, self.setup)[1]
                    yield from (finding for finding in found if finding.severity == "error")
                yield each.warning("application", Message("quote.no_mass"))


def _lowest(job: Job) -> tuple[str, Duty]:
    """The axis that stands on the machine's frame, with the prefix of its keys."""
    return ("", job) if isinstance(job, Duty) else ("x.", job.duties["x"])
