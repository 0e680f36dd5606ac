"""The finished records of a machine: one axis with its parts, or a system of them, and how it fares."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Mapping

from selector.application.duty import Duty
from selector.application.job import Job
from selector.i18n.messages import Message, plain_data
from selector.loads import limits
from selector.loads.bending import cantilever_deflection_mm, frequency_hz, swinging_beam
from selector.loads.drive_train import Drive, shaft
from selector.loads.worst_instant import WorstInstant, worst_instant
from selector.mechanics.arrays import finite_or_none, scalar
from selector.results.assumptions import roles_without_motor_mass
from selector.results.bill import BillLine, bill_lines, decimal_text
from selector.results.json_records import ConfigurationJson, SolutionJson, SystemJson, worst_instant_json
from selector.results.notes import Note, axis_notes, made_up_codes
from selector.results.open_points import OpenPoint, open_points
from selector.results.torque_limit import torque_limit
from selector.rulebook.checks import Check
from selector.runtime.lazy import cached_property
from selector.search.candidates import Candidate, ConfiguredAxis
from selector.search.part_counts import total_mass_kg, total_price


class Solution(ABC):
    """The base of a single axis's and a system's record. Checks, words and notes are made when they are first read."""

    def __init__(self, candidate: Candidate) -> None:
        self.candidate = candidate
        self.job: Job = candidate.job
        self.prices = candidate.setup.prices
        self.part_counts = candidate.part_counts
        self.axis = " + ".join(axis.chosen.axis.code for axis in candidate.axes.values())
        self.identity = candidate.identity
        self.codes = candidate.codes
        self.mass_kg = total_mass_kg(self.part_counts)
        self.price = total_price(self.part_counts, self.prices)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(self.codes)})"

    @property
    @abstractmethod
    def axes(self) -> Mapping[str, "Configuration"]:
        """The configuration of each axis by role. A single axis has the empty role."""

    @property
    @abstractmethod
    def governing(self) -> str | None:
        """The id of the rule that leaves the least margin, or None if no rule has a margin."""

    @property
    @abstractmethod
    def governed_by(self) -> str:
        """The governing rule's name for people, marked if it is an estimate."""

    @property
    @abstractmethod
    def life_km(self) -> float | None:
        """The life of whatever wears out first. It is infinite under no load, and None if a rating is not known."""

    @property
    @abstractmethod
    def open_points(self) -> list[OpenPoint]:
        """The points that somebody must still verify, or should know, before ordering."""

    @property
    @abstractmethod
    def remarks(self) -> list[Note]:
        """The notes that are not open points."""

    @abstractmethod
    def to_dict(self) -> ConfigurationJson | SystemJson: ...

    @cached_property
    def notes(self) -> list[Message]:
        """The open points and the remarks, as sentences."""
        return [point.text for point in self.open_points] + [remark.message for remark in self.remarks]

    @cached_property
    def parts(self) -> list[BillLine]:
        """The bill of materials."""
        return bill_lines(self.part_counts, self.prices)

    @cached_property
    def margins(self) -> list[float]:
        """The margins of all checks, the smallest first."""
        return sorted(scalar(margin.value) for margin in self.candidate.verdict.margins)

    @property
    def margin(self) -> float | None:
        """The smallest margin of any check as a fraction, or None if no check has one."""
        return self.margins[0] if self.margins else None

    @property
    def load_margin(self) -> float:
        """The least margin of its loads and lives, which is what the recommendation goes by."""
        return self.candidate.load_margin

    @property
    def unverified(self) -> bool:
        return bool(self.candidate.verdict.unverified)

    @property
    def doubtful(self) -> bool:
        return bool(self.candidate.verdict.doubtful)

    @property
    def ranks_last(self) -> bool:
        """Whether a doubt puts it after the others, as one about a typical motor's strength does."""
        return bool(self.candidate.verdict.ranks_last)

    @cached_property
    def open_rules(self) -> frozenset[tuple[str, str]]:
        """The role and the rule's id of each check that is doubtful or unverified."""
        return frozenset(
            (role, check.rule.id)
            for role, axis in self.candidate.axes.items()
            for check in axis.failed_or_open_checks
            if check.is_open
        )

    @property
    def currency(self) -> str | None:
        return self.prices.currency if self.prices else None

    @property
    def unpriced(self) -> list[str]:
        """The codes of the parts that the price list lacks."""
        return [line.code for line in self.parts if line.price is None] if self.prices else []

    @cached_property
    def made_up(self) -> list[str]:
        """The codes of parts that are only examples."""
        return made_up_codes(self.part_counts)

    def _common_json(self) -> SolutionJson:
        """Return the JSON keys that both kinds of solution have."""
        return {
            "parts": [line.to_dict() for line in self.parts],
            "margin": self.margin,
            "mass_kg": self.mass_kg,
            "price": decimal_text(self.price),
            "currency": self.currency,
            "unpriced": self.unpriced,
            "governing": self.governing,
            "doubtful": self.doubtful,
            "open_points": [
                {"rule": point.rule, "kind": point.kind, "message": plain_data(point.text)}
                for point in self.open_points
            ],
            "notes": plain_data(self.notes + [Message("note.unpriced", code=code) for code in self.unpriced]),
        }


