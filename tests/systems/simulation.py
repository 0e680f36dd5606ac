"""Steps a machine or a single axis through its cycle in time, from the manual's words and from physics.

It shares no code with the product. Lengths are in mm, inertias in kg·mm², and all else in SI units.
Every array has one entry for each step in time.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tests.systems.plain_machine import (
    BELT_GUIDE_DEPTH,
    BELT_KG_PER_M,
    BELT_MOVING_KG,
    BELT_RATINGS,
    EX,
    SCREW,
    G,
    add,
    cross,
    rating_shares,
    scale,
)


class Part(NamedTuple):
    """A kit, a gearbox or a motor."""

    code: str
    kg: float
    inertia: float
    efficiency: float = 1
    ratio: float = 1


class Screw(NamedTuple):
    """The datasheet's figures for the ball screw of one size of axis."""

    base_inertia: float
    """The inertia at no stroke."""
    inertia_per_mm: float
    no_load_torque: float
    dynamic_load_by_lead: dict[int, float]


NO_GEARBOX = Part("", 0, 0)
GEARBOXES = [Part("DEMO-G60-5", 1.1, 14, 0.95, 5), Part("DEMO-G60-10", 1.1, 13, 0.95, 10)]
MOTORS = {
    "0100": [Part("DEMO-M100", 0.5, 6), Part("DEMO-M100B", 0.8, 7)],
    "0400": [Part("DEMO-M400", 1.3, 30), Part("DEMO-M400B", 1.8, 33)],
    "0750": [Part("DEMO-M750", 2.6, 120), Part("DEMO-M750B", 3.3, 130)],
}
BELT_KIT = Part("FR-5V-50", 0.13, 5.49)
SCREW_KITS = {
    50: [Part("AM-5E-50-0100", 0.31, 2, 0.78), Part("PM-5E-50-0100", 0.49, 42.94, 0.62)],
    65: [Part("AM-5E-65-0400", 0.48, 3, 0.78), Part("PM-5E-65-0400", 0.99, 175.1, 0.62)],
    80: [Part("AM-5E-80-0750", 1.04, 10, 0.78), Part("PM-5E-80-0400", 1.16, 171.2, 0.62)],
}
SCREWS = {
    50: Screw(13.67, 0.02, 0.21, {5: 6600, 10: 4400}),
    65: Screw(20.38, 0.02, 0.21, {5: 6600, 10: 4400}),
    80: Screw(34.97, 0.05, 0.33, {5: 12000, 10: 8500, 16: 9150}),
}
PULLEY_RADIUS = 47.75 / 2
PULLEY_INERTIA = 183.83
BELT_NO_LOAD_N = 32
# The safety factor fw by each criterion, as the criterion's values and the factors between which to interpolate.
GUIDE_BY_ACCELERATION = ((0, 10, 25, 40), (1, 1.5, 2.5, 3.5))
GUIDE_BY_SPEED = ((0, 1, 2, 3), (1, 1.5, 2.5, 3.5))
SCREW_BY_ACCELERATION = ((0, 5, 15, 25), (1, 1.25, 1.5, 3))
SCREW_BY_SPEED = ((0, 0.5, 1, 2), (1, 1.25, 1.5, 3))
SCREW_BY_DUTY = ((0, 0.35, 0.65, 1), (1, 1.25, 1.5, 3))
GRAVITY = {"horizontal": (0, 0, -G), "side": (0, -G, 0), "inverted": (0, 0, G), "vertical": (-G, 0, 0)}
# Steps are shortest next to a change of phase, where the loads peak.
STEP_EDGES = (1 - np.cos(np.linspace(0, np.pi, 31))) / 2


