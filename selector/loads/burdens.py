"""All that an axis carries: exactly, or as a bound for drives of any mass within a range."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from selector.application.duty import Duty
from selector.catalog.model.axes import Axis
from selector.i18n.messages import Message
from selector.loads.axis_loads import AxisLoads, Thrusts
from selector.loads.instants import Instants, Rig
from selector.loads.points import Point, Seat, cautious_height_mm, counterweight, origin_of, tooling
from selector.loads.resultants import Bounded, MemoryBudget, Resultant, ResultantArrays
from selector.loads.wrenches import Wrenches
from selector.mechanics.frames import ORIGIN, Frame, X, Y, Z
from selector.mechanics.loads import force_at, friction_n, thrust_n
from selector.mechanics.numbers import Array
from selector.runtime.lazy import cached_property


class DriveMasses(NamedTuple):
    """What the drives that an axis carries weigh. Its loads are worked out for all these sets at once."""

    roles: str = ""
    sets: tuple[tuple[float, ...], ...] = ((),)
    """In kg, for each of the roles."""
    bound: int = 0
    """With LIGHT or HEAVY, there are two sets, and the loads are no more, or no less, than any between them give."""


LIGHT, HEAVY = -1, 1
_OWN_FRAME = Frame(X, Y, Z)


class Borne(NamedTuple):
    """One mass or force, from the guide that bears it, in the machine's frame."""

    name: str
    mass_kg: float
    at_mm: tuple[float, ...]
    force_n: tuple[float, ...]


class Worst(NamedTuple):
    """The instant at which a guide has its highest load factor."""

    positions_mm: dict[str, float]
    """Y from its motor's end, and Z from the top. An axis whose position makes no difference is left out."""
    accelerations_m_s2: dict[str, float]
    borne: list[Borne]


def coupling_force_n(wrenches: Wrenches, points: Sequence[Point], friction: float) -> Array:
    """Return, for each instant, the force along x with which a load on its own rails pulls at the carriage."""
    fx, fy, fz, *_ = wrenches.of([point for point in points if not point.is_carriage])[0, 0]
    states, state_numbers = wrenches.instants.states("x")
    direction = np.array([state.direction for state in states])[state_numbers]
    drag = friction_n(friction=friction, fy_n=fy, fz_n=fz)
    return np.asarray(-thrust_n(fx_n=fx, friction_n=drag, direction=direction))


def _guided_arrays(wrenches: Wrenches, points: Sequence[Point], coupling: Point, friction: float) -> ResultantArrays:
    """Sum the loads of an axis whose guide bears only the carriage, and the thrust that enters at the coupling."""
    along: Any = coupling_force_n(wrenches, points, friction)
    [at_m] = wrenches.positions_m([coupling])
    of_thrust = np.array([force_at(force_n=(along, 0 * along, 0 * along), at_m=at_m)])
    on_guide = wrenches.of([point for point in points if point.is_carriage])[0] + of_thrust
    wrench = wrenches.of(points)[0]
    return ResultantArrays(Bounded(wrench, wrench), abs(on_guide))


def _summed_arrays(roles: list[str], shares: Callable[[], Iterable[Array]], masses: DriveMasses) -> ResultantArrays:
    """Sum the loads of an axis for these masses of the drives above it."""
    first, *others = shares()
    rows = [0, *map(roles.index, masses.roles)]
    flat = first.reshape(len(first), -1)[rows]
    for other in others:
        for target, row in zip(flat, rows, strict=True):
            target += other[row].ravel()
    weights = np.array([(1, *each) for each in masses.sets], float)
    if masses.bound:
        middle = weights.mean(axis=0) @ flat
        spread = (weights[1] - weights[0]) / 2 @ np.abs(flat, out=flat)
        low, high = (each.reshape(first.shape[1:]) for each in (middle - spread, middle + spread))
        wrench = Bounded(low, high, is_heavy=masses.bound == HEAVY)
    else:
        # The further dimension is for a column of drives.
        exact = (weights @ flat).reshape((*((-1, 1) if len(weights) > 1 else ()), *first.shape[1:]))
        wrench = Bounded(exact, exact)
    return ResultantArrays(wrench, wrench.sizes())