class Configuration(Solution):
    """One axis with its parts: a whole answer by itself, or one axis of a system."""

    def __init__(self, axis: ConfiguredAxis, job: Job) -> None:
        super().__init__(Candidate(axis.evaluator.setup, job, {"": axis}))
        self._axis = axis
        self.chosen = axis.chosen
        """The part in each slot."""
        self.case = axis.case
        self.duty: Duty = axis.evaluator.duty

    @property
    def axes(self) -> dict[str, "Configuration"]:
        return {"": self}

    @property
    def checks(self) -> list[Check]:
        return self._axis.checks

    @cached_property
    def support(self) -> "Configuration | None":
        """The undriven axis beside it in a gantry, or None."""
        return Configuration(self._axis.support, self.job) if self._axis.support else None

    @property
    def _checks_with_support(self) -> list[Check]:
        return self.checks + self.support.checks if self.support else self.checks

    @cached_property
    def governing_check(self) -> Check | None:
        """The check that leaves the least margin, or None if no check has a margin."""
        counted = [
            check for check in self._checks_with_support if check.margin is not None and check.status != "waived"
        ]
        return min(counted, key=lambda check: check.margin or 0, default=None)

    @property
    def governing(self) -> str | None:
        return self.governing_check.rule.id if self.governing_check else None

    @property
    def governed_by(self) -> str:
        return self.governing_check.name if self.governing_check else "-"

    @cached_property
    def life_km(self) -> float | None:
        return _shortest_life([limits.axis_life_km(self.case), self.support.life_km if self.support else math.inf])

    @property
    def life_hours(self) -> float | None:
        """The life in hours of running this cycle, or None if it is unknown."""
        return None if self.life_km is None else self.duty.hours(self.life_km)

    @property
    def life_cycles(self) -> float | None:
        """The life in cycles, or None if it is unknown."""
        return None if self.life_km is None else self.duty.cycles(self.life_km)

    @cached_property
    def open_points(self) -> list[OpenPoint]:
        return open_points(self.case, self._checks_with_support)

    @cached_property
    def remarks(self) -> list[Note]:
        return axis_notes(self.case, self._checks_with_support, self.part_counts)

    @cached_property
    def drive(self) -> Drive | None:
        """The drive figures at the kit's input, or None for an axis that has no shaft to give them at."""
        return shaft(self.case, "kit").figures() if self.case.has_drive else None

    @cached_property
    def motor_drive(self) -> Drive | None:
        """The drive figures at the motor, or None unless a motor is chosen or a reduction stands before the kit."""
        differs_from_kit = self.chosen.motor or self.duty.application.reduction
        return shaft(self.case, "motor").figures() if self.case.has_drive and differs_from_kit else None

    @property
    def torque_limit_nm(self) -> float | None:
        """The torque to limit the motor's drive to, or None if the motor cannot overload the axis."""
        limit = torque_limit(self.case, self.checks)
        return limit.torque_nm if limit else None

    @property
    def deflection_mm(self) -> float | None:
        """The deflection of a profile that is a cantilever, or else None."""
        return cantilever_deflection_mm(self.case)

    @property
    def frequency_hz(self) -> float | None:
        """The highest that the natural frequency can be, or None for a profile that is supported all along."""
        return finite_or_none(frequency_hz(self.case)) if swinging_beam(self.case) else None

    @property
    def maker(self) -> str:
        return self.case.variant.family.maker

    @property
    def worst(self) -> WorstInstant | None:
        """The instant at which a system's axis has its guide loaded most, or None for a single axis."""
        return worst_instant(self.case.applied_loads, self.case.axis) if self.case.placement.role else None

    def to_dict(self) -> ConfigurationJson:
        record: ConfigurationJson = {
            "axis": self.axis,
            "maker": self.maker,
            "series": self.case.variant.series,
            **self._common_json(),  # type: ignore[typeddict-item]  # mypy wants the optional keys after ** too
            "life_km": finite_or_none(self.life_km),
            "life_hours": finite_or_none(self.life_hours),
            "life_cycles": finite_or_none(self.life_cycles),
            "length_mm": self.chosen.axis.length_mm,
            "drive": self.drive.to_dict() if self.drive else None,
            "motor": self.motor_drive.to_dict() if self.motor_drive else None,
            "torque_limit_nm": self.torque_limit_nm,
            "deflection_mm": self.deflection_mm,
            "frequency_hz": self.frequency_hz,
            "checks": [check.to_dict() for check in self.checks],
        }
        if worst := self.worst:
            record["worst"] = worst_instant_json(worst)
        if self.support:
            record["support"] = self.support.to_dict()
        return record


