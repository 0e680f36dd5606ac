"""The RMS of a repeating cycle over its worst sliding window of time, which is what overheats a motor.

The values are constant within each phase, so the worst window starts or ends at a phase boundary. Only those are tried.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from selector.mechanics.arrays import FloatArray, Floats, IndexArray, scalar_or_array


class _Windows(NamedTuple):
    """The windows that start or end at a phase boundary."""

    whole_cycles: FloatArray
    """How often each window passes the end of the cycle. The shape is (windows,)."""
    phases: IndexArray
    """The phase in which each window starts and ends. The shape is (2, windows)."""
    into_phase_s: FloatArray
    """How far into those phases it starts and ends, in the same shape."""


@lru_cache(maxsize=64)
def _candidate_windows(times_s: tuple[float, ...], window_s: float) -> _Windows:
    """Return the windows of this length that can be the worst, for a cycle with these phase durations."""
    boundaries = np.cumsum((0, *times_s))
    starts = np.concatenate([boundaries[:-1], (boundaries[1:] - window_s) % boundaries[-1]])
    cycles, ends = np.divmod([starts, starts + window_s], boundaries[-1])
    phases = np.searchsorted(boundaries[:-1], ends, side="right") - 1
    return _Windows(cycles[1] - cycles[0], phases, ends - boundaries[phases])


def _window_integrals(values: FloatArray, times_s: FloatArray, window_s: float) -> FloatArray:
    """Integrate values of shape (..., phases) over time in each candidate window, giving (..., windows)."""
    whole_cycles, phases, into_phase_s = _candidate_windows(tuple(times_s.tolist()), window_s)
    per_phase = values * times_s
    cumulative = per_phase.cumsum(axis=-1)
    at_ends = (cumulative - per_phase)[..., phases] + values[..., phases] * into_phase_s
    return np.asarray(at_ends[..., 1, :] - at_ends[..., 0, :] + cumulative[..., -1:] * whole_cycles)


def worst_root_mean_square(*, values: FloatArray, times_s: FloatArray, window_s: float) -> Floats:
    """Return the highest RMS within any window of this length. The last dimension of `values` is the phase."""
    worst = _window_integrals(values * values, times_s, window_s).max(axis=-1)
    return scalar_or_array(np.sqrt(np.maximum(worst, 0) / window_s))


def times_in_worst_window(*, values: FloatArray, times_s: FloatArray, window_s: float) -> FloatArray:
    """Return how many seconds of each phase lie within the window that has the highest RMS."""
    worst = _window_integrals(values * values, times_s, window_s).argmax()
    whole_cycles, phases, into_phase_s = _candidate_windows(tuple(times_s.tolist()), window_s)
    starts_s = times_s.cumsum() - times_s
    before_start, before_end = (
        np.clip(at_s - starts_s, 0, times_s) for at_s in starts_s[phases[:, worst]] + into_phase_s[:, worst]
    )
    return np.asarray((before_end - before_start + whole_cycles[worst] * times_s).round(9))
