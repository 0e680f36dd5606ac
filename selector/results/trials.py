"""Trying given parts under an application that differs a little."""

from collections.abc import Callable, Mapping
from typing import Any

from selector.application.reading import Job, merged, read_job
from selector.loads.parts import Parts
from selector.results.configurations import Solution
from selector.rulebook.evaluation import Setup
from selector.search.candidates import Contender


def job_with(setup: Setup, job: Job, changes: Mapping[str, Any]) -> Job:
    return read_job(merged(job.stated(), changes), setup.catalogue)


def parts_of(machine: Solution | Contender) -> dict[str, Parts]:
    return {role: each.chosen for role, each in machine.axes.items()}


def greatest_whole(least: int, most: int, holds: Callable[[int], bool]) -> int | None:
    """By bisection. Whatever it gives has been seen to hold."""
    if least > most or not holds(least):
        return None
    while least < most:
        middle = (least + most + 1) // 2
        least, most = (middle, most) if holds(middle) else (least, middle - 1)
    return least
