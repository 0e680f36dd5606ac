"""A system's axes, each judged under what it carries."""

from collections.abc import Mapping
from typing import Any

from selector.application.duty import gravity_for
from selector.application.system import SystemDuty
from selector.catalog.codes import Axis
from selector.catalog.records import Variant
from selector.lazy import cached_property
from selector.loads.axis_loads import Place
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search import bill
from selector.search.bill import Needs
from selector.search.candidates import Configuration, Offer
from selector.search.domains import Domains, candidates, domains_for
from selector.search.notes import OpenPoint
from selector.systems.stacking import Stack, burden_of, cylinder_stack, frame_of, posture_on, stack_of
from selector.text import listed

_WAYS = {
    "carriage_on_carriage": "carriage on carriage",
    "profile": "profile on carriage",
    "long_arm": "profile on carriage, long arm",
    "left": "on its side, left",
    "right": "on its side, right",
}


class System(Offer):
    """One configuration for each axis of a machine."""

    def __init__(self, duty: SystemDuty, axes: Mapping[str, Configuration]) -> None:
        self.duty = duty
        self.axes = dict(sorted(axes.items()))
        self.setup = self.axes["x"].setup

    def __repr__(self) -> str:
        return f"System({', '.join(self.codes)})"

    @property
    def axis(self) -> str:
        return " + ".join(each.axis for each in self.axes.values())

    @property
    def identity(self) -> object:
        return tuple(each.identity for each in self.axes.values())

    @property
    def way_of_mounting(self) -> str:
        """How Y sits on X."""
        plate = self.axes["x"].chosen.plate
        return _WAYS.get(plate.style, "") if plate else ""

    @cached_property
    def needs(self) -> Needs:
        return bill.merged(need for each in self.axes.values() for need in each.needs)

    @property
    def codes(self) -> list[str]:
        return [code for each in self.axes.values() for code in each.codes]

    @cached_property
    def margins(self) -> list[float]:
        return sorted([margin for each in self.axes.values() for margin in each.margins])

    @property
    def unverified(self) -> bool:
        return any(each.unverified for each in self.axes.values())

    @property
    def complies(self) -> bool:
        return all(each.complies for each in self.axes.values())

    @property
    def governing_axis(self) -> str:
        return min(self.axes, key=lambda role: self.axes[role].margins[:1] or [float("inf")])

    @property
    def governing(self) -> str | None:
        return self.axes[self.governing_axis].governing

    @property
    def governed_by(self) -> str:
        return f"{self.governing_axis.upper()} {self.axes[self.governing_axis].governed_by}"

    @property
    def life_km(self) -> float:
        return min(each.life_km for each in self.axes.values())

    @property
    def open_points(self) -> list[OpenPoint]:
        return [
            OpenPoint(f"{role.upper()} {point.rule}", point.kind, f"{role.upper()}: {point.text}")
            for role, each in self.axes.items()
            for point in each.open_points
        ]

    @property
    def uncounted(self) -> list[str]:
        return uncounted_motors(self.duty, self.axes)

    @cached_property
    def notes(self) -> list[str]:
        roles_by_note: dict[str, list[str]] = {}
        for role, each in self.axes.items():
            for note in each.notes:
                roles_by_note.setdefault(note, []).append(role.upper())
        points = {point.text for each in self.axes.values() for point in each.open_points}
        return [*(point.text for point in self.open_points), *self.uncounted] + [
            note if len(roles) == len(self.axes) else f"{', '.join(roles)}: {note}"
            for note, roles in roles_by_note.items()
            if note not in points
        ]

    def to_dict(self) -> dict[str, Any]:
        return {
            "axes": {role: each.to_dict() for role, each in self.axes.items()},
            **self._totals(),
            "governing": self.governing,
            "governing_axis": self.governing_axis,
            "notes": self.notes + [f"No price for {code}." for code in self.unpriced],
        }