@dataclass
class Drive:
    """An axis with its kit, gearbox and motor. One without a lead is the size 50 belt."""

    size: int
    lead: int | None
    stroke: int
    kit: Part
    motor: Part
    gearbox: Part = NO_GEARBOX
    """A catalogue's gearbox or, with no code, the user's own reduction."""

    @property
    def parts(self):
        return [part for part in (self.kit, self.gearbox, self.motor) if part.code]

    @property
    def radius(self):
        """Return the travel per radian of the axis's shaft."""
        return self.lead / (2 * math.pi) if self.lead else PULLEY_RADIUS

    @property
    def turning_inertia(self):
        """Return the inertia of the kit with the screw or pulley."""
        screw = SCREWS[self.size]
        shaft = screw.base_inertia + screw.inertia_per_mm * self.stroke if self.lead else PULLEY_INERTIA
        return self.kit.inertia + shaft

    @property
    def no_load_torque(self):
        return SCREWS[self.size].no_load_torque if self.lead else BELT_NO_LOAD_N * PULLEY_RADIUS / 1000

    def torques(self, thrust, speed, acceleration):
        """Return the torque at the kit's input, and the torque that the motor must produce."""
        angular_acceleration = acceleration * 1000 / self.radius
        gearbox = self.gearbox
        kit = (thrust * self.radius / 1000 + self.turning_inertia / 1e6 * angular_acceleration) / self.kit.efficiency
        kit += self.no_load_torque * np.sign(speed)
        rotor = (self.motor.inertia + gearbox.inertia) / 1e6 * angular_acceleration * gearbox.ratio
        return kit, kit / (gearbox.ratio * gearbox.efficiency) + rotor

    def inertia_ratio(self, moved_kg):
        at_kit = self.turning_inertia + moved_kg * self.radius**2
        return (at_kit / self.gearbox.ratio**2 + self.gearbox.inertia) / self.motor.inertia


@dataclass
class Motion:
    """An axis's limits. The names are the application's keys."""

    speed: float
    acceleration: float
    deceleration: float
    jerk: float | None = None
    emergency_deceleration: float | None = None
    settling_time: float = 0

    def ramp(self, top_speed, limit):
        """Return a ramp's peak acceleration, the time taken to reach it, and the time of the whole ramp."""
        peak = min(limit, math.sqrt(top_speed * self.jerk)) if self.jerk else limit
        rise = peak / self.jerk if self.jerk else 0
        return peak, rise, top_speed / peak + rise

    def ramp_distance(self, top_speed):
        """Return the distance in m that the ramps to and from this speed cover together."""
        return sum(top_speed * self.ramp(top_speed, limit)[2] / 2 for limit in (self.acceleration, self.deceleration))

    def profile(self, distance):
        """Return the times and accelerations at the corners of a move from rest to rest."""
        if not distance:
            return np.zeros(1), np.zeros(1)
        metres = abs(distance) / 1000
        # Bisection finds the highest speed whose ramps fit into the distance.
        top_speed = 0
        too_fast = self.speed
        for _ in range(50):
            tried = (top_speed + too_fast) / 2
            if self.ramp_distance(tried) <= metres:
                top_speed = tried
            else:
                too_fast = tried
        up, rise, up_s = self.ramp(top_speed, self.acceleration)
        down, fall, down_s = self.ramp(top_speed, self.deceleration)
        cruise = (metres - self.ramp_distance(top_speed)) / top_speed
        times = np.cumsum([0, rise, up_s - 2 * rise, rise, cruise, fall, down_s - 2 * fall, fall])
        return times.round(9), np.sign(distance) * np.array([0, up, up, 0, 0, -down, -down, 0])


@dataclass
class Leg:
    """A move to a point and the rest there. The payload is `kg` until all axes have arrived, and then `resting_kg`."""

    distances: dict
    motions: dict
    kg: float
    resting_kg: float
    force: float = 0
    hold: bool = True
    dwell: float = 0


@dataclass
class Steps:
    """The machine's state in the middle of each step. `push` is the process force along the last axis."""

    seconds: np.ndarray
    kg: np.ndarray
    push: np.ndarray
    position: dict = field(default_factory=dict)
    speed: dict = field(default_factory=dict)
    acceleration: dict = field(default_factory=dict)


def concatenate_steps(pieces):
    arrays = [np.concatenate([getattr(piece, name) for piece in pieces]) for name in ("seconds", "kg", "push")]
    tables = [
        {role: np.concatenate([getattr(piece, name)[role] for piece in pieces]) for role in pieces[0].position}
        for name in ("position", "speed", "acceleration")
    ]
    return Steps(*arrays, *tables)


def integral(rate, seconds):
    """Integrate a rate over time, and return the integral up to the middle of each step."""
    return np.cumsum(rate * seconds) - rate * seconds / 2


