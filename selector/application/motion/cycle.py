"""The records that describe one axis's finished motion cycle: its moves, its phases and its peak values."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple

from selector.application.entries import Force
from selector.application.motion.move_profile import MoveSpec
from selector.i18n.messages import Message
from selector.mechanics.motion import Profile
from selector.mechanics.segments import MotionState, TimeSegment

_SPEED_REACHED_FRACTION = 1 - 1e-6
"""A move that gets above this fraction of its stated speed counts as reaching it."""


class Phase(NamedTuple):
    """A part of the cycle in which the loads are constant. Speeds and acceleration are signed along x.

    An S-curve ramp is approximated by several phases of constant acceleration. An emergency stop has neither distance
    nor time, so that it counts in every peak value and in no mean.
    """

    move: int
    """The number of the move that the phase belongs to, counted from 1."""
    kind: Literal["accelerate", "cruise", "decelerate", "settle", "dwell", "hold", "emergency"]
    """The stage of the move. A hold is a dwell during which the process force keeps acting."""
    distance_m: float
    time_s: float
    start_speed_m_s: float
    end_speed_m_s: float
    acceleration_m_s2: float
    mass_kg: float
    """The payload."""
    resistance_n: float
    """The process force, with the sign of the motion that it opposes."""
    forces: tuple[Force, ...]
    """The external forces, whose directions do not depend on the motion."""

    @classmethod
    def dwell(cls, move: int, mass_kg: float, forces: tuple[Force, ...], time_s: float = 0) -> "Phase":
        """Return a phase in which the axis stands still with no process force."""
        return cls(
            move=move,
            kind="dwell",
            distance_m=0,
            time_s=time_s,
            start_speed_m_s=0,
            end_speed_m_s=0,
            acceleration_m_s2=0,
            mass_kg=mass_kg,
            resistance_n=0,
            forces=forces,
        )

    @property
    def direction(self) -> int:
        """Return 1 for motion toward +x, -1 for motion toward -x, and 0 at rest."""
        speed_sum = self.start_speed_m_s + self.end_speed_m_s
        return (speed_sum > 0) - (speed_sum < 0)

    @property
    def peak_speed_m_s(self) -> float:
        """Return the highest speed in the phase, without its sign."""
        return max(abs(self.start_speed_m_s), abs(self.end_speed_m_s))

    def with_motion(self, direction: float, profile: Profile, step: TimeSegment, state: MotionState) -> "Phase":
        """Return a phase with this one's loads, and the motion of `profile` during the time interval `step`.

        `direction` is 1 or -1 along x. `state` gives the move's stage and acceleration in that interval.
        """
        start_m, start_speed_m_s = profile.position_and_speed(step.start_s)
        end_m, end_speed_m_s = profile.position_and_speed(step.end_s)
        return Phase(
            move=self.move,
            kind=state.kind,
            distance_m=end_m - start_m,
            time_s=step.end_s - step.start_s,
            start_speed_m_s=direction * start_speed_m_s,
            end_speed_m_s=direction * end_speed_m_s,
            acceleration_m_s2=direction * state.acceleration_m_s2,
            mass_kg=self.mass_kg,
            resistance_n=self.resistance_n,
            forces=self.forces,
        )

    def as_emergency_stop(self, deceleration_m_s2: float | None) -> "Phase":
        """Return the phase of an emergency stop that interrupts this one.

        None stands for an axis with no emergency deceleration, which keeps its present acceleration.
        """
        acceleration_m_s2 = -self.direction * deceleration_m_s2 if deceleration_m_s2 else self.acceleration_m_s2
        return self._replace(kind="emergency", distance_m=0, time_s=0, acceleration_m_s2=acceleration_m_s2)


class CycleLeg(NamedTuple):
    """A move of non-zero distance, with what the user specified and the motion profile that results."""

    number: int
    """The move's place in the cycle, counted from 1."""
    spec: MoveSpec
    profile: Profile

    @property
    def speed_fraction_reached(self) -> float:
        """Return the peak speed divided by the stated speed, or exactly 1 if that is reached or none is stated."""
        if not self.spec.speed_m_s:
            return 1
        fraction = self.profile.speed_m_s / self.spec.speed_m_s
        return 1 if fraction > _SPEED_REACHED_FRACTION else fraction


class Cycle(NamedTuple):
    """One axis's complete motion cycle, which repeats throughout its life."""

    phases: tuple[Phase, ...]
    legs: tuple[CycleLeg, ...]
    travel_mm: float
    """The stroke that the application needs, without the reserve at its ends."""
    distance_m: float
    """The total distance of all moves."""
    time_s: float
    """The cycle time, including settling times and dwells."""
    speed_m_s: float
    """The highest speed that is reached."""
    acceleration_m_s2: float
    """The highest acceleration or deceleration in normal operation."""
    peak_acceleration_m_s2: float
    """The highest acceleration or deceleration, including emergency stops."""
    heaviest_kg: float
    """The largest payload."""
    force_n: float
    """The largest process force."""
    moving_share: float
    """The duty cycle: the fraction of the cycle time in which the axis moves."""
    rest_is_stated: bool
    """Whether the user gave a dwell, a cycle time or a cycle rate, so that the time at rest is known."""
    assumptions: tuple[Message, ...]

    @property
    def mean_speed_m_s(self) -> float:
        """Return the mean speed while the axis moves."""
        return self.distance_m / moving_time_s(self.legs) if self.legs else 0

    def upward_acceleration_m_s2(self, *, in_emergency: bool) -> float:
        """Return the largest acceleration toward +x, either in the emergency stops or in the rest of the cycle."""
        phases = (phase for phase in self.phases if (phase.kind == "emergency") == in_emergency)
        return max((phase.acceleration_m_s2 for phase in phases), default=0)

    @property
    def reach_mm(self) -> float:
        """Return the distance between the cycle's two extreme positions, which may be less than the stated stroke."""
        positions_m = list(accumulate((phase.direction * phase.distance_m for phase in self.phases), initial=0.0))
        return round(1000 * (max(positions_m) - min(positions_m)), 6)


def moving_time_s(legs: Sequence[CycleLeg]) -> float:
    """Return the total time of the moves, without settling times and dwells."""
    return sum(leg.profile.time_s for leg in legs)


def assemble_cycle(
    phases: Sequence[Phase],
    legs: Sequence[CycleLeg],
    travel_mm: float,
    *,
    rest_is_stated: bool,
    assumptions: Iterable[Message],
) -> Cycle:
    """Build a cycle from its phases and moves, and compute its totals and peak values.

    `legs` is empty for an axis that stands still throughout a machine's path.
    """
    time_s = sum(phase.time_s for phase in phases)
    return Cycle(
        phases=tuple(phases),
        legs=tuple(legs),
        travel_mm=travel_mm,
        distance_m=sum(leg.spec.distance_m for leg in legs),
        time_s=time_s,
        speed_m_s=max((leg.profile.speed_m_s for leg in legs), default=0),
        acceleration_m_s2=max((max(leg.profile.up_m_s2, leg.profile.down_m_s2) for leg in legs), default=0),
        peak_acceleration_m_s2=max(abs(phase.acceleration_m_s2) for phase in phases),
        heaviest_kg=max(phase.mass_kg for phase in phases),
        force_n=max(abs(phase.resistance_n) for phase in phases),
        moving_share=min(1, moving_time_s(legs) / time_s),
        rest_is_stated=rest_is_stated,
        assumptions=tuple(assumptions),
    )
