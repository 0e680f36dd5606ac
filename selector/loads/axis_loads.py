"""Reduces the wrenches on an axis to the means and peaks that its guide and its screw or belt are rated by.

A wrench array has the shape (..., carriages, 6 components, instants). Any leading dimensions, for several sets of
drive masses, carry over to the results. Each figure is computed when it is first read.
"""

from typing import NamedTuple

import numpy as np

from selector.application.duty import Duty
from selector.catalog.model.variants import Variant
from selector.loads.instants import InstantIndices, Instants
from selector.loads.resultants import Interval, Resultant
from selector.mechanics import loads
from selector.mechanics.arrays import FloatArray, Floats, IndexArray, scalar_or_array
from selector.mechanics.loads import Loads
from selector.runtime.lazy import cached_property

_FX, _FY, _FZ = range(3)
# The dimensions of a thrust array that lie within one phase: carriage, arrangement of the other axes, and sample.
_WITHIN_PHASE = (-4, -3, -1)


class Thrusts:
    """The forces along the travel that an axis's screw or belt must exert. They do not depend on its ratings."""

    def __init__(self, instants: Instants, duty: Duty, resultant: Resultant) -> None:
        self._instants = instants
        self._duty = duty
        self.phases = instants.own_phases
        self.resultant = resultant
        self.driven_carriages = slice(2 if instants.kinematics.is_twin else 1)
        """The carriages that have a drive. Of two, the worse counts."""

    @property
    def _wrench(self) -> Interval:
        return self.resultant.arrays.wrench

    @cached_property
    def by_phase(self) -> Interval:
        """The signed thrust of largest magnitude in each phase, in N, of shape (..., phases)."""
        wrench = self._wrench
        cycle = self._instants.likely.cycle
        directions = self.phases.direction[:, None]

        def thrusts_n(wrenches: FloatArray, friction_n: Floats) -> FloatArray:
            fx_n = wrenches[..., self.driven_carriages, _FX, :][..., cycle]
            return np.asarray(loads.thrust_n(fx_n=fx_n, friction_n=friction_n, direction=directions))

        most_friction = self._friction_n(is_upper_bound=True)
        if wrench.is_exact:
            exact = thrusts_n(wrench.low, most_friction)
            low, high = exact.min(_WITHIN_PHASE), exact.max(_WITHIN_PHASE)
            largest = np.where(high >= -low, high, low)
            return Interval(largest, largest)
        least_friction = self._friction_n(is_upper_bound=False)
        lows = np.minimum(thrusts_n(wrench.high, least_friction), thrusts_n(wrench.high, most_friction))
        highs = np.maximum(thrusts_n(wrench.low, least_friction), thrusts_n(wrench.low, most_friction))
        # The phase's largest magnitude is at least this, which narrows the interval.
        at_least = Interval(lows, highs, is_upper_bound=False).magnitudes().max(_WITHIN_PHASE)
        low, high = lows.min(_WITHIN_PHASE), highs.max(_WITHIN_PHASE)
        return Interval(
            np.where(low > -at_least, at_least, low), np.where(high < at_least, -at_least, high), wrench.is_upper_bound
        )

    def _friction_n(self, *, is_upper_bound: bool) -> Floats:
        """Return the guide's friction at each instant of the cycle, at its upper or its lower bound."""
        if not self._duty.friction:
            return 0
        forces = self._wrench._replace(is_upper_bound=is_upper_bound).magnitudes()
        friction = np.asarray(
            loads.friction_n(friction=self._duty.friction, fy_n=forces[..., _FY, :], fz_n=forces[..., _FZ, :])
        )
        if not self._instants.kinematics.is_twin:  # one drive overcomes the friction of both carriages
            friction = friction.sum(axis=-2, keepdims=True)
        return friction[..., self._instants.likely.cycle]

    @cached_property
    def _magnitudes_by_phase(self) -> FloatArray:
        return self.by_phase.magnitudes()

    @cached_property
    def mean_n(self) -> Floats:
        """The cubic mean of the thrust over the cycle's distance."""
        return loads.cubic_mean(values=self._magnitudes_by_phase, distances=self.phases.distance_m)

    @cached_property
    def peak_n(self) -> Floats:
        return scalar_or_array(self._magnitudes_by_phase.max(axis=-1))

    def _largest_axial_force_n(self, instants: IndexArray) -> Floats:
        forces = self._wrench.map(lambda wrenches: wrenches[..., self.driven_carriages, _FX, :][..., instants])
        return scalar_or_array(forces.magnitudes().max(axis=(-2, -1)))

    @cached_property
    def moving_kg(self) -> Floats:
        """The mass that the drive accelerates, with the heaviest payload."""
        return self._largest_axial_force_n(self._instants.inertia)

    @cached_property
    def holding_n(self) -> Floats:
        """The largest pull along the travel at rest, without the process force."""
        return self._largest_axial_force_n(self._instants.holding)

    @property
    def unloaded_pull_n(self) -> Floats:
        """The pull along the travel with the payload taken off. It is 0 for an axis without a counterweight."""
        return self._largest_axial_force_n(self._instants.unloaded) if len(self._instants.unloaded) else 0


class CarriageAndInstant(NamedTuple):
    """A position in a wrench array."""

    carriage: int
    instant: int


