"""One item of a quote: its application, its verdict, and what to propose for it."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from selector.advice.relaxations import value_for_message
from selector.application.duty import DEFAULT_SPAN_MM
from selector.application.job import Job, full_key
from selector.application.reading import apply_changes, flattened, read_job
from selector.documents.key_columns import TEXT_KEYS
from selector.documents.quotes.records import QuoteLine
from selector.errors import InputError
from selector.i18n.messages import Message, plain_data
from selector.quoting.findings import Finding
from selector.quoting.fitting import Assembly
from selector.quoting.proposals import Proposal, cheaper, replacement
from selector.quoting.shortages import Shortages
from selector.quoting.sizing import looks_like_twins, size_axes, size_system
from selector.results.assumptions import all_assumptions, defaults_behind
from selector.results.configurations import Solution
from selector.rulebook.evaluation import Setup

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
    slots_in_quote: frozenset[str]
    """The kinds of part that any of the quote's items has."""
    compares_prices: bool

    @property
    def quote_has_axes(self) -> bool:
        return "axis" in self.slots_in_quote

    def judge(self, lines: list[QuoteLine], assembly: Assembly, *, has_bad_lines: bool) -> tuple[Item, list[Finding]]:
        job, sized, findings = self._loads(lines, assembly, has_bad_lines=has_bad_lines)
        span_mm = None if job is None else job.lowest_duty.span_mm
        fitted = assembly.under(job) if job else assembly
        findings += fitted.findings(is_whole_quote=not self.quote_has_axes)
        has_wrong_parts = has_bad_lines or _has_error(findings)
        findings += Shortages(fitted, sized, span_mm, self.slots_in_quote).findings()
        fails = has_wrong_parts or _has_error(findings)
        proposal, assumptions = None, []
        if job:
            if has_wrong_parts:
                proposal = replacement(self.setup, job, assembly)
            elif not fails:  # a shortage is mended by ordering more, and not by another choice
                proposal = self._cheaper(job, sized, assembly)
            findings += _failed_on_defaults(job, sized, assembly)
            assumptions = all_assumptions(self.setup._replace(prices=None), job)
        status = "fails" if fails else "passes" if sized else FIT_ONLY
        return Item(lines[0].item, [line.line for line in lines], status, job, assumptions, sized, proposal), findings

    def _loads(
        self, lines: list[QuoteLine], assembly: Assembly, *, has_bad_lines: bool
    ) -> tuple[Job | None, list[Solution], list[Finding]]:
        """The item's application, if it has one that can be read, and how its axes bear that."""
        findings: list[Finding] = []
        try:
            if self._has_payload(lines):
                job = self._job(lines, assembly)
                if heavier := self._instead_of_own_mass(job, lines, assembly):
                    job, warning = heavier
                    findings.append(warning)
                if job.is_system and looks_like_twins(assembly, job):
                    job, finding = self._as_twins(job, assembly)
                    findings.append(finding)
                findings += self._replaced_keys(lines, job)
                sized, of_loads = self._size(job, assembly.under(job), has_bad_lines=has_bad_lines)
                return job, sized, findings + of_loads
            findings += self._without_payload(assembly)
        except InputError as error:
            first = next((line for line in lines if line.keys), lines[0])
            findings += [Finding.on(first, "error", "application", str(each)) for each in error.problems]
        return None, [], findings

    def _as_twins(self, system: Job, assembly: Assembly) -> tuple[Job, Finding]:
        if system.stated().get("x", {}).get("twin") is False:
            return system, assembly.axes[0].error("layout", Message("quote.twins_denied"))
        twins = self._read(apply_changes(system.stated(), {"x.twin": True}))
        return twins, assembly.axes[0].warning("layout", Message("quote.twins"))

    def _cheaper(self, job: Job, sized: list[Solution], assembly: Assembly) -> Proposal | None:
        can_compare = self.setup.prices and self.compares_prices and len(sized) == 1
        return cheaper(self.setup, job, sized[0], assembly) if can_compare else None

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
        stated = apply_changes(apply_changes(self.application, keys), self.overrides)
        job = self._read(stated)
        if job.lowest_duty.span_mm is None and any(mounting.lifts_profile for mounting in assembly.in_slot("mounting")):
            return self._read(apply_changes(stated, {full_key(job.roles[0], "support_span"): DEFAULT_SPAN_MM}))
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
            "application",
            Message("quote.own_mass", own=value_for_message("mass", own), general=value_for_message("mass", general)),
        )

    def _replaced_keys(self, lines: list[QuoteLine], job: Job) -> Iterator[Finding]:
        """A column that describes the parts, such as their weight, must not pass for the application unnoticed."""
        first = next((line for line in lines if line.keys), None)
        if first is None or not self.application:
            return
        try:
            general = flattened(self._read(apply_changes(self.application, self.overrides)).stated())
        except InputError:  # it is only whole together with the sheet's columns
            return
        own = flattened(job.stated())
        for key in (key for key in general if own.get(key) != general[key] and key not in TEXT_KEYS):
            message = Message(
                "quote.replaced_key",
                key=key,
                own=value_for_message(key, own.get(key)),
                general=value_for_message(key, general[key]),
            )
            yield Finding.on(first, "warning", "application", message)

    def _size(self, job: Job, assembly: Assembly, *, has_bad_lines: bool) -> tuple[list[Solution], list[Finding]]:
        if assembly.axes:
            if not job.is_system:
                return size_axes(assembly, job, self.setup)
            return size_system(assembly, job, self.setup)
        if self.quote_has_axes or has_bad_lines:
            return [], []
        return [], [assembly.lines[0].error("no_axis", Message("quote.nothing_to_size"))]

    def _without_payload(self, assembly: Assembly) -> Iterator[Finding]:
        """What an axis fails even unloaded, such as a stated stroke or temperature, it fails."""
        for each in assembly.axes:
            if keys := {key: value for key, value in each.line.keys if key not in TEXT_KEYS}:
                # With no orientation stated, that of a vertical axis is not in question.
                is_oriented = keys.keys() & {"orientation", "incline", "layout"}
                if each.axis.variant.family.moving == "profile" and not is_oriented:
                    keys["orientation"] = "vertical"
                job = self._read({"mass": 0, "stroke": each.axis.stroke_mm} | keys)
                if not job.is_system and each.axis.variant.drive != "none":
                    found = size_axes(assembly.only(each), job, self.setup)[1]
                    yield from (finding for finding in found if finding.severity == "error")
                yield each.warning("application", Message("quote.no_mass"))


def _has_error(findings: list[Finding]) -> bool:
    return any(finding.severity == "error" for finding in findings)


def _failed_on_defaults(job: Job, sized: list[Solution], assembly: Assembly) -> Iterator[Finding]:
    checks = (check for solution in sized for axis in solution.axes.values() for check in axis.checks)
    if defaults := defaults_behind(job, (check for check in checks if check.status == "fail")):
        yield assembly.axes[0].warning("assumed", Message("quote.rests_on", defaults=defaults))
