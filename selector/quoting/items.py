"""Validates one item of a quote: reads its application, runs the checks, and makes a proposal."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from typing_extensions import TypedDict

from selector.advice.relaxations import value_for_message
from selector.application.duty import DEFAULT_SPAN_MM
from selector.application.job import Job, full_key
from selector.application.reading import apply_changes, flattened, read_job
from selector.documents.key_columns import TEXT_KEYS
from selector.documents.quotes.records import QuoteLine
from selector.errors import InputError
from selector.i18n.messages import Message, plain_data
from selector.quoting.assembly import Assembly, is_driven
from selector.quoting.findings import Finding, has_error
from selector.quoting.fit_checks import check_fit
from selector.quoting.load_checks import LoadCheckResult, check_single_axes
from selector.quoting.proposals import Proposal, ProposalJson, propose_replacement, propose_saving
from selector.quoting.shortages import ShortageFinder
from selector.quoting.system_checks import check_system, looks_like_twin_drive
from selector.results.assumptions import all_assumptions, defaults_behind
from selector.results.configurations import Solution
from selector.results.json_records import ConfigurationJson, SystemJson
from selector.rulebook.evaluation import Setup

ItemStatus = Literal["passes", "fails", "fit checked, load not checked"]

_OWN_MASS_TOLERANCE = 0.2
"""The fraction by which a quoted mass may differ from an axis's own mass, and still be taken for it."""


class ItemJson(TypedDict):
    """One assembly of a quote. `configurations` are the quoted parts, as they were checked against `application`."""

    item: str
    lines: list[int]
    status: ItemStatus
    application: dict[str, Any] | None
    assumptions: list[str]
    configurations: list[ConfigurationJson | SystemJson]
    proposal: ProposalJson | None


class Item(NamedTuple):
    """One assembly of a quote, with its verdict."""

    name: str
    lines: list[int]
    """The numbers of the item's lines in the file."""
    status: ItemStatus
    job: Job | None
    """The item's application, or None if it has none that can be read."""
    assumptions: list[Message]
    configurations: list[Solution]
    """The quoted parts as they were checked against the application, whether they comply or not."""
    proposal: Proposal | None

    def to_dict(self) -> ItemJson:
        return {
            "item": plain_data(self.name),
            "lines": self.lines,
            "status": self.status,
            "application": self.job.stated() if self.job else None,
            "assumptions": plain_data(self.assumptions),
            "configurations": [solution.to_dict() for solution in self.configurations],
            "proposal": self.proposal.to_dict() if self.proposal else None,
        }


class _CorrectedJob(NamedTuple):
    """An application that was adjusted to suit the quote, and the finding that tells the user so."""

    job: Job
    finding: Finding