class AxisLoads:
    """The loads on one axis's guide, and their load factors against its ratings."""

    def __init__(
        self,
        thrusts: Thrusts,
        carriages: slice,
        variant: Variant,
        instants: InstantIndices,
        cautious: "AxisLoads | None" = None,
    ) -> None:
        """Take the loads of these `carriages` of the resultant, which are the ones that run on this axis's guides."""
        self.thrusts = thrusts
        self._carriages = carriages
        self._instants = instants
        self.cautious = cautious
        """The same figures in the cautious geometry, or None if the geometry is not in doubt."""
        self._per_rating, self._per_peak_rating = 1 / np.array([variant.ratings, variant.peak_ratings])

    @property
    def _magnitudes(self) -> FloatArray:
        """The magnitudes of Fy, Fz, Mx, My and Mz, of shape (..., carriages, 5, instants)."""
        return self.thrusts.resultant.arrays.guide_magnitudes[..., self._carriages, _FY:, :]

    @property
    def _peak_factors(self) -> FloatArray:
        """The load factor against the peak ratings, of shape (..., carriages, instants)."""
        return np.asarray(self._per_peak_rating @ self._magnitudes)

    @cached_property
    def _cubic_means(self) -> FloatArray:
        """The cubic mean of each component, of shape (..., carriages, 5, arrangements of the other axes)."""
        cycle = self._instants.cycle
        distances = self.thrusts.phases.distance_m
        if cycle.shape[2] > 1:
            distances = (distances[:, None] * self.thrusts.phases.sample_weights).ravel()
        values = self._magnitudes[..., cycle.reshape(len(cycle), -1)]
        return np.asarray(loads.cubic_mean(values=values, distances=distances))

    @cached_property
    def mean_factor(self) -> Floats:
        """The load factor of the cubic mean loads, which decides the guide's life."""
        return scalar_or_array((self._per_rating @ self._cubic_means).max(axis=(-2, -1)))

    @cached_property
    def peak_factor(self) -> Floats:
        """The highest load factor at any instant of the cycle."""
        return scalar_or_array(self._peak_factors[..., self._instants.peak].max(axis=(-2, -1)))

    @cached_property
    def standstill_factor(self) -> Floats:
        """The highest load factor while this axis stands and another accelerates."""
        return scalar_or_array(self._peak_factors[..., self._instants.standstill].max(axis=(-2, -1), initial=0))

    @cached_property
    def largest_peaks(self) -> list[Floats]:
        """The largest Fy, Fz, Mx, My and Mz at any instant, each taken by itself."""
        instants = np.concatenate([self._instants.peak, self._instants.standstill])
        return _largest_components(self._magnitudes[..., instants])

    @property
    def largest_means(self) -> list[Floats]:
        """The largest cubic mean of Fy, Fz, Mx, My and Mz, each taken by itself."""
        return _largest_components(self._cubic_means)

    # The rest is for reports. It needs one exact load, without leading dimensions.

    @property
    def thrusts_n(self) -> list[float]:
        """The signed thrust in each phase."""
        return list(self.thrusts.by_phase.low.tolist())

    def _most_worn(self) -> tuple[int, int]:
        """Return the carriage, and the arrangement of the other axes, that give the shortest life."""
        return divmod(int((self._per_rating @ self._cubic_means).argmax()), len(self._instants.cycle))

    @property
    def mean(self) -> Loads:
        """The cubic mean loads that decide the guide's life."""
        carriage, arrangement = self._most_worn()
        return Loads._make(self._cubic_means[carriage, :, arrangement].tolist())

    @cached_property
    def by_phase(self) -> list[Loads]:
        """The loads in each phase, from which `mean` is taken."""
        carriage, arrangement = self._most_worn()
        samples = self._magnitudes[carriage][:, self._instants.cycle[arrangement]]
        if samples.shape[2] == 1:
            means = samples[..., 0]
        else:
            means = np.cbrt((samples**3 * self.thrusts.phases.sample_weights).sum(-1))
        return list(map(Loads._make, means.T.tolist()))

    def _worst_among(self, instants: IndexArray) -> CarriageAndInstant:
        carriage, index = divmod(int(self._peak_factors[:, instants].argmax()), len(instants))
        return CarriageAndInstant(carriage, int(instants[index]))

    def _loads_at(self, where: CarriageAndInstant) -> Loads:
        return Loads._make(self._magnitudes[where.carriage, :, where.instant].tolist())

    @cached_property
    def worst_at(self) -> CarriageAndInstant:
        """The carriage and the instant with the highest load factor."""
        return self._worst_among(self._instants.peak)

    @property
    def peak(self) -> Loads:
        """The loads that give `peak_factor`."""
        return self._loads_at(self.worst_at)

    @property
    def at_standstill(self) -> Loads:
        """The loads that give `standstill_factor`."""
        return self._loads_at(self._worst_among(self._instants.standstill))

    def first_instant_of(self, phase: int) -> int:
        """Return the index of the first instant that lies in the phase with this index."""
        return int(self._instants.cycle[0, phase, 0])


def _largest_components(magnitudes: FloatArray) -> list[Floats]:
    """Reduce an array of shape (..., carriages, 5, n) to the largest value of each of the five components."""
    largest = magnitudes.max(axis=(-3, -1))
    return list(largest.tolist() if largest.ndim == 1 else np.moveaxis(largest, -1, 0))
