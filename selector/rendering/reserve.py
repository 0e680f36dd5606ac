"""The headline of an answer: a solution's load reserve, and how close it runs to a commanded limit.

A commanded value, such as a speed or a cycle time, is set in the controller and needs no reserve. A solution's `margin`
includes those limits, so it is 0 for a lightly loaded axis that runs at its top speed. The load reserve omits them.
"""

from typing import NamedTuple

from selector.i18n.messages import Message, capitalised, format_value, rule_name
from selector.rendering.descriptions import with_role
from selector.results.configurations import Solution
from selector.rulebook.checks import Check


class LoadReserve(NamedTuple):
    """The smallest margin on a solution's loads and lives, with the words that go with it."""

    margin: float | None
    """The margin as a fraction, or None if no such check has one."""
    set_by: str
    """The name of the check that has this margin, as it stands within a sentence."""
    remark: str
    """A sentence about a commanded limit that is tighter than every other check, or else an empty string."""


class _AxisCheck(NamedTuple):
    """A check that has a margin, with the role of its axis. The role of a single axis is an empty string."""

    role: str
    check: Check
    margin: float

    @property
    def reserve(self) -> float:
        """Return the margin as the recommendation counts it, which depends on a stated safety factor."""
        return float(self.check.rule.reserve(self.margin, self.check.case.duty))


def load_reserve(solution: Solution) -> LoadReserve:
    """Return the real margin of the check that sets `solution.load_margin`, with its name and any remark."""
    checks = _checks_with_margin(solution)
    tightest = min(checks, key=lambda axis_check: axis_check.margin, default=None)
    remark = _commanded_limit_remark(tightest) if tightest else ""
    load_checks = [axis_check for axis_check in checks if not axis_check.check.rule.is_commanded]
    if not load_checks:
        return LoadReserve(None, "-", remark)
    role, check, margin = min(load_checks, key=lambda axis_check: axis_check.reserve)
    is_estimate = check.basis == "estimate" and check.status != "unverified"
    name = Message("reserve.estimate" if is_estimate else "reserve.named", rule=with_role(role, check.rule.id))
    return LoadReserve(margin, name, remark)


def _checks_with_margin(solution: Solution) -> list[_AxisCheck]:
    """Return the checks of every axis and support that have a margin and are not waived."""
    found = []
    for role, axis in solution.axes.items():
        support_checks = axis.support.checks if axis.support else []
        for check in (*axis.checks, *support_checks):
            if check.margin is not None and check.status != "waived":
                found.append(_AxisCheck(role, check, check.margin))
    return found


def _commanded_limit_remark(tightest: _AxisCheck) -> str:
    """Say how far a commanded value is below its upper limit. Return an empty string for any other check."""
    rule = tightest.check.rule
    if not rule.is_commanded or rule.comparison != "at_most":
        return ""
    # A margin is a share of the demand, whereas "below its limit" is a share of the limit.
    gap_percent = round(100 * tightest.margin / (1 + tightest.margin))
    # This rule is named after the hazard, and not after the value that it limits.
    name = capitalised(format_value(rule.demand.label, "text")) if rule.id == "slack_rope" else rule_name(rule.id)
    if gap_percent > 0:
        remark = Message("reserve.below_limit", name=name, gap=gap_percent)
    elif rule.id == "speed":
        remark = Message("reserve.top_speed")
    else:
        remark = Message("reserve.at_limit", name=name)
    return Message("word.of_axes", roles=[tightest.role.upper()], about=remark) if tightest.role else remark