class ItemValidator(NamedTuple):
    """The validation of single items, with the settings that all items of one quote share."""

    setup: Setup
    application: Mapping[str, Any]
    """The keys for the whole quote. An item's own columns replace them."""
    overrides: Mapping[str, Any]
    """The keys given as flags, which replace both those for the whole quote and an item's own."""
    slots_in_quote: frozenset[str]
    """The kinds of part that any of the quote's items has."""
    is_in_one_currency: bool
    """True if the quote's prices share one currency with each other and with the price list."""

    @property
    def quote_has_axes(self) -> bool:
        return "axis" in self.slots_in_quote

    def validate(
        self, lines: list[QuoteLine], assembly: Assembly, *, has_bad_lines: bool
    ) -> tuple[Item, list[Finding]]:
        """Check the loads, fit and quantities of one item, and return it with its findings.

        `lines` are all its lines, and `assembly` has the catalogue parts among them. `has_bad_lines` says that a line
        has an error already, such as an unknown code.
        """
        job, (solutions, findings) = self._read_job_and_check_loads(lines, assembly, has_bad_lines=has_bad_lines)
        job_assembly = assembly.for_job(job) if job else assembly
        findings += check_fit(job_assembly, quote_has_axes=self.quote_has_axes)
        has_wrong_parts = has_bad_lines or has_error(findings)
        span_mm = job.lowest_duty.span_mm if job else None
        findings += ShortageFinder(job_assembly, solutions, span_mm, self.slots_in_quote).findings()
        fails = has_wrong_parts or has_error(findings)

        proposal = None
        assumptions = []
        if job:
            if has_wrong_parts:
                proposal = propose_replacement(self.setup, job, assembly)
            elif not fails:  # A shortage is put right by ordering more, and not by another choice.
                proposal = self._propose_saving(job, solutions, assembly)
            findings += _warn_of_defaults_behind_failures(job, solutions, assembly)
            assumptions = all_assumptions(self.setup._replace(prices=None), job)

        status: ItemStatus = "fails"
        if not fails:
            status = "passes" if solutions else "fit checked, load not checked"
        line_numbers = [line.line for line in lines]
        return Item(lines[0].item, line_numbers, status, job, assumptions, solutions, proposal), findings

    def _read_job_and_check_loads(
        self, lines: list[QuoteLine], assembly: Assembly, *, has_bad_lines: bool
    ) -> tuple[Job | None, LoadCheckResult]:
        """Read the item's application and check its axes against it. The job is None if none can be read."""
        findings: list[Finding] = []
        try:
            if not self._has_application(lines):
                findings += self._check_without_payload(assembly)
                return None, LoadCheckResult([], findings)
            job = self._read_item_job(lines, assembly)
            if corrected := self._replace_axis_mass_by_payload(job, lines, assembly):
                job = corrected.job
                findings.append(corrected.finding)
            if job.is_system and looks_like_twin_drive(assembly, job):
                corrected = self._assume_twin_drive(job, assembly)
                job = corrected.job
                findings.append(corrected.finding)
            findings += self._warn_of_replaced_keys(lines, job)
            checked = self._check_loads(job, assembly.for_job(job), has_bad_lines=has_bad_lines)
            return job, LoadCheckResult(checked.solutions, findings + checked.findings)
        except InputError as error:
            line_with_keys = next((line for line in lines if line.keys), lines[0])
            for problem in error.problems:
                findings.append(Finding.for_line(line_with_keys, "error", "application", str(problem)))
            return None, LoadCheckResult([], findings)

    def _has_application(self, lines: list[QuoteLine]) -> bool:
        """Tell whether these lines state a mass or moves, or the whole quote has a key that is more than a text."""
        lines_state_load = any(key in ("mass", "moves") for line in lines for key, _ in line.keys)
        return lines_state_load or bool({*self.application, *self.overrides} - set(TEXT_KEYS))

    def _read_keys(self, keys: Mapping[str, Any]) -> Job:
        """Read application keys into a job, or raise InputError."""
        return read_job(keys, self.setup.catalogue)

    def _read_item_job(self, lines: list[QuoteLine], assembly: Assembly) -> Job:
        """Merge the keys for the whole quote, those on these lines and the overrides into a job, or raise InputError.

        If the item's mountings lift the profile and no span between them is stated, the job gets the default span.
        """
        item_keys: dict[str, str] = {}
        for line in lines:
            for key, value in line.keys:
                if item_keys.setdefault(key, value) != value:
                    message = Message("quote.two_values", first=item_keys[key], line=line.line, second=value)
                    raise InputError(message, field=key)
        stated = apply_changes(apply_changes(self.application, item_keys), self.overrides)
        job = self._read_keys(stated)
        is_profile_lifted = any(mounting.lifts_profile for mounting in assembly.parts_in("mounting"))
        if is_profile_lifted and job.lowest_duty.span_mm is None:
            return self._read_keys(apply_changes(stated, {full_key(job.roles[0], "support_span"): DEFAULT_SPAN_MM}))
        return job

    def _replace_axis_mass_by_payload(
        self, job: Job, lines: list[QuoteLine], assembly: Assembly
    ) -> _CorrectedJob | None:
        """Use the whole quote's payload if the item's mass column looks like an axis's own mass, and is lighter.

        Return None if the job stays as it is.
        """
        item_mass_kg = job.stated().get("mass")
        if "mass" not in self.application or not item_mass_kg:
            return None
        if not any(abs(item_mass_kg / quoted.axis.mass_kg - 1) < _OWN_MASS_TOLERANCE for quoted in assembly.axes):
            return None
        general_job = self._read_item_job([_without_key(line, "mass") for line in lines], assembly)
        general_mass_kg = general_job.stated()["mass"]
        if general_mass_kg <= item_mass_kg:
            return None
        message = Message(
            "quote.own_mass",
            own=value_for_message("mass", item_mass_kg),
            general=value_for_message("mass", general_mass_kg),
        )
        return _CorrectedJob(general_job, assembly.axes[0].warning("application", message))

    def _assume_twin_drive(self, job: Job, assembly: Assembly) -> _CorrectedJob:
        """Set x.twin in a system's job with a warning or, if the job states it as false, keep the job with an error."""
        if job.stated().get("x", {}).get("twin") is False:
            return _CorrectedJob(job, assembly.axes[0].error("layout", Message("quote.twins_denied")))
        twin_job = self._read_keys(apply_changes(job.stated(), {"x.twin": True}))
        return _CorrectedJob(twin_job, assembly.axes[0].warning("layout", Message("quote.twins")))

    def _warn_of_replaced_keys(self, lines: list[QuoteLine], job: Job) -> Iterator[Finding]:
        """Yield a warning for each key of the whole quote's application that has another value in the item's job.

        A column that describes the parts, such as their weight, must not pass for the application unnoticed.
        """
        line_with_keys = next((line for line in lines if line.keys), None)
        if line_with_keys is None or not self.application:
            return
        try:
            general_keys = flattened(self._read_keys(apply_changes(self.application, self.overrides)).stated())
        except InputError:  # The application is complete only together with the quote's columns.
            return
        item_keys = flattened(job.stated())
        for key, general_value in general_keys.items():
            if item_keys.get(key) != general_value and key not in TEXT_KEYS:
                message = Message(
                    "quote.replaced_key",
                    key=key,
                    own=value_for_message(key, item_keys.get(key)),
                    general=value_for_message(key, general_value),
                )
                yield Finding.for_line(line_with_keys, "warning", "application", message)

    def _check_loads(self, job: Job, assembly: Assembly, *, has_bad_lines: bool) -> LoadCheckResult:
        """Check the item's axes against a job, one by one or as a system. A quote with no axis at all is an error."""
        if assembly.axes:
            check = check_system if job.is_system else check_single_axes
            return check(assembly, job, self.setup)
        if self.quote_has_axes or has_bad_lines:
            return LoadCheckResult([], [])
        return LoadCheckResult([], [assembly.quoted_parts[0].error("no_axis", Message("quote.nothing_to_size"))])

    def _check_without_payload(self, assembly: Assembly) -> Iterator[Finding]:
        """Check axes whose lines state keys but no mass, and yield what they fail even unloaded, such as a stroke."""
        for quoted in assembly.axes:
            keys = {key: value for key, value in quoted.line.keys if key not in TEXT_KEYS}
            if not keys:
                continue
            variant = quoted.axis.variant
            # An axis that is made to stand upright must not fail for the default orientation.
            states_orientation = keys.keys() & {"orientation", "incline", "layout"}
            if variant.family.moving == "profile" and not states_orientation:
                keys["orientation"] = "vertical"
            job = self._read_keys({"mass": 0, "stroke": quoted.axis.stroke_mm} | keys)
            if not job.is_system and is_driven(variant):
                checked = check_single_axes(assembly.with_only(quoted), job, self.setup)
                yield from (finding for finding in checked.findings if finding.severity == "error")
            yield quoted.warning("application", Message("quote.no_mass"))

    def _propose_saving(self, job: Job, solutions: list[Solution], assembly: Assembly) -> Proposal | None:
        """Return a cheaper choice, if the item is one axis or system and its prices can be compared with the list."""
        if self.setup.prices and self.is_in_one_currency and len(solutions) == 1:
            return propose_saving(self.setup, job, solutions[0], assembly)
        return None


def _without_key(line: QuoteLine, unwanted_key: str) -> QuoteLine:
    """Return a copy of a line that does not state this application key."""
    return line._replace(keys=tuple((key, value) for key, value in line.keys if key != unwanted_key))


def _warn_of_defaults_behind_failures(job: Job, solutions: list[Solution], assembly: Assembly) -> Iterator[Finding]:
    """Yield one warning that names the default values on which failed checks depend, if there are any."""
    checks = (check for solution in solutions for axis in solution.axes.values() for check in axis.checks)
    if defaults := defaults_behind(job, (check for check in checks if check.status == "fail")):
        yield assembly.axes[0].warning("assumed", Message("quote.rests_on", defaults=defaults))