def step_leg(leg, start, direction):
    """Return the steps of one leg, from the positions in `start`. The force opposes `direction`, which is 1 or -1.

    The axes set off together. The leg ends when the last has arrived and settled, and the dwell is over.
    """
    profiles = {role: leg.motions[role].profile(distance) for role, distance in leg.distances.items()}
    arrivals = {role: times[-1] for role, (times, _) in profiles.items()}
    arrived = max(arrivals.values())
    settled = max((time + leg.motions[role].settling_time for role, time in arrivals.items() if time), default=0)
    corners = np.unique([*np.concatenate([times for times, _ in profiles.values()]), settled + leg.dwell])
    edges = np.concatenate([[0], *(begin + (end - begin) * STEP_EDGES[1:] for begin, end in pairwise(corners))])
    time = (edges[1:] + edges[:-1]) / 2
    seconds = np.diff(edges)
    kg = np.where(time < arrived, leg.kg, leg.resting_kg)
    steps = Steps(seconds, kg, -direction * leg.force * ((time < arrived) | leg.hold))
    for role, profile in profiles.items():
        steps.acceleration[role] = np.interp(time, *profile)
        steps.speed[role] = integral(steps.acceleration[role], seconds) * (time < arrivals[role])
        steps.position[role] = start[role] + 1000 * integral(steps.speed[role], seconds)
    return steps


def step_cycle(legs, start):
    """Return the steps of all legs in turn. A force opposes the last axis's latest direction of travel."""
    last_axis = list(start)[-1]
    direction = [np.sign(leg.distances[last_axis]) for leg in legs if leg.distances[last_axis]][-1]
    pieces = []
    place = start
    for leg in legs:
        direction = np.sign(leg.distances[last_axis]) or direction
        pieces.append(step_leg(leg, place, direction))
        place = {role: place[role] + distance for role, distance in leg.distances.items()}
    return concatenate_steps(pieces)


def emergency_stops(steps, motions):
    """Return the states of an emergency stop from every step: at its start, and just before and after each halt.

    All axes brake until they stand. The states take no time, so they count only for peaks.
    """
    rates = {role: motion.emergency_deceleration for role, motion in motions.items()}
    if not any(rates.values()):
        return []
    stop_times = {role: abs(speed) / rates[role] for role, speed in steps.speed.items()}
    states = []
    for time in (0, *(stop_s * share for stop_s in stop_times.values() for share in (0.999, 1.001))):
        state = Steps(0 * steps.seconds, steps.kg, steps.push)
        for role, speed in steps.speed.items():
            braking = -np.sign(speed) * rates[role]
            braked_s = np.minimum(time, stop_times[role])
            state.acceleration[role] = braking * (time < stop_times[role])
            state.speed[role] = (speed + braking * time) * (time < stop_times[role])
            state.position[role] = steps.position[role] + 1000 * (speed + braking * braked_s / 2) * braked_s
        states.append(state)
    return states


def cubic_mean(values, distances):
    return np.cbrt(np.average(abs(values) ** 3, weights=distances))


def rms(values, seconds):
    return np.sqrt(np.average(values**2, weights=seconds))


def guide_figures(steps, role, ratings, carriages):
    """Return the peak and mean load factor of the worse of these carriages.

    The mean includes fw, so the life is 2000 km over its cube.
    """
    in_cycle = steps.seconds > 0
    shares = [rating_shares(ratings, load) for load in carriages]
    beneath = list(steps.speed)[: list(steps.speed).index(role) + 1]
    fw = max(
        np.interp(abs(steps.speed[role][in_cycle]).max(), *GUIDE_BY_SPEED),
        *(np.interp(abs(steps.acceleration[other][in_cycle]).max(), *GUIDE_BY_ACCELERATION) for other in beneath),
    )
    distances = abs(steps.speed[role]) * steps.seconds
    return {
        "guide_peak": max(sum(carriage_shares).max() for carriage_shares in shares),
        "guide_mean": fw
        * max(sum(cubic_mean(share, distances) for share in carriage_shares) for carriage_shares in shares),
    }


def drive_figures(steps, role, drive, thrusts, unpowered_n, moved_kg):
    """Return the thrust, torques, inertia ratio and mean screw load of one axis, by name.

    `thrusts` has one row, or two for twin drives. `unpowered_n` is the force that a brake must hold. The mean screw
    load includes fw.
    """
    speed = steps.speed[role]
    acceleration = steps.acceleration[role]
    in_cycle = steps.seconds > 0
    thrust = np.take_along_axis(thrusts, abs(thrusts).argmax(axis=0, keepdims=True), axis=0)[0]
    kit, motor = drive.torques(thrust, speed, acceleration)
    holding = unpowered_n * drive.radius / 1000
    figures = {
        "peak_thrust": abs(thrust).max(),
        "kit_peak_torque": abs(kit).max(),
        "kit_rms_torque": rms(kit, steps.seconds),
        "kit_holding_torque": holding,
        "motor_peak_torque": abs(motor).max(),
        "motor_rms_torque": rms(motor, steps.seconds),
        "motor_holding_torque": holding / drive.gearbox.ratio,
        "inertia_ratio": drive.inertia_ratio(moved_kg),
    }
    if drive.lead:
        fw = max(
            np.interp(abs(speed[in_cycle]).max(), *SCREW_BY_SPEED),
            np.interp(abs(acceleration[in_cycle]).max(), *SCREW_BY_ACCELERATION),
            np.interp(np.average(speed != 0, weights=steps.seconds), *SCREW_BY_DUTY),
        )
        figures["screw_mean"] = fw * cubic_mean(thrust, abs(speed) * steps.seconds)
    return figures


