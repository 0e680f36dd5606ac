"""Cuts moves that start together into time segments, in each of which every acceleration is taken as constant."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from selector.mechanics.motion import Profile

_ROUNDING_S = 1e-9
# Fractions of an interval: where each segment starts, where it ends, and where its acceleration is sampled.
# Simpson's rule meets every peak, and it is exact for the mean of a square or a cube.
_SIMPSON_SEGMENTS = ((0, 1 / 6, 0), (1 / 6, 5 / 6, 1 / 2), (5 / 6, 1, 1))
_ONE_SEGMENT = ((0, 1, 0),)

MotionKind = Literal["accelerate", "cruise", "decelerate"]


class MotionState(NamedTuple):
    """The part of its move that an axis is in, and its signed acceleration along that move."""

    kind: MotionKind
    acceleration_m_s2: float


class TimeSegment(NamedTuple):
    """An interval of time in which no acceleration changes."""

    start_s: float
    end_s: float
    states: tuple[MotionState | None, ...]
    """The state of each move, or None for one that is over."""


class _Piece(NamedTuple):
    """A part of one move in which the jerk is constant."""

    kind: MotionKind
    start_s: float
    end_s: float
    start_m_s2: float
    end_m_s2: float

    def state_at(self, time_s: float) -> MotionState:
        fraction = round((time_s - self.start_s) / (self.end_s - self.start_s), 9)
        return MotionState(self.kind, self.start_m_s2 + (self.end_m_s2 - self.start_m_s2) * fraction)


def _constant_jerk_pieces(profile: Profile) -> list[_Piece]:
    """Split a move into up to seven pieces: three for each ramp, and the cruise."""

    def ramp(kind: MotionKind, start_s: float, end_s: float, peak: float) -> list[_Piece]:
        jerk_s = end_s - start_s - profile.speed_m_s / abs(peak)
        return [
            _Piece(kind, start_s, start_s + jerk_s, 0, peak),
            _Piece(kind, start_s + jerk_s, end_s - jerk_s, peak, peak),
            _Piece(kind, end_s - jerk_s, end_s, peak, 0),
        ]

    braking_s = profile.time_s - profile.down_s
    pieces = [
        *ramp("accelerate", 0, profile.up_s, profile.up_m_s2),
        _Piece("cruise", profile.up_s, braking_s, 0, 0),
        *ramp("decelerate", braking_s, profile.time_s, -profile.down_m_s2),
    ]
    return [piece for piece in pieces if piece.end_s - piece.start_s > _ROUNDING_S]


def time_segments(profiles: Sequence[Profile | None]) -> Iterator[TimeSegment]:
    """Yield the segments of moves that start together, in order. None stands for an axis that does not move."""
    moves = [_constant_jerk_pieces(profile) if profile else [] for profile in profiles]
    boundaries = sorted({0.0, *(piece.end_s for pieces in moves for piece in pieces)})
    segments = []
    for start_s, end_s in pairwise(boundaries):
        duration_s = end_s - start_s
        if duration_s <= _ROUNDING_S:
            continue
        middle_s = start_s + duration_s / 2
        current = [next((piece for piece in pieces if piece.end_s > middle_s), None) for pieces in moves]
        has_jerk = any(piece and piece.start_m_s2 != piece.end_m_s2 for piece in current)
        for first, last, sampled in _SIMPSON_SEGMENTS if has_jerk else _ONE_SEGMENT:
            states = tuple(piece.state_at(start_s + sampled * duration_s) if piece else None for piece in current)
            segments.append(TimeSegment(start_s + first * duration_s, start_s + last * duration_s, states))
    for states, group in groupby(segments, key=lambda segment: segment.states):
        alike = list(group)
        yield TimeSegment(alike[0].start_s, alike[-1].end_s, states)
