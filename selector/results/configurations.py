"""An axis with its parts, or a system of them, and how it fares."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from typing import Any

from selector.application.duty import Duty
from selector.i18n.messages import Message, plain_data
from selector.loads import limits
from selector.loads.bending import frequency_hz, swinging_beam
from selector.loads.burdens import Worst
from selector.loads.drive_train import Drive, shaft
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.results.assumptions import without_motor
from selector.results.bill import Line, as_text, lines_of
from selector.results.notes import made_up, remarks_on_axis
from selector.results.open_points import OpenPoint, bending_mm, open_points
from selector.results.torque_limit import torque_limit
from selector.rulebook.check_words import finite
from selector.rulebook.checks import Check
from selector.runtime.lazy import cached_property
from selector.search.candidates import Candidate, Contender
from selector.search.needs import total_mass_kg, total_price
from selector.systems.machine import SystemCandidate


class Offer(ABC):
    """What one axis and a whole system have in common. Words and notes are made when they are read."""

    governing: str | None
    life_km: float | None
    """Of whichever wears out first. Infinite under no load, and None where a rating is not known."""

    def __init__(self, contender: Contender) -> None:
        verdict, self.prices, self.needs = contender.verdict, contender.setup.prices, contender.needs
        self.axis = " + ".join(each.chosen.axis.code for each in contender.axes.values())
        self.identity, self.codes = contender.identity, contender.codes
        self.margins = verdict.margins
        """Smallest first."""
        self._verdict = verdict
        self.mass_kg, self.price = total_mass_kg(self.needs), total_price(self.needs, self.prices)
        self.unverified, self.doubtful, self.ranks_last = verdict.unverified, verdict.doubtful, verdict.ranks_last

    @property
    @abstractmethod
    def open_points(self) -> list[OpenPoint]: ...

    @property
    @abstractmethod
    def notes(self) -> list[Message]: ...

    @cached_property
    def parts(self) -> list[Line]:
        return lines_of(self.needs, self.prices)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(self.codes)})"

    @property
    def margin(self) -> float | None:
        return self.margins[0] if self.margins else None

    @property
    def load_margin(self) -> float:
        """The least of its loads and lives, which is what the recommendation goes by."""
        return min(self._verdict.load_margins, default=math.inf)

    @property
    def currency(self) -> str | None:
        return self.prices.currency if self.prices else None

    @property
    def unpriced(self) -> list[str]:
        return [line.code for line in self.parts if line.price is None] if self.prices else []

    @property
    def made_up(self) -> list[str]:
        """The codes of parts that are only examples."""
        return made_up(self.needs)

    def _shown(self, first: dict[str, Any], **more: Any) -> dict[str, Any]:
        return first | {
            "parts": [line.to_dict() for line in self.parts],
            "margin": self.margin,
            "mass_kg": self.mass_kg,
            "price": as_text(self.price),
            "currency": self.currency,
            "unpriced": self.unpriced,
            "governing": self.governing,
            "doubtful": self.doubtful,
            "open_points": [
                {"rule": each.rule, "kind": each.kind, "message": plain_data(each.text)} for each in self.open_points
            ],
            **more,
            "notes": plain_data(self.notes + [Message("note.unpriced", code=code) for code in self.unpriced]),
        }


class Configuration(Offer):
    def __init__(self, candidate: Candidate) -> None:
        super().__init__(candidate)
        self.case = LoadCase(candidate.chosen, candidate.evaluator.situation)
        """What a report works through again, step by step."""
        self.checks = candidate.checks
        self.support = Configuration(idle) if (idle := candidate.support) else None
        self._all_checks: list[Check] = self.checks + self.support.checks if self.support else self.checks
        counted = (check for check in self._all_checks if check.margin is not None and check.status != "waived")
        self.governing_check = min(counted, key=lambda check: check.margin or 0, default=None)
        self.governing = self.governing_check.rule.id if self.governing_check else None
        self.life_km = _shortest([limits.life_km(self.case), self.support.life_km if self.support else math.inf])

    @property
    def governed_by(self) -> str:
        """The governing rule for people, marked if it is an estimate."""
        return self.governing_check.name if self.governing_check else "-"

    @cached_property
    def open_points(self) -> list[OpenPoint]:
        return open_points(self.case, self._all_checks)

    @cached_property
    def notes(self) -> list[Message]:
        return [point.text for point in self.open_points] + remarks_on_axis(self.case, self._all_checks, self.needs)

    @cached_property
    def drive(self) -> Drive | None:
        return shaft(self.case, "kit").figures() if self.case.has_drive else None

    @cached_property
    def motor_drive(self) -> Drive | None:
        is_apart = self.chosen.motor or self.duty.application.reduction
        return shaft(self.case, "motor").figures() if self.case.has_drive and is_apart else None

    @property
    def torque_limit_nm(self) -> float | None:
        """What to limit the motor's drive to, where the motor could overload the axis."""
        limit = torque_limit(self.case, self.checks)
        return limit.torque_nm if limit else None

    @property
    def deflection_mm(self) -> float | None:
        """Of a profile that is a cantilever."""
        return bending_mm(self.case)

    @property
    def frequency_hz(self) -> float | None:
        """At most, of a profile that is not supported all along."""
        return finite(frequency_hz(self.case)) if swinging_beam(self.case) else None

    @property
    def axes(self) -> dict[str, "Configuration"]:
        """By role. A lone axis has the empty one."""
        return {"": self}

    @property
    def maker(self) -> str:
        return self.case.variant.family.maker

    @property
    def chosen(self) -> Parts:
        return self.case.parts

    @property
    def duty(self) -> Duty:
        return self.case.duty

    @property
    def worst(self) -> Worst | None:
        """In a system: where the guide is loaded most, and by what."""
        return self.case.burden.worst_on(self.case.axis) if self.case.situation.place.role else None

    @property
    def life_hours(self) -> float | None:
        return None if self.life_km is None else self.duty.hours(self.life_km)

    @property
    def life_cycles(self) -> float | None:
        return None if self.life_km is None else self.duty.cycles(self.life_km)

    def to_dict(self) -> dict[str, Any]:
        shown = self._shown(
            {"axis": self.axis, "maker": self.maker, "series": self.chosen.axis.variant.series},
            life_km=finite(self.life_km),
            life_hours=finite(self.life_hours),
            life_cycles=finite(self.life_cycles),
            length_mm=self.chosen.axis.length_mm,
            drive=self.drive.to_dict() if self.drive else None,
            motor=self.motor_drive.to_dict() if self.motor_drive else None,
            torque_limit_nm=self.torque_limit_nm,
            deflection_mm=self.deflection_mm,
            frequency_hz=self.frequency_hz,
            checks=[check.to_dict() for check in self.checks],
        )
        if worst := self.worst:
            bodies = [plain_data(each._asdict()) for each in worst.borne]
            shown["worst"] = {
                "positions_mm": worst.positions_mm,
                "accelerations_m_s2": worst.accelerations_m_s2,
                "bodies": bodies,
            }
        return shown | {"support": self.support.to_dict()} if self.support else shown


