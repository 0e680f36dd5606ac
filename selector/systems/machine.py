"""A system's axes, each judged under what it carries."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from selector.application.system import SystemDuty
from selector.catalog.axes import Axis
from selector.catalog.records import Variant
from selector.loads.axis_loads import Place
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Evaluator, Setup, Verdict
from selector.search.candidates import Candidate, Contender
from selector.search.domains import Domains, candidates, domains_for
from selector.search.needs import Needs, added_up
from selector.systems.geometry import Stack, cylinder_stack, frame_of, posed, posture_on, stack_of

if TYPE_CHECKING:
    from selector.systems.bearing import Bearing
    from selector.systems.instants import Instants

STYLES_FOR_Y = ("carriage_on_carriage", "profile", "long_arm", "left", "right")


class SystemCandidate(Contender):
    """One candidate for each axis of a machine."""

    def __init__(self, duty: SystemDuty, axes: Mapping[str, Candidate]) -> None:
        self.duty, self._axes, self.setup = duty, dict(sorted(axes.items())), axes["x"].setup

    @property
    def axes(self) -> Mapping[str, Candidate]:
        return self._axes

    @property
    def needs(self) -> Needs:
        return added_up(need for each in self._axes.values() for need in each.needs)

    @property
    def verdict(self) -> Verdict:
        return Verdict.of_all(each.verdict for each in self._axes.values())


class Machine:
    """A system's duty, ready to judge any parts in any role."""

    def __init__(self, setup: Setup, system: SystemDuty) -> None:
        self.setup, self.system = setup, system
        self.on_top = cylinder_stack(system) if system.cylinder else None
        self._evaluators: dict[tuple[str, str], Evaluator] = {}
        self._instants: dict[str, Instants] = {}
        self._bearings: dict[tuple[str, str], Bearing] = {}

    def postures(self, role: str) -> list[str]:
        """The ways in which an axis can lie in this role."""
        system = self.system
        if role == "x":
            return ["horizontal"]
        on_plates = ["horizontal", "side", "inverted"]
        if role == "y":
            return (
                ["side"]
                if all(each in system.plate_series for each in system.z_series or [""])
                else on_plates[: 3 - self._y_must_stand]
            )
        return ["vertical"] * any(
            each not in system.plate_series for each in system.z_series
        ) + on_plates * system.has_z_on_plate

    @property
    def _y_must_stand(self) -> bool:
        system = self.system
        return "y" in system.layout and bool(
            system.gantry or system.layout == "xyz" or system.duties["y"].application.carries
        )

    def evaluator(self, role: str, posture: str) -> Evaluator:
        if (role, posture) not in self._evaluators:
            system, duty = self.system, posed(self.system, role, posture)
            if system.cylinder and role == system.sized_roles[-1]:
                duty = duty._replace(application=duty.application.model_copy(update={"carries": system.cylinder.name}))
            self._evaluators[role, posture] = Evaluator(self.setup, duty, self._place(role, posture))
        return self._evaluators[role, posture]

    def _place(self, role: str, posture: str) -> Place:
        system, path = self.system, self.system.path if role == "x" else None
        x, y = (
            system.duties[each].cycle.peak_acceleration_m_s2 if each in system.layout and each < role else 0
            for each in "xy"
        )
        along, across, normal = map(abs, frame_of(system, role, posture).to_own((x, y, 0)))
        place = Place(
            role,
            shaking_m_s2=(along, across, normal),
            y_profile_must_stand=role == "x" and self._y_must_stand,
            stands_while_others_move=not system.simultaneous,
            posture=posture,
            carries_z=system.layout[-2:] == f"{role}z",
            doubts=tuple(system.doubts_of(role)),
            path_time_s=path.time_s if path else None,
            allowed_time_s=path.allowed_s if path and not path.is_fitted else None,
        )
        if posture in ("vertical", "inverted"):
            return place._replace(beam="moving_profile")
        return (
            place if role == "x" else place._replace(beam="bridge" if role == "y" and system.gantry else "cantilever")
        )

    def _series(self, role: str) -> list[str]:
        return (
            list(self.system.z_series)
            if role == "z"
            else [each.series for each in self.setup.catalogue.families_for(role)]
        )

    def variants(self, role: str, posture: str | None = None) -> list[Variant]:
        series = self._series(role)
        found = [each for each in self.setup.catalogue.axes if each.drive != "none" and each.series in series]
        return [
            each for each in found if posture is None or (each.family.moving == "profile") == (posture == "vertical")
        ]

    def domains(self, role: str, posture: str, axis: Axis) -> Domains:
        catalogue, roles = self.setup.catalogue, self.system.sized_roles
        domains = domains_for(axis, self.evaluator(role, posture).duty, catalogue)
        if role != "x":  # its plate comes with the clamps
            domains.pop("mounting", None)
        if role != roles[-1]:
            above = roles[roles.index(role) + 1]
            series, postures = self._series(above), self.postures(above)
            styles = ("flange",) * ("vertical" in postures) + STYLES_FOR_Y * ("side" in postures)
            domains["plate"] = candidates(catalogue, "plates", axis.variant, carried_series=series, style=styles)
        if role == "x" and self.system.gantry and not self.system.twin:
            supports = candidates(catalogue, "axes", axis.variant, drive=("none",))
            domains["support"] = [Axis(variant, axis.stroke_mm) for variant in supports]
        return domains

    def loaded(self, role: str, posture: str, parts: Parts, above: Stack | None) -> Evaluator:
        bearing = self.bearing(role, posture)
        return bearing.under(bearing.mount(parts), above)

    def bearing(self, role: str, posture: str) -> "Bearing":
        # These import NumPy, which a single axis does not wait for.
        from selector.systems.bearing import Bearing
        from selector.systems.instants import Instants
        from selector.systems.wrenches import Wrenches

        if role not in self._instants:
            self._instants[role] = Instants(self.system, role)
        if (role, posture) not in self._bearings:
            wrenches = Wrenches(self.system, role, posture, self._instants[role])
            self._bearings[role, posture] = Bearing(self.evaluator(role, posture), wrenches)
        return self._bearings[role, posture]

    def assemble(self, chosen: Mapping[str, Parts]) -> SystemCandidate:
        """Given parts, judged from the top down, whether they comply or not."""
        roles, axes = self.system.sized_roles, {}
        above, carried = self.on_top, None
        for index in reversed(range(len(roles))):
            role, plate = roles[index], chosen[roles[index - 1]].plate
            posture = posture_on(plate) if index and plate else "horizontal"
            parts = chosen[role]._replace(carried=carried)
            axes[role] = Candidate(self.loaded(role, posture, parts, above), parts)
            if index:
                above, carried = stack_of(self.system, role, posture, parts, above), parts.axis
        return SystemCandidate(self.system, axes)
