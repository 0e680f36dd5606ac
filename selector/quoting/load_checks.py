"""Checks quoted axes one by one against the loads of their application, and turns failed checks into findings."""

from collections.abc import Iterator
from typing import NamedTuple

from selector.application.job import Job
from selector.catalog.model.axes import Axis
from selector.i18n.messages import Message
from selector.loads.parts import DRIVE_SLOTS, Parts
from selector.quoting.assembly import Assembly, is_driven
from selector.quoting.findings import Finding, QuotedPart
from selector.results.configurations import Configuration, Solution
from selector.results.open_points import OpenPoint
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.candidates import ConfiguredAxis
from selector.search.closest import complete_with_fewest_faults
from selector.search.domains import Domains, domains_for

_SLOTS_REPORTED_IF_MISSING = ("motor", "plate", "holder", "magnet", "nut", "ring")


class LoadCheckResult(NamedTuple):
    """An item's parts as they were checked against its application, compliant or not, and the findings."""

    solutions: list[Solution]
    findings: list[Finding]


def check_single_axes(assembly: Assembly, job: Job, setup: Setup) -> LoadCheckResult:
    """Check every axis of an item against a job for a single axis, once with each quoted drive train that fits it."""
    duty = job.payload_duty
    evaluator = Evaluator(setup, duty)
    solutions: dict[Parts, Solution] = {}
    findings = []
    for quoted in assembly.axes:
        if is_driven(quoted.axis.variant):
            domains = domains_for(quoted.axis, duty, setup.catalogue)
            combinations = combine_with_quoted_parts(assembly, quoted.axis, domains, evaluator)
            configured_axes = [ConfiguredAxis(evaluator, parts) for parts in combinations]
        else:
            if not assembly.driven_axes:
                findings.append(quoted.error("drive", Message("quote.support_alone")))
            domains = {}
            configured_axes = [ConfiguredAxis(evaluator, Parts(quoted.axis), is_support=True)]
        for configured in configured_axes:
            solution = solutions.setdefault(configured.chosen, Configuration(configured, job))
            findings += load_findings(quoted, configured, solution.open_points, domains)
    return LoadCheckResult(list(solutions.values()), findings)


def combine_with_quoted_parts(assembly: Assembly, axis: Axis, domains: Domains, evaluator: Evaluator) -> list[Parts]:
    """Return the axis with each quoted drive train that fits it, and with the quoted parts that best fill its slots.

    The keys of `domains` are the slots that the application wants filled. The support axis is left to the caller.
    """
    quoted_domains = {
        slot: assembly.parts_that_fit(axis.variant, slot) for slot in domains if slot not in (*DRIVE_SLOTS, "support")
    }
    trains = [train._replace(axis=axis) for train in assembly.drive_trains(axis.variant)] or [Parts(axis)]
    return [complete_with_fewest_faults(evaluator, train, quoted_domains, with_loads=False) for train in trains]


def load_findings(
    quoted: QuotedPart, configured: ConfiguredAxis, open_points: list[OpenPoint], domains: Domains, role: str = ""
) -> Iterator[Finding]:
    """Yield errors for the checks that an axis fails, and warnings for its open points and for parts that it lacks.

    `domains` has the slots that the application wants filled. `role`, such as "x", is empty for a single axis.
    """
    objections = configured.objections
    for check in objections:
        # What the parts alone decide has been reported with their fit.
        if check.rule.needs_duty or "carried" in check.rule.slots or "support" in check.rule.slots:
            yield quoted.error(check.rule.id, _prefix_with_role(check.reason, role))
    reported_rules = {check.rule.id for check in configured.checks if check.rule.kind == "fit"}
    reported_rules.update(check.rule.id for check in objections)
    for point in open_points:
        if point.is_a_warning and point.rule not in reported_rules:
            yield quoted.warning(point.rule, _prefix_with_role(point.message, role))
    empty_slots = [slot for slot in domains if not getattr(configured.chosen, slot)]
    if missing := [Message(f"slot.{slot}") for slot in _SLOTS_REPORTED_IF_MISSING if slot in empty_slots]:
        yield quoted.warning("accessories", _prefix_with_role(Message("quote.lacks", parts=missing), role))
    if "kit" in empty_slots:
        yield from _check_with_best_kit(quoted, configured, domains)


def _prefix_with_role(message: Message, role: str) -> Message:
    """Return a message that also says which axis of a system it is about, unless `role` is empty."""
    return Message("word.as_axis", role=role, about=message) if role else message


def _check_with_best_kit(quoted: QuotedPart, configured: ConfiguredAxis, domains: Domains) -> Iterator[Finding]:
    """Yield the limits that even the catalogue's best kit fails, for an axis that is quoted without a kit."""
    evaluator = configured.evaluator
    parts = complete_with_fewest_faults(evaluator, configured.chosen, {"kit": domains["kit"]})
    for check in ConfiguredAxis(evaluator, parts).objections:
        involves_kit = "kit" in (*check.rule.slots, *check.rule.optional_slots)
        if parts.kit and involves_kit and check.rule.kind != "fit":
            yield quoted.error(check.rule.id, Message("quote.no_kit_will_do", kit=parts.kit.code, about=check.reason))