class Burden:
    def __init__(
        self,
        wrenches: Wrenches,
        duty: Duty,
        points: Sequence[Point],
        masses: DriveMasses,
        *,
        shares: Callable[[], Iterable[Array]] | None = None,
        coupling: Point | None = None,
    ) -> None:
        """`shares` gives arrays that add up to `wrenches.of(points)`, for a caller that has them cached.

        With a `coupling`, the load runs on rails of its own, and its thrust enters the carriage at that point.
        """
        self.wrenches, self.points, self._duty, self._masses = wrenches, points, duty, masses
        self.coupling = coupling
        if coupling:
            compute = partial(_guided_arrays, wrenches, points, coupling, duty.friction)
        else:
            compute = partial(_summed_arrays, wrenches.roles, shares or (lambda: [wrenches.of(points)]), masses)
        self._thrusts = Thrusts(wrenches.instants, duty, Resultant(compute, wrenches.budget))
        self._known: dict[object, AxisLoads] = {}

    @property
    def on_guide(self) -> Sequence[Point]:
        return [point for point in self.points if point.is_carriage] if self.coupling else self.points

    @property
    def numbers(self) -> int:
        """Roughly how many numbers it keeps outside the memory budget: a few figures for each phase."""
        return 3 * len(self._masses.sets) * len(self._thrusts.phases.time_s)

    @cached_property
    def with_factored_payload(self) -> "Burden":
        """The same loads with the payload multiplied by the duty's `payload_factor`."""
        factor = self._duty.payload_factor
        points = [point._replace(factor=factor) if point.kind == "payload" else point for point in self.points]
        return Burden(self.wrenches, self._duty, points, self._masses, coupling=self.coupling)

    def on(self, axis: Axis) -> "Burden":
        return self

    def loads_on(self, axis: Axis) -> AxisLoads:
        variant, instants = axis.variant, self.wrenches.instants
        is_far = variant.drive == "none" and self._thrusts.resultant.arrays.guide_sizes.shape[-3] > 1
        if (found := self._known.get(key := (variant.ratings, variant.peak_ratings, is_far))) is None:
            carriages = slice(1, 2) if is_far else self._thrusts.carriages
            cautious = instants.cautious and AxisLoads(self._thrusts, carriages, variant, instants.cautious, None)
            found = self._known[key] = AxisLoads(self._thrusts, carriages, variant, instants.likely, cautious)
        return found

    def worst_on(self, axis: Axis) -> Worst:
        wrenches, instant = self.wrenches, self.loads_on(axis).worst_at[1]
        drives_kg: Mapping[str, float] = dict(zip(self._masses.roles, self._masses.sets[0], strict=True))
        borne: dict[tuple[str, str, int], Borne] = {}
        for point in self.points:
            role, what, number = point.name
            point = point._replace(mass_kg=drives_kg[role]) if point.kind == "drive" else point
            mass_kg = float(wrenches.payload_kg[instant]) if point.kind == "payload" else point.mass_kg
            at, force = wrenches.positions_m([point])[0, :, instant], wrenches.force_n(point)[:, instant]
            if other := borne.get(name := (role, what, 0 if what == "profile" else number)):  # a profile is in pieces
                moment, mass_kg = at * mass_kg + np.array(other.at_mm) / 1000 * other.mass_kg, mass_kg + other.mass_kg
                at, force = moment / (mass_kg or 1), force + np.array(other.force_n)
            label = Message(f"borne.{what}", role=role, number=number)
            borne[name] = Borne(label, mass_kg, tuple((at * 1000).tolist()), tuple(force.tolist()))
        travels_m = np.abs([(each.with_y_m, each.with_z_m) for each in self.points]).max(axis=(0, 2)).tolist()
        shares = wrenches.instants.poses[:2, instant].tolist()
        return Worst(
            {
                role: share * metres * 1000
                for role, share, metres in zip("yz", shares, travels_m, strict=True)
                if metres
            },
            {role: float(each[instant]) for role, each in wrenches.accelerations_m_s2.items()},
            [each for each in borne.values() if each.mass_kg or any(each.force_n)],
        )


class LoneBurdens:
    """What each axis carries by itself, as a machine of one axis."""

    def __init__(self, duty: Duty) -> None:
        self._duty = duty
        rig = Rig(
            {"x": duty.cycle},
            {"x": X},
            duty.gravity_m_s2,
            has_counterweight=bool(duty.application.counterweight),
            is_guided=bool(duty.application.guided),
        )
        budget = MemoryBudget()
        self._wrenches = cache(lambda doubt: Wrenches(Instants(rig, "x", is_in_doubt=doubt), _OWN_FRAME, budget))
        self._known: dict[object, Burden] = {}

    def on(self, axis: Axis) -> Burden:
        duty = self._duty
        own_kg = 0 if duty.application.own_mass is False else axis.moving_mass_kg
        if (key := (origin_of(axis), cautious_height_mm(duty, axis), own_kg)) not in self._known:
            self._known[key] = self._new_burden(*key)
        return self._known[key]

    def _new_burden(self, origin: Seat, height_mm: float, own_kg: float) -> Burden:
        duty, has_tool = self._duty, bool(self._duty.cycle.force_n)
        carried = tooling(duty, "x", _OWN_FRAME, ORIGIN, height_mm=height_mm, has_payload=True, has_tool=has_tool)
        # The datasheets give the axis's own moving mass no lever arm.
        carriage = Point(("x", "carriage", 0), "x", ORIGIN, own_kg)
        points = [*map(origin.placed, carried), *counterweight(duty, "x"), carriage]
        wrenches = self._wrenches(any(any(each.farther_m) for each in points))
        coupling = origin.placed(Point(("x", "coupling", 0), "x", ORIGIN)) if duty.application.guided else None
        return Burden(wrenches, duty, points, DriveMasses(), coupling=coupling)
