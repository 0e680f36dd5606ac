"""A system's axes, each judged under what it carries."""

from collections.abc import Mapping

from selector.application.duty import gravity_for
from selector.application.system import SystemDuty
from selector.catalog.axes import Axis
from selector.catalog.records import Variant
from selector.loads.axis_loads import Place
from selector.loads.parts import Parts
from selector.rulebook.evaluation import Evaluator, Setup, Verdict
from selector.search.candidates import Candidate, Contender
from selector.search.domains import Domains, candidates, domains_for
from selector.search.needs import Needs, added_up
from selector.systems.stacking import Stack, burden_of, cylinder_stack, frame_of, posture_on, stack_of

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
        place = Place(role, None, (along, across, normal), bool(system.gantry or y_carries), not system.simultaneous)
        if role == "z" or posture == "inverted":
            return place._replace(beam="moving_profile")
        return place._replace(beam="bridge" if system.gantry else "cantilever") if role == "y" else place

    def variants(self, role: str) -> list[Variant]:
        return [each for each in self.setup.catalogue.axes if each.drive != "none" and role in each.family.places]

    def domains(self, role: str, posture: str, axis: Axis) -> Domains:
        catalogue, roles = self.setup.catalogue, self.system.sized_roles
        domains = domains_for(axis, self.evaluator(role, posture).duty, catalogue)
        if role != "x":  # its plate comes with the clamps
            domains.pop("mounting", None)
        if role != roles[-1]:
            above = roles[roles.index(role) + 1]
            series = [family.series for family in catalogue.families_for(above)]
            styles = ("flange",) if above == "z" else STYLES_FOR_Y
            domains["plate"] = candidates(catalogue, "plates", axis.variant, carried_series=series, style=styles)
        if role == "x" and self.system.gantry:
            supports = candidates(catalogue, "axes", axis.variant, drive=("none",))
            domains["support"] = [Axis(variant, axis.stroke_mm) for variant in supports]
        return domains

    def loaded(self, role: str, posture: str, parts: Parts, above: Stack | None) -> Evaluator:
        return self.evaluator(role, posture).under(burden_of(self.system, role, posture, parts, above))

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
