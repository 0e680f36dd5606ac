"""All point loads on one axis, summed: exactly, or as a bound for drives of any mass within a range."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import Enum
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from selector.application.duty import Duty
from selector.catalog.model.axes import Axis
from selector.loads.axis_loads import AxisLoads, Thrusts
from selector.loads.instants import Instants, Kinematics
from selector.loads.point_loads import (
    CARRIAGE,
    PAYLOAD,
    MountOffset,
    PointLoad,
    application_loads,
    cautious_height_mm,
    counterweight_loads,
    offset_origin,
)
from selector.loads.resultants import Interval, MemoryBudget, Resultant, ResultantArrays
from selector.loads.wrenches import WrenchCalculator
from selector.mechanics.arrays import FloatArray
from selector.mechanics.frames import MACHINE_FRAME, ORIGIN, X
from selector.mechanics.loads import force_at, friction_n, thrust_n
from selector.runtime.lazy import cached_property


class Bound(Enum):
    """Which bound on the loads is wanted, over a range of drive masses."""

    LOWER = "lower"
    UPPER = "upper"


class DriveMasses(NamedTuple):
    """The masses of the drives that an axis carries. Its loads are computed for several sets of them at once."""

    roles: str = ""
    sets: tuple[tuple[float, ...], ...] = ((),)
    """The sets of masses, each with a mass in kg for every role."""
    bound: Bound | None = None
    """If this is given, there are two sets, and the loads are that bound over all masses between them."""


class LoadSource(Protocol):
    """Gives the loads on any axis in one role."""

    def applied_to(self, axis: Axis) -> "AppliedLoads": ...


class AppliedLoads:
    """The point loads on an axis and their resultant. Axes that differ only in their ratings share one of these."""

    def __init__(
        self,
        calculator: WrenchCalculator,
        duty: Duty,
        point_loads: Sequence[PointLoad],
        drive_masses: DriveMasses,
        *,
        coefficients: Callable[[], Iterable[FloatArray]] | None = None,
        coupling: PointLoad | None = None,
    ) -> None:
        """Prepare the sum, which is computed when a figure is first read.

        `coefficients` gives arrays that add up to `calculator.coefficients(point_loads)`, for a caller that has them
        cached. With a `coupling`, the load runs on rails of its own, and its thrust enters the carriage at that point.
        """
        self.calculator = calculator
        self.point_loads = point_loads
        self.drive_masses = drive_masses
        self.coupling = coupling
        self._duty = duty
        if coupling:
            compute = partial(_guided_resultant, calculator, point_loads, coupling, duty.friction)
        else:
            coefficients = coefficients or (lambda: [calculator.coefficients(point_loads)])
            compute = partial(_resultant_for_masses, calculator.roles, coefficients, drive_masses)
        self._thrusts = Thrusts(calculator.instants, duty, Resultant(compute, calculator.budget))
        self._by_ratings: dict[Hashable, AxisLoads] = {}

    def applied_to(self, axis: Axis) -> "AppliedLoads":
        """Return these same loads, which in a system were made for one axis already."""
        return self

    @property
    def on_guide(self) -> Sequence[PointLoad]:
        """The point loads that the guide carries. With a coupling, the load's own rails carry all but the carriage."""
        return [load for load in self.point_loads if load.kind is CARRIAGE] if self.coupling else self.point_loads

    @property
    def retained_floats(self) -> int:
        """Roughly how many floats it keeps outside the memory budget, which are a few for each phase."""
        return 3 * len(self.drive_masses.sets) * len(self._thrusts.phases.time_s)

    @cached_property
    def with_factored_payload(self) -> "AppliedLoads":
        """The same loads with the payload multiplied by the duty's `payload_factor`."""
        factor = self._duty.payload_factor
        loads = [load._replace(factor=factor) if load.kind is PAYLOAD else load for load in self.point_loads]
        return AppliedLoads(self.calculator, self._duty, loads, self.drive_masses, coupling=self.coupling)

    def figures_for(self, axis: Axis) -> AxisLoads:
        """Return the loads and load factors for this axis. A support axis gets those of a bridge's far carriage."""
        variant = axis.variant
        is_far_end = variant.drive == "none" and self._thrusts.resultant.arrays.guide_magnitudes.shape[-3] > 1
        key = (variant.ratings, variant.peak_ratings, is_far_end)
        if key not in self._by_ratings:
            instants = self.calculator.instants
            carriages = slice(1, 2) if is_far_end else self._thrusts.driven_carriages
            cautious = instants.cautious and AxisLoads(self._thrusts, carriages, variant, instants.cautious)
            self._by_ratings[key] = AxisLoads(self._thrusts, carriages, variant, instants.likely, cautious)
        return self._by_ratings[key]


