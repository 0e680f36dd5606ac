"""The RMS of a repeating cycle over its worst stretch of time."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from selector.mechanics.numbers import Array, Indices, Numbers, unboxed


class _Windows(NamedTuple):
    """Those that start or end with a phase, of which one is the worst. Ends are by start or end, and by window."""

    whole_cycles: Array
    phases: Indices
    into_phase_s: Array


@lru_cache(maxsize=64)
def _windows(times_s: tuple[float, ...], window_s: float) -> _Windows:
    bounds = np.cumsum((0, *times_s))
    starts = np.concatenate([bounds[:-1], (bounds[1:] - window_s) % bounds[-1]])
    cycles, ends = np.divmod([starts, starts + window_s], bounds[-1])
    phases = np.searchsorted(bounds[:-1], ends, side="right") - 1
    return _Windows(cycles[1] - cycles[0], phases, ends - bounds[phases])


def _sums(rates: Array, times_s: Array, window_s: float) -> Array:
    """Of rate times time, in each window. The phases are the last dimension."""
    whole_cycles, phases, into_phase_s = _windows(tuple(times_s.tolist()), window_s)
    in_phase = rates * times_s
    after = in_phase.cumsum(axis=-1)
    reached = (after - in_phase)[..., phases] + rates[..., phases] * into_phase_s
    return np.asarray(reached[..., 1, :] - reached[..., 0, :] + after[..., -1:] * whole_cycles)


def worst_root_mean_square(*, values: Array, times_s: Array, window_s: float) -> Numbers:
    return unboxed(np.sqrt(np.maximum(_sums(values * values, times_s, window_s).max(axis=-1), 0) / window_s))


def times_in_worst_window(*, values: Array, times_s: Array, window_s: float) -> Array:
    """How long each phase lasts within it."""
    worst = _sums(values * values, times_s, window_s).argmax()
    whole_cycles, phases, into_phase_s = _windows(tuple(times_s.tolist()), window_s)
    starts_s = times_s.cumsum() - times_s
    before_start, before_end = (
        np.clip(at_s - starts_s, 0, times_s) for at_s in starts_s[phases[:, worst]] + into_phase_s[:, worst]
    )
    return np.asarray((before_end - before_start + whole_cycles[worst] * times_s).round(9))
