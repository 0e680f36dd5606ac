"""What the wrenches on an axis come to, for its guide and for its screw or belt. Each figure is worked out when read.

The last dimensions of a wrench are its carriage, component and instant. Any before those carry over to the figures.
"""

from typing import Any

import numpy as np

from selector.application.duty import Duty
from selector.catalog.model.variants import Variant
from selector.loads.instants import Instants, Sample
from selector.loads.resultants import Bounded, Resultant
from selector.mechanics import loads
from selector.mechanics.loads import Loads
from selector.mechanics.numbers import Array, Indices, Numbers, unboxed
from selector.runtime.lazy import cached_property


class Thrusts:
    """What the drive of an axis feels, whatever its guide is rated for."""

    def __init__(self, instants: Instants, duty: Duty, resultant: Resultant) -> None:
        self._instants, self.phases, self._duty, self.resultant = instants, instants.own, duty, resultant
        self.carriages = slice(2 if instants.rig.is_twin else 1)
        """Those that are driven. Of two, the worse counts."""

    @property
    def _wrench(self) -> Bounded:
        return self.resultant.arrays.wrench

    @cached_property
    def by_phase(self) -> Bounded:
        """Each phase's largest thrust, with its sign."""
        wrench, cycle = self._wrench, self._instants.likely.cycle
        directions = self.phases.direction[:, None]

        def thrusts(along: Array, drag: Any) -> Any:
            fx: Any = along[..., self.carriages, 0, :][..., cycle]
            return loads.thrust_n(fx_n=fx, friction_n=drag, direction=directions)

        over_the_phase = (-4, -3, -1)  # carriage, way to stand, and instant
        least_drag, most_drag = self._drags()
        if wrench.is_exact:
            exact = thrusts(wrench.low, most_drag)
            low, high = exact.min(over_the_phase), exact.max(over_the_phase)
            largest = np.where(high >= -low, high, low)
            return Bounded(largest, largest)
        lows = np.minimum(thrusts(wrench.high, least_drag), thrusts(wrench.high, most_drag))
        highs = np.maximum(thrusts(wrench.low, least_drag), thrusts(wrench.low, most_drag))
        least = Bounded(lows, highs, is_heavy=False).sizes().max(over_the_phase)
        low, high = lows.min(over_the_phase), highs.max(over_the_phase)
        return Bounded(np.where(low > -least, least, low), np.where(high < least, -least, high), wrench.is_heavy)

    def _drags(self) -> list[Numbers]:
        """The least friction and the most. One drive overcomes that of both carriages."""
        friction, drags = self._duty.friction, []
        if not friction:
            return [0, 0]
        for is_heavy in (False, True):
            sizes: Any = self._wrench._replace(is_heavy=is_heavy).sizes()
            drag: Any = loads.friction_n(friction=friction, fy_n=sizes[..., 1, :], fz_n=sizes[..., 2, :])
            drag = drag if self._instants.rig.is_twin else drag.sum(axis=-2, keepdims=True)
            drags.append(drag[..., self._instants.likely.cycle])
        return drags

    @cached_property
    def _sizes(self) -> Array:
        return self.by_phase.sizes()

    @cached_property
    def mean_n(self) -> Numbers:
        return loads.cubic_mean(values=self._sizes, distances=self.phases.distance_m)

    @cached_property
    def peak_n(self) -> Numbers:
        return unboxed(self._sizes.max(axis=-1))

    def _largest_pull(self, instants: Indices) -> Numbers:
        pulls = self._wrench.through(lambda each: each[..., self.carriages, 0, :][..., instants])
        return unboxed(pulls.sizes().max(axis=(-2, -1)))

    @cached_property
    def moving_kg(self) -> Numbers:
        return self._largest_pull(self._instants.inertia)

    @cached_property
    def holding_n(self) -> Numbers:
        """The largest pull along the travel at rest, without the process force."""
        return self._largest_pull(self._instants.holding)

    @property
    def unloaded_pull_n(self) -> Numbers:
        """The pull along the travel with the payload taken off. It is 0 for an axis without a counterweight."""
        return self._largest_pull(self._instants.unloaded) if len(self._instants.unloaded) else 0


