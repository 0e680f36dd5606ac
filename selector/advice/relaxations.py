"""Relaxations: changes to an application that are known to give a result, in words and with that result."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from typing_extensions import TypedDict

from selector.advice.relaxation_search import RelaxationSearch
from selector.advice.requirements import requirements_of
from selector.advice.trials import Trials
from selector.application.entries import Force, Move
from selector.application.job import Job
from selector.application.keys import Application
from selector.application.reading import Changes, apply_changes, flattened, read_job
from selector.i18n.messages import Amount, Message, plain_data
from selector.results.configurations import Solution, make_solution
from selector.rulebook.evaluation import Setup
from selector.search.ranking import Ranking
from selector.search.rejections import Rejection
from selector.systems.machines import search_for

_MAX_ENTRIES_NAMED = 4


class RelaxationJson(TypedDict):
    """A change to the application with which something complies."""

    demands: list[str]
    changes: dict[str, Any]
    message: str
    axis: str
    margin: float | None


class Relaxation(NamedTuple):
    """Changes that relax the requirements named in `demands`, and the best solution that they allow."""

    demands: tuple[str, ...]
    changes: Changes
    message: Message
    best: Solution

    def to_dict(self) -> RelaxationJson:
        return {
            "demands": list(self.demands),
            "changes": plain_data(self.changes),
            "message": plain_data(self.message),
            "axis": self.best.axis,
            "margin": self.best.margin,
        }


def find_relaxations(setup: Setup, job: Job, ranking: Ranking, rejected: list[Rejection]) -> list[Relaxation]:
    """Find the relaxations of a job that nothing complies with, each with the first solution in this ranking."""
    asked_for = [rejection for rejection in rejected if not {"series", "maker"} & set(rejection.failed)]
    needs_upright = all(any(check.rule.demand.is_mounting_position for check in axis.checks) for axis in asked_for)
    search = RelaxationSearch(job, Trials(setup))
    found = []
    for fractions in search.find(requirements_of(job, needs_upright=needs_upright)):
        changes = search.changes_for(fractions)
        relaxed = read_job(apply_changes(job.stated(), changes), setup.catalogue)  # just as a user would run it
        if best := next(search_for(setup, relaxed).ranked(ranking), None):
            names = tuple(requirement.name for requirement in fractions)
            found.append(Relaxation(names, changes, _describe_changes(job, changes), make_solution(best)))
    return found


def _describe_changes(job: Job, changes: Changes) -> Message:
    """Put changes into words, each with the value that it replaces."""
    stated = flattened(job.stated())
    phrases = []
    for key, value in changes.items():
        before = stated.get(key, stated.get(key.rpartition(".")[2]))
        if isinstance(value, list) and isinstance(value[0], dict):
            phrases += _describe_changed_entries(key, stated[key], value)
        elif value != before:
            message_id = "easing.dropped" if value is None else "easing.stated" if before is None else "easing.changed"
            figures = {"value": value_for_message(key, value), "before": value_for_message(key, before)}
            phrases.append(Message(message_id, key=key, **figures))
    return Message("word.all_of", values=phrases)


def _describe_changed_entries(
    name: str, before: list[Mapping[str, Any]], after: list[Mapping[str, Any]]
) -> list[Message]:
    """Put the first few changes to a list of moves, points, bodies or forces into words."""
    role, dot, kind = name.rpartition(".")
    phrases = [
        Message(f"easing.in_{kind}", key=key, value=value_for_message(key, new[key]), prefix=role + dot, number=number)
        for number, (old, new) in enumerate(zip(before, after, strict=True), 1)
        for key in new
        if new[key] != old[key]
    ]
    return phrases if len(phrases) <= _MAX_ENTRIES_NAMED else [*phrases[:_MAX_ENTRIES_NAMED], Message("easing.others")]


def value_for_message(name: str, value: Any) -> object:
    """Prepare a key's stated value for a message, with its unit."""
    if isinstance(value, list):
        values = [value_for_message(name, item) for item in value]
        return Message("word.from_to" if name.endswith("temperature") else "word.either", values=values)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | dict) or value is None:
        return value
    key = (Force.declared() | Move.declared() | Application.declared()).get(name.rpartition(".")[2])
    return Amount(value, key.unit if key else "", 6)