class System(Solution):
    """A machine of two or three axes."""

    @cached_property
    def axes(self) -> dict[str, Configuration]:
        return {role: Configuration(axis, self.job) for role, axis in self.candidate.axes.items()}

    @cached_property
    def governing_axis(self) -> str:
        """The role of the axis that has the least margin."""
        return min(self.axes, key=lambda role: self.axes[role].margins[:1] or [math.inf])

    @property
    def governing(self) -> str | None:
        return self.axes[self.governing_axis].governing

    @property
    def governed_by(self) -> str:
        return Message("check.of_axis", role=self.governing_axis, about=self.axes[self.governing_axis].governed_by)

    @cached_property
    def life_km(self) -> float | None:
        return _shortest_life([axis.life_km for axis in self.axes.values()])

    @cached_property
    def open_points(self) -> list[OpenPoint]:
        return [
            OpenPoint(f"{role.upper()} {rule}", kind, Message("word.of_axes", roles=[role.upper()], about=message))
            for role, axis in self.axes.items()
            for rule, kind, message in axis.open_points
        ]

    @cached_property
    def remarks(self) -> list[Note]:
        """The remarks of all axes. Each is given once, with the axes that it is for unless it is for all."""
        notes = []
        if uncounted := roles_without_motor_mass(self.job, self.candidate.axes):
            notes.append(Note(Message("note.uncounted_motors", roles=uncounted), must_verify=True))
        roles_by_note = defaultdict(list)
        for role, axis in self.axes.items():
            for note in axis.remarks:
                roles_by_note[note].append(role.upper())
        for note, roles in roles_by_note.items():
            if len(roles) < len(self.axes):
                note = note._replace(message=Message("word.of_axes", roles=roles, about=note.message))
            notes.append(note)
        return notes

    @property
    def way_of_mounting(self) -> str:
        """How the axis on X's plate sits there, in words. It is empty for a Z on a flange."""
        plate = self.axes["x"].chosen.plate
        return Message(f"way.{plate.style}") if plate and not plate.holds_upright else ""

    def to_dict(self) -> SystemJson:
        return {
            "axes": {role: axis.to_dict() for role, axis in self.axes.items()},
            **self._common_json(),
            "governing_axis": self.governing_axis,
            "cycle_time_s": self.job.path.time_s if self.job.path else None,
        }


def make_solution(candidate: Candidate) -> Solution:
    """Make the finished record of a machine."""
    return System(candidate) if candidate.job.is_system else Configuration(candidate.axes[""], candidate.job)


def _shortest_life(lives: list[float | None]) -> float | None:
    """Return the shortest of these lives, or None if any of them is unknown."""
    known = [life for life in lives if life is not None]
    return min(known) if len(known) == len(lives) else None