def drive_thrust(load, speed, friction):
    """Return the thrust that overcomes a load along the travel and the friction of the loads across it."""
    return -load[0] + friction * (abs(load[1]) + abs(load[2])) * np.sign(speed)


def simulate_machine(machine, drives, legs, start, friction):
    """Return the figures of each axis and of a support by role, and the cycle's time.

    The position z is the height above the bottom of the stroke.
    """
    cycle = step_cycle(legs, start)
    steps = concatenate_steps([cycle, *emergency_stops(cycle, legs[0].motions)])
    state = steps.position.get("y", 0), machine.strokes.get("z", 0) - steps.position.get("z", 0), steps.kg
    figures = {}
    for role, drive in drives.items():
        carriages = machine.loads(role, *state, steps.acceleration, steps.push)
        thrusts = np.array([drive_thrust(load, steps.speed[role], friction) for load in carriages])
        if role == "x" and machine.far_end == "support":
            figures["support"] = guide_figures(steps, role, machine.ratings(role), [carriages.pop()])
            thrusts = thrusts.sum(axis=0, keepdims=True)
        unpowered_n = max(np.max(abs(load[0])) for load in machine.loads(role, *state, {}))
        moved_kg = max(np.max(abs(load[0])) for load in machine.loads(role, *state, {role: 1}, gravity=0))
        figures[role] = guide_figures(steps, role, machine.ratings(role), carriages)
        figures[role] |= drive_figures(steps, role, drive, thrusts, unpowered_n, moved_kg)
    return figures, cycle.seconds.sum()


def simulate_axis(drive, orientation, offsets, legs, friction, counterweight_kg=0, is_guided=False):
    """Return the figures of a single axis, and the cycle's time. Its role in the legs is x."""
    cycle = step_cycle(legs, {"x": 0})
    steps = concatenate_steps([cycle, *emergency_stops(cycle, legs[0].motions)])
    speed = steps.speed["x"]
    acceleration = steps.acceleration["x"]
    if drive.lead:
        height = SCREW[drive.size].guide_depth
        own_kg = SCREW[drive.size].carriage_kg
        ratings = SCREW[drive.size].ratings
    else:
        height = -BELT_GUIDE_DEPTH
        own_kg = BELT_MOVING_KG + BELT_KG_PER_M * drive.stroke / 1000
        ratings = BELT_RATINGS
    per_kg = add(GRAVITY[orientation], scale(EX, -acceleration))
    on_payload = add(scale(per_kg, steps.kg), scale(EX, steps.push))
    on_carriage = scale(per_kg, own_kg)
    rope = scale(EX, counterweight_kg * np.maximum(G - acceleration, 0))  # a rope cannot push
    arm = scale(add(offsets, (0, 0, height)), 1 / 1000)
    load = (*add(on_payload, on_carriage, rope), *cross(arm, on_payload))
    thrusts = np.array([drive_thrust(load, speed, friction)])
    if is_guided:  # the rails take all across the travel, and the rest enters the carriage at offset_z = 0
        pull = scale(EX, -drive_thrust(add(on_payload, rope), speed, friction))
        load = (*add(pull, on_carriage), *cross((0, 0, height / 1000), pull))
    resting_kg = [steps.kg.max(), 0] if counterweight_kg else [steps.kg.max()]
    unpowered_n = max(abs((own_kg + kg) * GRAVITY[orientation][0] + counterweight_kg * G) for kg in resting_kg)
    figures = drive_figures(steps, "x", drive, thrusts, unpowered_n, own_kg + steps.kg.max() + counterweight_kg)
    return figures | guide_figures(steps, "x", ratings, [load]), cycle.seconds.sum()
