"""A system's axes, each judged under what it carries."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from selector.application.duty import Duty
from selector.application.system import SystemDuty
from selector.catalog.model.axes import Axis
from selector.catalog.model.variants import Variant
from selector.loads.burdens import Burden, DriveMasses
from selector.loads.drive_train import drive_mass_kg
from selector.loads.instants import Instants
from selector.loads.load_case import LoadCase, Place
from selector.loads.parts import Parts
from selector.loads.points import Point, Seat
from selector.loads.resultants import MemoryBudget
from selector.loads.wrenches import Wrenches
from selector.mechanics.numbers import Array
from selector.rulebook.evaluation import Evaluator, Setup, Verdict
from selector.search.candidates import Candidate, Contender
from selector.search.domains import Domains, candidates, domains_for
from selector.search.needs import Needs, added_up
from selector.systems import geometry
from selector.systems.geometry import Mount, Stack, frame_of, posed, posture_on

STYLES_FOR_Y = ("carriage_on_carriage", "profile", "long_arm", "left", "right")
_NUMBERS_KEPT = 3_000_000
"""In each of two caches."""
_NUMBERS_IN_VERDICTS = 2000


class SystemCandidate(Contender):
    """One candidate for each axis of a machine."""

    def __init__(self, setup: Setup, duty: SystemDuty, axes: Mapping[str, Candidate]) -> None:
        self.setup, self.duty, self._axes = setup, duty, dict(sorted(axes.items()))

    @property
    def axes(self) -> Mapping[str, Candidate]:
        return self._axes

    @property
    def needs(self) -> Needs:
        return added_up(need for each in self._axes.values() for need in each.needs)

    @property
    def verdict(self) -> Verdict:
        return Verdict.of_all(each.verdict for each in self._axes.values())


class Placed(NamedTuple):
    role: str
    posture: str
    parts: Parts

    @property
    def mechanism(self) -> "Placed":
        """With only the parts that shape the loads."""
        return Placed(
            self.role, self.posture, Parts(self.parts.axis, plate=self.parts.plate, support=self.parts.support)
        )


class Machine:
    """A system's duty, ready to judge any parts in any role."""

    def __init__(self, setup: Setup, system: SystemDuty) -> None:
        self.setup, self.system, self._rig = setup, system, geometry.rig_of(system)
        self._on_top = geometry.cylinder_stack(system) if system.cylinder else None
        self.evaluator, self.instants = cache(self._new_evaluator), cache(self._new_instants)
        self._budget = MemoryBudget()
        self._seated = lru_cache(512)(_seated)
        self._wrenches = cache(self._new_wrenches)
        self.stack_of, self._mount = (
            lru_cache(2048)(self._new_stack),
            lru_cache(2048)(partial(geometry.mount_of, system)),
        )
        self._shares = cached(LRUCache(_NUMBERS_KEPT, np.size))(self._new_shares)
        self._loaded = cached(LRUCache(_NUMBERS_KEPT, _numbers_in))(self._new_loaded)

    def postures(self, role: str) -> list[str]:
        """The ways in which an axis can lie in this role."""
        system, on_plates = self.system, ["horizontal", "side", "inverted"]
        has_z_on_flange = any(each not in system.plate_series for each in system.z_series)
        if role == "x":
            return ["horizontal"]
        if role == "z":
            return (["vertical"] if has_z_on_flange else []) + (on_plates if system.has_z_on_plate else [])
        if system.z_series and not has_z_on_flange:
            return ["side"]
        return ["horizontal", "side"] if self._y_must_stand else on_plates

    @property
    def _y_must_stand(self) -> bool:
        system = self.system
        return "y" in system.layout and bool(
            system.gantry or system.layout == "xyz" or system.duties["y"].application.carries
        )

    def _new_evaluator(self, role: str, posture: str) -> Evaluator:
        system, duty = self.system, posed(self.system, role, posture)
        if system.cylinder and role == system.sized_roles[-1]:
            duty = duty._replace(application=duty.application.model_copy(update={"carries": system.cylinder.name}))
        return Evaluator(self.setup, duty, self._place(role, posture))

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
            carried_forces_n=sum(_forces_across_n(duty) for above, duty in system.duties.items() if above > role),
        )
        if posture in ("vertical", "inverted"):
            return place._replace(beam="moving_profile")
        return (
            place if role == "x" else place._replace(beam="bridge" if role == "y" and system.gantry else "cantilever")
        )

    def _series(self, role: str) -> set[str]:
        return set(
            self.system.z_series if role == "z" else (each.series for each in self.setup.catalogue.families_for(role))
        )

    def variants(self, role: str, posture: str | None = None) -> list[Variant]:
        series = self._series(role)
        found = [each for each in self.setup.catalogue.axes if each.drive != "none" and each.series in series]
        return [each for each in found if posture is None or can_lie(each, posture)]

    def domains(self, role: str, posture: str, axis: Axis) -> Domains:
        catalogue, roles = self.setup.catalogue, self.system.sized_roles
        domains = domains_for(axis, self.evaluator(role, posture).duty, catalogue)
        if role != "x":  # its plate comes with the clamps
            domains.pop("mounting", None)
        if role != roles[-1]:
            above = roles[roles.index(role) + 1]
            postures = self.postures(above)
            styles = (("flange",) if "vertical" in postures else ()) + (STYLES_FOR_Y if "side" in postures else ())
            domains["plate"] = candidates(
                catalogue, "plates", axis.variant, carried_series=self._series(above), style=styles
            )
        if role == "x" and self.system.gantry and not self.system.twin:
            supports = candidates(catalogue, "axes", axis.variant, drive=("none",))
            domains["support"] = [Axis(variant, variant.stroke_for(axis.stroke_mm)) for variant in supports]
        return domains

    def _new_instants(self, role: str) -> Instants:
        return Instants(self._rig, role, is_in_doubt=bool(self.system.doubts_of(role)))

    def _new_wrenches(self, role: str, posture: str) -> Wrenches:
        return Wrenches(self.instants(role), frame_of(self.system, role, posture), self._budget)

    def _new_stack(self, *uppers: Placed) -> Stack | None:
        return geometry.stack_of(self.system, *uppers[-1], self.stack_of(*uppers[:-1])) if uppers else self._on_top

    def _new_shares(self, role: str, posture: str, stack: Stack, seat: Seat) -> Array:
        return self._wrenches(role, posture).of(self._seated(stack, seat), stack.span_m)

    def _new_loaded(self, role: str, posture: str, mount: Mount, above: Stack | None, masses: DriveMasses) -> Evaluator:
        stacks = [(above, mount.seat)] if above else []
        stacks.append((mount.under(above.span_m if above else 0), Seat()))
        evaluator = self.evaluator(role, posture)
        burden = Burden(
            self._wrenches(role, posture),
            evaluator.duty,
            [point for stack, seat in stacks for point in self._seated(stack, seat)],
            masses,
            shares=lambda: [self._shares(role, posture, stack, seat) for stack, seat in stacks],
        )
        return evaluator.under(burden)

    def loaded(self, stack: Sequence[Placed], masses: DriveMasses) -> Evaluator:
        """For the last of these mechanisms. Those that weigh and measure the same share all their loads."""
        role, posture, parts = stack[-1]
        return self._loaded(role, posture, self._mount(role, posture, parts), self.stack_of(*stack[:-1]), masses)

    def stacked(self, stack: Sequence[Placed]) -> SystemCandidate:
        """Given parts, judged from the top down, whether they comply or not."""
        axes, mechanisms, carried = {}, [each.mechanism for each in stack], None
        roles, masses_kg = "", list[float]()
        for level, (role, posture, parts) in enumerate(stack):
            masses_kg.append(drive_mass_kg(LoadCase(parts, self.evaluator(role, posture).situation)))
            weighing = roles + role if posture == "inverted" else roles
            masses = DriveMasses(weighing, (tuple(masses_kg[: len(weighing)]),))
            axes[role] = Candidate(self.loaded(mechanisms[: level + 1], masses), parts._replace(carried=carried))
            roles, carried = roles + role, parts.axis
        return SystemCandidate(self.setup, self.system, axes)

    def assemble(self, chosen: Mapping[str, Parts]) -> SystemCandidate:
        """Each axis lies as the plate beneath holds it."""
        stack, posture = [], "horizontal"
        for role in self.system.sized_roles:
            stack.append(Placed(role, posture, parts := chosen[role]))
            posture = posture_on(parts.plate) if parts.plate else "horizontal"
        return self.stacked(stack[::-1])


def _seated(stack: Stack, seat: Seat) -> list[Point]:
    return [seat.placed(point) for point in stack.points]


def _forces_across_n(duty: Duty) -> float:
    """Return the largest sum of an axis's `forces` across its travel, which is along that of the axes beneath."""
    force_sets = {phase.forces for phase in duty.cycle.phases}
    return max(sum(math.hypot(force.fy or 0, force.fz or 0) for force in forces) for forces in force_sets)


def can_lie(variant: Variant, posture: str) -> bool:
    return (variant.family.moving == "profile") == (posture == "vertical")


def _numbers_in(evaluator: Evaluator) -> int:
    burden = evaluator.situation.burdens
    assert isinstance(burden, Burden)
    return burden.numbers + _NUMBERS_IN_VERDICTS
