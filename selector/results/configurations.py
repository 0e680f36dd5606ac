"""An axis with its parts, or a system of them, and how it fares."""

import math
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from selector.application.duty import Duty
from selector.application.system import SystemDuty
from selector.catalog.prices import PriceList
from selector.catalog.records import Variant
from selector.loads import limits
from selector.loads.axis_loads import Worst
from selector.loads.drive_train import Drive
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.results.bill import Line, as_text, lines_of
from selector.results.notes import (
    OpenPoint,
    bending_mm,
    made_up,
    open_points,
    remarks_on_axis,
    torque_limit_nm,
    without_motor,
)
from selector.rulebook.checks import Check, finite
from selector.search.candidates import Candidate, Contender
from selector.search.needs import Needs
from selector.systems.machine import SystemCandidate
from selector.wording import Message, plain_data


@dataclass(frozen=True, eq=False, repr=False)
class Offer:
    """What one axis and a whole system have in common."""

    axis: str
    identity: tuple[Variant, ...]
    codes: list[str]
    needs: Needs
    parts: list[Line]
    margins: list[float]
    """Smallest first."""
    mass_kg: float
    price: Decimal | None
    prices: PriceList | None
    unverified: bool
    doubtful: bool
    ranks_last: bool
    governing: str | None
    governed_by: str
    """The governing rule for people, marked if it is an estimate."""
    life_km: float | None
    """Of whichever wears out first. Infinite under no load, and None where a rating is not known."""
    open_points: list[OpenPoint]
    notes: list[Message]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(self.codes)})"

    @property
    def margin(self) -> float | None:
        return self.margins[0] if self.margins else None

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


@dataclass(frozen=True, eq=False, repr=False)
class Configuration(Offer):
    case: LoadCase
    """What a report works through again, step by step."""
    checks: list[Check]
    governing_check: Check | None
    support: "Configuration | None"
    drive: Drive | None
    motor_drive: Drive | None
    torque_limit_nm: float | None
    """What to limit the motor's drive to, where the motor could overload the axis."""
    deflection_mm: float | None
    """Of a profile that is a cantilever."""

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
        burden = self.case.situation.burden
        return burden.worst_of(self.case.loads) if burden else None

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


@dataclass(frozen=True, eq=False, repr=False)
class System(Offer):
    duty: SystemDuty
    axes: dict[str, Configuration]
    governing_axis: str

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
    if isinstance(contender, SystemCandidate):
        return _system(contender)
    return finished_axis(contender.axes[""])


def _totals(contender: Contender) -> dict[str, Any]:
    needs, score, prices = contender.needs, contender.score, contender.setup.prices
    return {
        "axis": " + ".join(each.chosen.axis.code for each in contender.axes.values()),
        "identity": contender.identity,
        "codes": contender.codes,
        "needs": needs,
        "parts": lines_of(needs, prices),
        "prices": prices,
        **score._asdict(),
    }


def _shortest(lives: list[float | None]) -> float | None:
    known = [each for each in lives if each is not None]
    return min(known) if len(known) == len(lives) else None


def finished_axis(candidate: Candidate) -> Configuration:
    case, checks = LoadCase(candidate.chosen, candidate.evaluator.situation), candidate.checks
    support = finished_axis(idle) if (idle := candidate.support) else None
    all_checks = checks + support.checks if support else checks
    counted = (check for check in all_checks if check.margin is not None and check.status != "waived")
    governing = min(counted, key=lambda check: check.margin or 0, default=None)
    points = open_points(case, all_checks)
    return Configuration(
        **_totals(candidate),
        governing=governing.rule.id if governing else None,
        governed_by=governing.name if governing else "-",
        life_km=_shortest([limits.life_km(case), support.life_km if support else math.inf]),
        open_points=points,
        notes=[point.text for point in points] + remarks_on_axis(case, all_checks, candidate.needs),
        case=case,
        checks=checks,
        governing_check=governing,
        support=support,
        torque_limit_nm=torque_limit_nm(case, checks),
        deflection_mm=bending_mm(case),
        drive=case.drive if case.has_drive else None,
        motor_drive=case.motor_drive if case.has_drive and case.parts.motor else None,
    )


def _system(candidate: SystemCandidate) -> System:
    axes = {role: finished_axis(each) for role, each in candidate.axes.items()}
    weakest = min(axes, key=lambda role: axes[role].margins[:1] or [math.inf])
    points = [
        OpenPoint(f"{role.upper()} {rule}", kind, Message("word.of_axes", roles=[role.upper()], about=message))
        for role, each in axes.items()
        for rule, kind, message in each.open_points
    ]
    notes = [point.text for point in points]
    if uncounted := without_motor(candidate.duty, candidate.axes):
        notes.append(Message("note.uncounted_motors", roles=uncounted))
    roles_by_note = defaultdict(list)
    for role, each in axes.items():
        for note in each.notes[len(each.open_points) :]:
            roles_by_note[note].append(role.upper())
    for note, roles in roles_by_note.items():
        notes.append(note if len(roles) == len(axes) else Message("word.of_axes", roles=roles, about=note))
    return System(
        **_totals(candidate),
        governing=axes[weakest].governing,
        governed_by=Message("check.of_axis", role=weakest, about=axes[weakest].governed_by),
        life_km=_shortest([each.life_km for each in axes.values()]),
        open_points=points,
        notes=notes,
        duty=candidate.duty,
        axes=axes,
        governing_axis=weakest,
    )