class System(Offer):
    def __init__(self, candidate: SystemCandidate) -> None:
        super().__init__(candidate)
        self.duty = candidate.duty
        self.axes = {role: Configuration(each) for role, each in candidate.axes.items()}
        self.governing_axis = min(self.axes, key=lambda role: self.axes[role].margins[:1] or [math.inf])
        self.governing = self.axes[self.governing_axis].governing
        self.life_km = _shortest([each.life_km for each in self.axes.values()])
        self._uncounted_motors = without_motor(candidate.duty, candidate.axes)

    @property
    def governed_by(self) -> str:
        return Message("check.of_axis", role=self.governing_axis, about=self.axes[self.governing_axis].governed_by)

    @cached_property
    def open_points(self) -> list[OpenPoint]:
        return [
            OpenPoint(f"{role.upper()} {rule}", kind, Message("word.of_axes", roles=[role.upper()], about=message))
            for role, each in self.axes.items()
            for rule, kind, message in each.open_points
        ]

    @cached_property
    def notes(self) -> list[Message]:
        notes = [point.text for point in self.open_points]
        if self._uncounted_motors:
            notes.append(Message("note.uncounted_motors", roles=self._uncounted_motors))
        roles_by_note = defaultdict(list)
        for role, each in self.axes.items():
            for note in each.notes[len(each.open_points) :]:
                roles_by_note[note].append(role.upper())
        for note, roles in roles_by_note.items():
            notes.append(note if len(roles) == len(self.axes) else Message("word.of_axes", roles=roles, about=note))
        return notes

    @property
    def way_of_mounting(self) -> str:
        """How the axis on X's plate sits there."""
        plate = self.axes["x"].chosen.plate
        return Message(f"way.{plate.style}") if plate and not plate.holds_upright else ""

    def to_dict(self) -> dict[str, Any]:
        axes, path = {role: each.to_dict() for role, each in self.axes.items()}, self.duty.path
        return self._shown(
            {"axes": axes}, governing_axis=self.governing_axis, cycle_time_s=path.time_s if path else None
        )


Solution = Configuration | System


def finished(contender: Contender) -> Solution:
    return System(contender) if isinstance(contender, SystemCandidate) else Configuration(contender.axes[""])


def _shortest(lives: list[float | None]) -> float | None:
    known = [each for each in lives if each is not None]
    return min(known) if len(known) == len(lives) else None
