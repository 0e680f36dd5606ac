"""Moves that set off together, cut into steps in which no acceleration changes."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from selector.mechanics.motion import Profile

_ROUNDING_S = 1e-9
# Simpson's rule, as shares of a stretch: where each step starts, where it ends, and where its acceleration is taken.
# It meets every peak, and it is exact for the mean of a square or a cube.
_WHILE_IT_CHANGES = ((0, 1 / 6, 0), (1 / 6, 5 / 6, 1 / 2), (5 / 6, 1, 1))
_WHILE_IT_STAYS = ((0, 1, 0),)

Stage = Literal["accelerate", "cruise", "decelerate"]


class Doing(NamedTuple):
    stage: Stage
    acceleration_m_s2: float


class Step(NamedTuple):
    start_s: float
    end_s: float
    doings: tuple[Doing | None, ...]
    """One for each move. None once it is over."""


class _Piece(NamedTuple):
    """A part of one move in which its acceleration changes evenly, or not at all."""

    stage: Stage
    start_s: float
    end_s: float
    first_m_s2: float
    last_m_s2: float

    def at(self, time_s: float) -> Doing:
        share = round((time_s - self.start_s) / (self.end_s - self.start_s), 9)
        return Doing(self.stage, self.first_m_s2 + (self.last_m_s2 - self.first_m_s2) * share)


def _pieces(profile: Profile) -> list[_Piece]:
    def ramp(stage: Stage, start_s: float, end_s: float, peak: float) -> list[_Piece]:
        rounded_s = end_s - start_s - profile.speed_m_s / abs(peak)
        return [
            _Piece(stage, start_s, start_s + rounded_s, 0, peak),
            _Piece(stage, start_s + rounded_s, end_s - rounded_s, peak, peak),
            _Piece(stage, end_s - rounded_s, end_s, peak, 0),
        ]

    braking_s = profile.time_s - profile.down_s
    pieces = [
        *ramp("accelerate", 0, profile.up_s, profile.up_m_s2),
        _Piece("cruise", profile.up_s, braking_s, 0, 0),
        *ramp("decelerate", braking_s, profile.time_s, -profile.down_m_s2),
    ]
    return [each for each in pieces if each.end_s - each.start_s > _ROUNDING_S]


def steps_of(profiles: Sequence[Profile | None]) -> Iterator[Step]:
    """None stands for an axis that stays where it is."""
    pieces = [_pieces(each) if each else [] for each in profiles]
    moments = sorted({0.0, *(piece.end_s for each in pieces for piece in each)})
    steps = []
    for start_s, end_s in pairwise(moments):
        if (time_s := end_s - start_s) <= _ROUNDING_S:
            continue
        now = [next((piece for piece in each if piece.end_s > start_s + time_s / 2), None) for each in pieces]
        is_changing = any(piece and piece.first_m_s2 != piece.last_m_s2 for piece in now)
        for first, last, taken in _WHILE_IT_CHANGES if is_changing else _WHILE_IT_STAYS:
            doings = tuple(piece.at(start_s + taken * time_s) if piece else None for piece in now)
            steps.append(Step(start_s + first * time_s, start_s + last * time_s, doings))
    for doings, group in groupby(steps, key=lambda step: step.doings):
        alike = list(group)
        yield Step(alike[0].start_s, alike[-1].end_s, doings)