def coupling_force_n(calculator: WrenchCalculator, point_loads: Sequence[PointLoad], friction: float) -> FloatArray:
    """Return, for each instant, the force along x with which a load on its own rails pulls at the carriage."""
    fx, fy, fz, *_ = calculator.coefficients([load for load in point_loads if load.kind is not CARRIAGE])[0, 0]
    states, state_indices = calculator.instants.states("x")
    direction = np.array([state.direction for state in states])[state_indices]
    rail_friction_n = friction_n(friction=friction, fy_n=fy, fz_n=fz)
    return np.asarray(-thrust_n(fx_n=fx, friction_n=rail_friction_n, direction=direction))


def _guided_resultant(
    calculator: WrenchCalculator, point_loads: Sequence[PointLoad], coupling: PointLoad, friction: float
) -> ResultantArrays:
    """Sum the loads of an axis whose guide carries only the carriage, and the thrust that enters at the coupling."""
    pull_n = coupling_force_n(calculator, point_loads, friction)
    [at_m] = calculator.positions_m([coupling])
    of_thrust = np.array([force_at(force_n=(pull_n, 0 * pull_n, 0 * pull_n), at_m=at_m)])
    on_guide = calculator.coefficients([load for load in point_loads if load.kind is CARRIAGE])[0] + of_thrust
    wrench = calculator.coefficients(point_loads)[0]
    return ResultantArrays(Interval(wrench, wrench), abs(on_guide))


def _resultant_for_masses(
    roles: list[str], coefficients: Callable[[], Iterable[FloatArray]], masses: DriveMasses
) -> ResultantArrays:
    """Evaluate the wrench, which is affine in the masses of the drives above, for these masses or their range."""
    first, *others = coefficients()
    shape = first.shape[1:]
    terms = [0, *map(roles.index, masses.roles)]
    summed = first.reshape(len(first), -1)[terms]
    for other in others:
        for target, term in zip(summed, terms, strict=True):
            target += other[term].ravel()
    weights = np.array([(1, *masses_kg) for masses_kg in masses.sets], float)
    if masses.bound:
        middle = weights.mean(axis=0) @ summed
        radius = (weights[1] - weights[0]) / 2 @ np.abs(summed, out=summed)
        low, high = (middle - radius).reshape(shape), (middle + radius).reshape(shape)
        wrench = Interval(low, high, is_upper_bound=masses.bound is Bound.UPPER)
    else:
        # Several sets get a second leading dimension, which broadcasts against the rows of a combination table.
        exact = (weights @ summed).reshape((-1, 1, *shape) if len(weights) > 1 else shape)
        wrench = Interval(exact, exact)
    return ResultantArrays(wrench, wrench.magnitudes())


class SingleAxisLoads:
    """Gives the loads on any axis that works alone under one duty."""

    def __init__(self, duty: Duty) -> None:
        self._duty = duty
        self._kinematics = Kinematics(
            {"x": duty.cycle},
            {"x": X},
            duty.gravity_m_s2,
            has_counterweight=bool(duty.application.counterweight),
            is_guided=bool(duty.application.guided),
        )
        self._budget = MemoryBudget()
        self._calculators: dict[bool, WrenchCalculator] = {}
        self._by_geometry: dict[Hashable, AppliedLoads] = {}
        self._by_axis: dict[Axis, AppliedLoads] = {}

    def applied_to(self, axis: Axis) -> AppliedLoads:
        """Return the loads on this axis. Axes with the same lever arms and moving mass share them."""
        if axis not in self._by_axis:
            own_kg = 0 if self._duty.application.own_mass is False else axis.moving_mass_kg
            geometry = (offset_origin(axis), cautious_height_mm(self._duty, axis), own_kg)
            if geometry not in self._by_geometry:
                self._by_geometry[geometry] = self._new_loads(*geometry)
            self._by_axis[axis] = self._by_geometry[geometry]
        return self._by_axis[axis]

    def _new_loads(self, origin: MountOffset, cautious_rise_mm: float, own_kg: float) -> AppliedLoads:
        """Place the application's loads at this origin, and add the counterweight and the axis's own moving mass."""
        duty = self._duty
        stated = application_loads(
            duty, "x", cautious_rise_mm=cautious_rise_mm, has_process_force=bool(duty.cycle.force_n)
        )
        # The datasheets give the axis's own moving mass no lever arm.
        carriage = PointLoad(CARRIAGE, "x", "x", ORIGIN, own_kg)
        loads = [*map(origin.apply, stated), *counterweight_loads(duty, "x"), carriage]
        calculator = self._calculator(with_cautious=any(any(load.cautious_shift_m) for load in loads))
        coupling = origin.apply(carriage) if duty.application.guided else None
        return AppliedLoads(calculator, duty, loads, DriveMasses(), coupling=coupling)

    def _calculator(self, *, with_cautious: bool) -> WrenchCalculator:
        """Return the shared calculator, whose instants include the cautious geometry or not."""
        if with_cautious not in self._calculators:
            instants = Instants(self._kinematics, "x", with_cautious=with_cautious)
            self._calculators[with_cautious] = WrenchCalculator(instants, MACHINE_FRAME, self._budget)
        return self._calculators[with_cautious]