class AxisLoads:
    def __init__(
        self, thrusts: Thrusts, carriages: slice, variant: Variant, sample: Sample, cautious: "AxisLoads | None"
    ) -> None:
        """`carriages` are those of the resultant that run on this axis's guides."""
        self.thrusts, self._carriages, self._sample = thrusts, carriages, sample
        self.cautious = cautious
        """Where the geometry is in doubt."""
        self._per_rating, self._per_peak_rating = 1 / np.array([variant.ratings, variant.peak_ratings])

    @property
    def _sizes(self) -> Array:
        """The magnitudes of the five components on the guide, by carriage, component and instant."""
        return self.thrusts.resultant.arrays.guide_sizes[..., self._carriages, 1:, :]

    @property
    def _factors(self) -> Array:
        return np.asarray(self._per_peak_rating @ self._sizes)

    @cached_property
    def _means(self) -> Array:
        """By carriage, component, and way for the others to stand."""
        cycle, phases = self._sample.cycle, self.thrusts.phases
        distances = phases.distance_m if cycle.shape[2] == 1 else (phases.distance_m[:, None] * phases.within).ravel()
        return np.asarray(loads.cubic_mean(values=self._sizes[..., cycle.reshape(len(cycle), -1)], distances=distances))

    @cached_property
    def mean_factor(self) -> Numbers:
        return unboxed((self._per_rating @ self._means).max(axis=(-2, -1)))

    @cached_property
    def peak_factor(self) -> Numbers:
        return unboxed(self._factors[..., self._sample.peak].max(axis=(-2, -1)))

    @cached_property
    def standstill_factor(self) -> Numbers:
        """While this axis stands and another accelerates."""
        return unboxed(self._factors[..., self._sample.standstill].max(axis=(-2, -1), initial=0))

    @cached_property
    def peaks(self) -> Loads:
        """The largest of each component."""
        return _largest(self._sizes[..., np.concatenate([self._sample.peak, self._sample.standstill])])

    @property
    def largest_means(self) -> Loads:
        return _largest(self._means)

    # What follows is shown of one configuration, and so is of one exact load.

    @property
    def thrusts_n(self) -> list[float]:
        return list(self.thrusts.by_phase.low.tolist())

    @property
    def _most_worn(self) -> tuple[int, int]:
        return divmod(int((self._per_rating @ self._means).argmax()), len(self._sample.cycle))

    @property
    def mean(self) -> Loads:
        carriage, way = self._most_worn
        return Loads._make(self._means[carriage, :, way].tolist())

    @cached_property
    def guide(self) -> list[Loads]:
        """In each phase."""
        carriage, way = self._most_worn
        sizes = self._sizes[carriage][:, self._sample.cycle[way]]
        means = sizes[..., 0] if sizes.shape[2] == 1 else np.cbrt((sizes**3 * self.thrusts.phases.within).sum(-1))
        return list(map(Loads._make, means.T.tolist()))

    def _worst_of(self, instants: Indices) -> tuple[int, int]:
        carriage, at = divmod(int(self._factors[:, instants].argmax()), len(instants))
        return carriage, int(instants[at])

    def _at(self, carriage: int, instant: int) -> Loads:
        return Loads._make(self._sizes[carriage, :, instant].tolist())

    @cached_property
    def worst_at(self) -> tuple[int, int]:
        """The carriage and the instant with the highest load factor."""
        return self._worst_of(self._sample.peak)

    @property
    def peak(self) -> Loads:
        return self._at(*self.worst_at)

    @property
    def at_rest(self) -> Loads:
        return self._at(*self._worst_of(self._sample.standstill))

    def instant_in(self, phase: int) -> int:
        return int(self._sample.cycle[0, phase, 0])


def _largest(sizes: Array) -> Loads:
    largest = sizes.max(axis=(-3, -1))
    return Loads._make(largest.tolist() if largest.ndim == 1 else np.moveaxis(largest, -1, 0))