def uncounted_motors(system: SystemDuty, chosen: Mapping[str, Configuration] | None = None) -> list[str]:
    """X's own motor loads nothing. A quote may lack the motor that its application asks for."""

    def has_motor(role: str) -> bool:
        asked = system.duties[role].application.motor and role in system.sized_roles
        return bool(chosen[role].chosen.motor if chosen and role in chosen else asked)

    roles = [
        r.upper() for r in system.layout[1:] if not has_motor(r) and system.duties[r].application.motor_mass is None
    ]
    return [f"Motors' masses are not counted for {listed(roles)}: give motor_mass, or choose a motor."] * bool(roles)


class Machine:
    """A system's duty, ready to judge any parts in any role."""

    def __init__(self, setup: Setup, system: SystemDuty) -> None:
        self.setup, self.system = setup, system
        self.on_top = cylinder_stack(system) if system.cylinder else None
        self._evaluators: dict[tuple[str, str], Evaluator] = {}

    def evaluator(self, role: str, posture: str) -> Evaluator:
        if (role, posture) not in self._evaluators:
            system, duty = self.system, self.system.duties[role]
            if role == "y":
                duty = duty._replace(orientation=posture, gravity_m_s2=gravity_for(posture))
            if system.cylinder and role == system.sized_roles[-1]:
                duty = duty._replace(application=duty.application.model_copy(update={"carries": system.cylinder.name}))
            self._evaluators[role, posture] = Evaluator(self.setup, duty, self._place(role, posture))
        return self._evaluators[role, posture]

    def _place(self, role: str, posture: str) -> Place:
        system = self.system
        beneath = [
            system.duties[other].cycle.acceleration_m_s2 if other in system.layout and other < role else 0
            for other in "xyz"
        ]
        along, across, normal = (beneath[direction] for direction in frame_of(system.layout, role, posture))
        y_carries = "y" in system.layout and (system.layout == "xyz" or system.duties["y"].application.carries)
        place = Place(None, (along, across, normal), bool(system.gantry or y_carries), not system.simultaneous)
        if role == "z" or posture == "inverted":
            return place._replace(beam="moving_profile")
        return place._replace(beam="bridge" if system.gantry else "cantilever") if role == "y" else place

    def variants(self, role: str) -> list[Variant]:
        return [
            variant for variant in self.setup.catalogue.axes if variant.drive == ("belt" if role == "z" else "screw")
        ]

    def domains(self, role: str, posture: str, axis: Axis) -> Domains:
        catalogue, roles = self.setup.catalogue, self.system.sized_roles
        domains = domains_for(axis, self.evaluator(role, posture).duty, catalogue)
        if role != "x":  # its plate comes with the clamps
            domains.pop("mounting", None)
        if role != roles[-1]:
            carried = "5E" if roles[roles.index(role) + 1] == "y" else "5V"
            domains["plate"] = candidates(catalogue, "plates", axis, carried_series=carried)
        if role == "x" and self.system.gantry:
            supports = candidates(catalogue, "axes", axis, drive="none")
            domains["support"] = [Axis(variant, axis.stroke_mm) for variant in supports]
        return domains

    def loaded(self, role: str, posture: str, parts: Parts, above: Stack | None) -> Evaluator:
        return self.evaluator(role, posture).under(burden_of(self.system, role, posture, parts, above))

    def assemble(self, chosen: Mapping[str, Parts]) -> System:
        """Given parts, judged from the top down, whether they comply or not."""
        roles, axes = self.system.sized_roles, {}
        above, carried = self.on_top, None
        for index in reversed(range(len(roles))):
            role, plate = roles[index], chosen[roles[index - 1]].plate
            posture = posture_on(plate) if index and plate else "horizontal"
            parts = chosen[role]._replace(carried=carried)
            axes[role] = Configuration(self.loaded(role, posture, parts, above), parts)
            if index:
                above, carried = stack_of(self.system, role, posture, parts, above), parts.axis
        return System(self.system, axes)
