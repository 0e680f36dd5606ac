"""Changes to an application that are known to give a result."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from selector.application.entries import Force, Move
from selector.application.keys import Application
from selector.application.reading import Job, flattened
from selector.i18n.messages import Amount, Message, plain_data
from selector.results.configurations import Solution, finished
from selector.rulebook.evaluation import Setup
from selector.search.easable_demands import Changes
from selector.search.easing import easings
from selector.search.ranking import Ranking
from selector.search.rejections import Rejection
from selector.systems.searches import Trials, search_for

_ENTRIES_TOLD = 4


class Relaxation(NamedTuple):
    demands: tuple[str, ...]
    changes: Changes
    message: Message
    best: Solution

    def to_dict(self) -> dict[str, Any]:
        shown = {
            "demands": list(self.demands),
            "changes": plain_data(self.changes),
            "message": plain_data(self.message),
        }
        return shown | {"axis": self.best.axis, "margin": self.best.margin}


def relaxations_for(setup: Setup, job: Job, ranking: Ranking, rejected: list[Rejection]) -> list[Relaxation]:
    found = []
    asked_for = [each for each in rejected if not {"series", "maker"} & set(each.failed)]
    upright_only = all(any(check.rule.demand.name == "orientation" for check in each.checks) for each in asked_for)
    for demands, changes, eased in easings(job, setup.catalogue, Trials(setup), upright_only=upright_only):
        if best := next(search_for(setup, eased).ranked(ranking), None):
            found.append(Relaxation(demands, changes, _told(job, changes), finished(best)))
    return found


def _told(job: Job, changes: Changes) -> Message:
    stated, phrases = flattened(job.stated()), []
    for key, value in changes.items():
        before = stated.get(key, stated.get(key.rpartition(".")[2]))
        if isinstance(value, list) and isinstance(value[0], dict):
            phrases += _changed_entries(key, stated[key], value)
        elif value != before:
            said = "easing.dropped" if value is None else "easing.stated" if before is None else "easing.changed"
            phrases.append(Message(said, key=key, value=as_stated(key, value), before=as_stated(key, before)))
    return Message("word.all_of", values=phrases)


def _changed_entries(name: str, before: list[Mapping[str, Any]], after: list[Mapping[str, Any]]) -> list[Message]:
    role, dot, kind = name.rpartition(".")
    phrases = [
        Message(f"easing.in_{kind}", key=key, value=as_stated(key, new[key]), prefix=role + dot, number=number)
        for number, (old, new) in enumerate(zip(before, after, strict=True), 1)
        for key in new
        if new[key] != old[key]
    ]
    return phrases if len(phrases) <= _ENTRIES_TOLD else [*phrases[:_ENTRIES_TOLD], Message("easing.others")]


def as_stated(name: str, value: Any) -> object:
    """A key's value as a message shows it, with its unit."""
    if isinstance(value, list):
        values = [as_stated(name, each) for each in value]
        return Message("word.from_to" if name.endswith("temperature") else "word.either", values=values)
    if isinstance(value, bool | str | dict) or value is None:
        return str(value).lower() if isinstance(value, bool) else value
    key = (Force.declared() | Move.declared() | Application.declared()).get(name.rpartition(".")[2])
    return Amount(value, key.unit if key else "", 6)
