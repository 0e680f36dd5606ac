"""A system of two or three axes, each checked under what it carries."""

import math
from collections.abc import Hashable, Sequence
from functools import cache, lru_cache, partial

import numpy as np
from cachetools import LRUCache, cached

from selector.application.duty import Duty
from selector.application.job import Job
from selector.catalog.model.axes import Axis
from selector.catalog.model.variants import Variant
from selector.loads.applied_loads import AppliedLoads, DriveMasses
from selector.loads.instants import Instants
from selector.loads.load_case import Beam, Placement
from selector.loads.point_loads import MountOffset, PointLoad
from selector.loads.resultants import MemoryBudget
from selector.loads.wrenches import WrenchCalculator
from selector.mechanics.arrays import FloatArray
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.domains import Domains, domains_for, parts_to_try
from selector.search.machine import Machine, PlacedAxis
from selector.systems import geometry
from selector.systems.geometry import LoadSet, MovingParts

_XY_PLATE_STYLES = ("carriage_on_carriage", "profile", "long_arm", "left", "right")
_POSTURES_ON_XY_PLATES = ["horizontal", "side", "inverted"]
_MAX_FLOATS_PER_CACHE = 3_000_000
_FLOATS_IN_VERDICTS = 2000
"""Roughly the memory that one evaluator's verdicts take, counted in floats."""


class MultiAxisMachine(Machine):
    """A system's job, with caches through which axes that weigh and measure the same share all their loads."""

    def __init__(self, setup: Setup, job: Job) -> None:
        super().__init__(setup, job)
        self._kinematics = geometry.kinematics_of(job)
        self._cylinder_loads = geometry.cylinder_loads(job) if job.cylinder else None
        self._budget = MemoryBudget()
        self._variants = cache(self._list_variants)
        self._evaluator = cache(self._new_evaluator)
        self._instants = cache(self._new_instants)
        self._calculator = cache(self._new_calculator)
        self._loads_of_stack = lru_cache(2048)(self._compute_loads_of_stack)
        self._moving_parts = lru_cache(2048)(partial(geometry.moving_parts, job))
        self._mounted = lru_cache(512)(_apply_offset)
        self._coefficients = cached(LRUCache(_MAX_FLOATS_PER_CACHE, np.size))(self._compute_coefficients)
        self._loaded = cached(LRUCache(_MAX_FLOATS_PER_CACHE, _floats_held_by))(self._new_loaded_evaluator)

    def postures(self, role: str) -> list[str]:
        job = self.job
        if role == "x":
            return ["horizontal"]
        if role == "z":
            on_flange = ["vertical"] if job.has_z_on_flange else []
            return on_flange + (_POSTURES_ON_XY_PLATES if job.has_z_on_plate else [])
        if job.z_series and not job.has_z_on_flange:
            return ["side"]
        return ["horizontal", "side"] if self._y_profile_must_stand else _POSTURES_ON_XY_PLATES

    @property
    def _y_profile_must_stand(self) -> bool:
        """Whether Y's carriage must be what moves, because Y is a bridge or carries something on a plate."""
        job = self.job
        return "y" in job.layout and bool(job.gantry or job.layout == "xyz" or job.duties["y"].application.carries)

    def _series(self, role: str) -> set[str]:
        """Return the series that can take this role."""
        if role == "z":
            return set(self.job.z_series)
        return {family.series for family in self.setup.catalogue.families_for(role)}

    def variants(self, role: str, posture: str | None = None) -> list[Variant]:
        return self._variants(role, posture)

    def _list_variants(self, role: str, posture: str | None) -> list[Variant]:
        """List a role's driven variants. Only a moving profile stands vertical on a flange, and it can do no other."""
        series = self._series(role)
        return [
            variant
            for variant in self.setup.catalogue.axes
            if variant.drive != "none" and variant.series in series
            if posture is None or (variant.family.moving == "profile") == (posture == "vertical")
        ]

    def domains(self, role: str, posture: str, axis: Axis) -> Domains:
        catalogue = self.setup.catalogue
        roles = self.job.sized_roles
        domains = domains_for(axis, self.evaluator(role, posture).duty, catalogue)
        if role != "x":  # its plate comes with the clamps
            domains.pop("mounting", None)
        if role != roles[-1]:
            above = roles[roles.index(role) + 1]
            postures = self.postures(above)
            styles = (("flange",) if "vertical" in postures else ()) + (_XY_PLATE_STYLES if "side" in postures else ())
            series = self._series(above)
            domains["plate"] = parts_to_try(catalogue, "plates", axis.variant, carried_series=series, style=styles)
        if role == "x" and self.job.gantry and not self.job.twin:
            supports = parts_to_try(catalogue, "axes", axis.variant, drive=("none",))
            domains["support"] = [Axis(variant, variant.stroke_for(axis.stroke_mm)) for variant in supports]
        return domains

    def evaluator(self, role: str, posture: str) -> Evaluator:
        return self._evaluator(role, posture)

    def _new_evaluator(self, role: str, posture: str) -> Evaluator:
        """Make the evaluator for an axis in this role and posture, which does not know its loads yet."""
        duty = geometry.duty_in_posture(self.job, role, posture)
        if self.job.cylinder and role == self.job.sized_roles[-1]:
            duty = duty.with_keys(carries=self.job.cylinder.name)
        return Evaluator(self.setup, duty, self._placement(role, posture))

    def _placement(self, role: str, posture: str) -> Placement:
        """Describe an axis's place in this system for the rules."""
        job = self.job
        path = job.path if role == "x" else None  # the cycle time is checked once, with X
        x, y = (
            job.duties[lower].cycle.peak_acceleration_m_s2 if lower in job.layout and lower < role else 0
            for lower in "xy"
        )
        along, across, normal = map(abs, geometry.frame_of(job, role, posture).to_own((x, y, 0)))
        return Placement(
            role,
            beam=self._beam(role, posture),
            base_acceleration_m_s2=(along, across, normal),
            y_profile_must_stand=role == "x" and self._y_profile_must_stand,
            stands_while_others_move=not job.simultaneous,
            posture=posture,
            carries_z=job.layout.endswith(f"{role}z"),
            unstated_geometry=job.unstated_geometry(role),
            path_time_s=path.time_s if path else None,
            allowed_time_s=path.allowed_s if path and not path.is_fitted else None,
            carried_forces_n=sum(_forces_across_n(duty) for above, duty in job.duties.items() if above > role),
        )

    def _beam(self, role: str, posture: str) -> Beam | None:
        """Return the kind of beam that an axis's profile is in this role, or None for X, which lies on the frame."""
        if posture in ("vertical", "inverted"):
            return "moving_profile"
        if role == "x":
            return None
        return "bridge" if role == "y" and self.job.gantry else "cantilever"

    def _new_instants(self, role: str) -> Instants:
        """List the instants at which the axis in this role is checked."""
        return Instants(self._kinematics, role, with_cautious=bool(self.job.unstated_geometry(role)))

    def _new_calculator(self, role: str, posture: str) -> WrenchCalculator:
        """Make the calculator that sums loads in the frame of an axis in this role and posture."""
        return WrenchCalculator(self._instants(role), geometry.frame_of(self.job, role, posture), self._budget)

    def _compute_loads_of_stack(self, *stack: PlacedAxis) -> LoadSet | None:
        """Return all masses and forces of these upper axes, as the axis beneath them carries them."""
        if not stack:
            return self._cylinder_loads
        return geometry.whole_axis_loads(self.job, *stack[-1], self._loads_of_stack(*stack[:-1]))

    def _compute_coefficients(self, role: str, posture: str, loads: LoadSet, offset: MountOffset) -> FloatArray:
        """Sum the wrenches of a set of loads that is mounted at this offset, as `WrenchCalculator` does."""
        return self._calculator(role, posture).coefficients(self._mounted(loads, offset), loads.span_m)

    def loaded_evaluator(self, stack: Sequence[PlacedAxis], masses: DriveMasses) -> Evaluator:
        role, posture, parts = stack[-1]
        own = self._moving_parts(role, posture, parts)
        return self._loaded(role, posture, own, self._loads_of_stack(*stack[:-1]), masses)

    def _new_loaded_evaluator(
        self, role: str, posture: str, own: MovingParts, above: LoadSet | None, masses: DriveMasses
    ) -> Evaluator:
        """Make the evaluator for an axis that moves its own parts and the loads above it."""
        load_sets = [(above, own.mount_offset)] if above else []
        load_sets.append((own.under_bridge(above.span_m if above else 0), MountOffset()))
        evaluator = self.evaluator(role, posture)
        applied = AppliedLoads(
            self._calculator(role, posture),
            evaluator.duty,
            [load for loads, offset in load_sets for load in self._mounted(loads, offset)],
            masses,
            coefficients=lambda: [self._coefficients(role, posture, loads, offset) for loads, offset in load_sets],
        )
        return evaluator.with_loads(applied)

    def load_signature(self, stack: Sequence[PlacedAxis]) -> Hashable:
        return self._loads_of_stack(*stack)

    def floats_per_load_case(self, role: str, combinations: int) -> int:
        instants = self._instants(role)
        return 12 * instants.count + combinations * len(instants.own_phases.time_s)


def _apply_offset(loads: LoadSet, offset: MountOffset) -> list[PointLoad]:
    """Return these loads with their positions measured from the guide that they are mounted on."""
    return [offset.apply(load) for load in loads.loads]


def _forces_across_n(duty: Duty) -> float:
    """Return the largest sum of an axis's `forces` across its travel, which is along that of the axes beneath."""
    force_sets = {phase.forces for phase in duty.cycle.phases}
    return max(sum(math.hypot(force.fy or 0, force.fz or 0) for force in forces) for forces in force_sets)


def _floats_held_by(evaluator: Evaluator) -> int:
    """Estimate the memory that a loaded evaluator keeps alive, counted in floats."""
    loads = evaluator.context.load_source
    assert isinstance(loads, AppliedLoads)
    return loads.retained_floats + _FLOATS_IN_VERDICTS
