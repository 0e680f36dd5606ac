"""A plain rigid-body calculation of a machine, from the manual's words. It shares no code with the product.

Everything is placed in the room: x along X, z up, with X's guide at the origin. Lengths are in mm.
Positions, payloads, accelerations and forces may be NumPy arrays, with one entry for each step in time.
"""

from itertools import product
from typing import NamedTuple

import numpy as np


class ScrewAxis(NamedTuple):
    """The datasheet's figures for one size of Series 5E."""

    guide_depth: float
    """The distance h from the carriage's face to the guide."""
    height: float
    first_position: float
    """The distance E1 from the profile's end to the carriage's centre, at the start of the stroke."""
    base_length: float
    """The length at no stroke."""
    carriage_kg: float
    base_kg: float
    """The whole mass at no stroke."""
    kg_per_m: float
    ratings: tuple[float, float, float]
    """The guide's ratings: Fy = Fz in N, Mx in Nm, and My = Mz in Nm."""


class Flange(NamedTuple):
    """A flange that carries Z, with the likely and the cautious distance from its carrier's guide to Z's centre."""

    kg: float
    standoff: float
    cautious_standoff: float


class Body(NamedTuple):
    """A point mass."""

    kg: float
    place: tuple
    moved_by: str
    """The roles of the axes that move it, as in "xy"."""


class Frame(NamedTuple):
    """A point on an axis, with the unit vectors along the axis's travel and out of its carriage's face."""

    origin: tuple
    travel: tuple
    normal: tuple

    @property
    def directions(self):
        """Return the axis's own x, y and z as unit vectors."""
        return self.travel, cross(self.normal, self.travel), self.normal


G = 9.81
SCREW = {
    50: ScrewAxis(45.5, 60.5, 141, 264, 0.552, 2.0, 4.07, (3400, 19.4, 91.7)),
    65: ScrewAxis(56, 75.5, 169.6, 313.5, 1.197, 3.55, 6.03, (8300, 47.7, 282.3)),
    80: ScrewAxis(69.5, 94.5, 219, 410.5, 2.295, 6.75, 9.85, (13000, 106, 626)),
}
# Series 5V in size 50, with the datasheet's symbols.
BELT_GUIDE_DEPTH = 21  # K
BELT_LENGTH = 380  # L1
BELT_WIDTH = 86  # M2
BELT_MOVING_KG = 1.49
BELT_BASE_KG = 4.86
BELT_KG_PER_M = 3.15
BELT_RATINGS = (3400, 19.4, 91.7)

FLANGES = {65: Flange(0.445, 112.5, 179), 80: Flange(0.635, 120.5, 196.5)}
FLANGE_THICKNESS = 13
PLATE_KG = {"P50-T": 0.96, "P65-T": 1.01, "P80-T": 1.1, "LL50": 0.75, "LL65": 0.87, "LL80": 0.9}
PLATE_THICKNESS = 12
SUPPORT_CARRIAGE_KG = 2.099
# Y's profile reaches this far beyond the centre of each carriage that it lies on.
Y_OVERHANG = 80
# Y's profile is divided into this many point masses.
SLICES = 60
EX, EY, EZ = (1, 0, 0), (0, 1, 0), (0, 0, 1)


def add(*vectors):
    return tuple(map(sum, zip(*vectors, strict=True)))


def scale(vector, factor):
    return tuple(component * factor for component in vector)


def cross(a, b):
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def dot(a, b):
    return sum(one * other for one, other in zip(a, b, strict=True))


def rating_shares(ratings, load):
    """Return the shares of a guide's ratings that Fy, Fz, Mx, My and Mz take. The load begins with Fx."""
    force, roll, pitch_or_yaw = ratings
    limits = (force, force, roll, pitch_or_yaw, pitch_or_yaw)
    return [abs(component) / limit for component, limit in zip(load[1:], limits, strict=True)]


class PlainMachine:
    """A machine whose X is a size 80 screw axis, whose Y is one of any size, and whose Z is a size 50 belt axis.

    `drive_kg` is the mass of each axis's kit, gearbox and motor. `far_end` says what carries the far end of Y:
    "support", "twin", or nothing. With `on_side`, Y lies on its side or, in the layout XZ, X is on a wall. With
    `cautious`, unstated geometry takes its worst value.
    """

    def __init__(self, layout, strokes, offsets, drive_kg, *, y_size=65, on_side=False, far_end="", cautious=False):
        self.layout = layout
        self.strokes = strokes
        self.offsets = offsets
        self.drive_kg = drive_kg
        self.y_size = y_size
        self.on_side = on_side
        self.far_end = far_end
        self.cautious = cautious
        self.span = SCREW[y_size].base_length + strokes.get("y", 0) - 2 * Y_OVERHANG
        self.plate = f"LL{y_size}" if on_side else f"P{y_size}-T"

    def bodies_and_guides(self, y, z, payload):
        """Return all bodies, with the payload last, and each guide's frame by role. `z` is how far Z is lowered."""
        is_on_wall = self.on_side and self.layout == "xz"
        face = scale(EY, -1) if is_on_wall else EZ
        bodies = [Body(SCREW[80].carriage_kg, scale(face, SCREW[80].guide_depth / 2), "x")]
        guides = {"x": Frame((0, 0, 0), EX, face)}
        carrier, carrier_size = guides["x"], 80
        if "y" in self.layout:
            y_bodies, guides["y"] = self._place_y(y)
            bodies += y_bodies
            carrier, carrier_size = guides["y"], self.y_size
        if "z" in self.layout:
            z_bodies, guides["z"], tool = self._place_z(z, carrier, carrier_size)
            bodies += z_bodies
        else:
            tool = carrier._replace(origin=add(carrier.origin, scale(carrier.normal, SCREW[carrier_size].guide_depth)))
        bodies.append(Body(payload, add(tool.origin, *map(scale, tool.directions, self.offsets)), self.layout))
        return bodies, guides

    def _place_y(self, y):
        """Return the bodies of Y and of what it lies on, and the frame of its guide, with its carriage at `y`."""
        axis = SCREW[self.y_size]
        x_face = SCREW[80].guide_depth
        bodies = [Body(PLATE_KG[self.plate], (0, 0, x_face + PLATE_THICKNESS / 2), "x")]
        if self.far_end:
            far_carriage_kg = SCREW[80].carriage_kg if self.far_end == "twin" else SUPPORT_CARRIAGE_KG
            bodies.append(Body(PLATE_KG[self.plate], (0, self.span, x_face + PLATE_THICKNESS / 2), "x"))
            bodies.append(Body(far_carriage_kg, (0, self.span, x_face / 2), "x"))
        centre_height = x_face + PLATE_THICKNESS + self.y_size / 2
        length = axis.base_length + self.strokes["y"]
        profile_kg = axis.base_kg + axis.kg_per_m * self.strokes["y"] / 1000 - axis.carriage_kg
        for index in range(SLICES):
            place = (0, length * (index + 0.5) / SLICES - Y_OVERHANG, centre_height)
            bodies.append(Body(profile_kg / SLICES, place, "x"))
        face = EX if self.on_side else EZ
        on_centre_line = (0, axis.first_position - Y_OVERHANG + y, centre_height)
        guide = add(on_centre_line, scale(face, axis.height - axis.guide_depth - self.y_size / 2))
        bodies.append(Body(self.drive_kg["y"], (0, -170, centre_height), "x"))
        bodies.append(Body(axis.carriage_kg, add(guide, scale(face, axis.guide_depth / 2)), "xy"))
        return bodies, Frame(guide, EY, face)

    def _place_z(self, z, carrier, carrier_size):
        """Return the bodies of Z and its flange, and the frames of its guide and of its lower end.

        `carrier` is the guide of the axis that carries Z, and `z` is how far Z is lowered.
        """
        flange = FLANGES[carrier_size]
        standoff = flange.cautious_standoff if self.cautious else flange.standoff
        guide_depth = SCREW[carrier_size].guide_depth
        if carrier.normal == EZ:  # Z hangs beside a carriage that faces up.
            outward = EX if "y" in self.layout else EY
            rise = guide_depth + FLANGE_THICKNESS
        else:
            outward = carrier.normal
            rise = 0
        centre = add(carrier.origin, scale(outward, standoff), scale(EZ, rise))
        lower_end = add(centre, scale(EZ, -BELT_LENGTH / 2 - z))
        profile_middle = add(lower_end, scale(EZ, (BELT_LENGTH + self.strokes["z"]) / 2))
        beneath = self.layout.removesuffix("z")
        bodies = [
            Body(flange.kg, add(carrier.origin, scale(carrier.normal, guide_depth + FLANGE_THICKNESS / 2)), beneath),
            Body(BELT_BASE_KG - BELT_MOVING_KG, centre, beneath),
            Body(self.drive_kg["z"], add(centre, scale(carrier.travel, BELT_WIDTH / 2 + 120)), beneath),
            Body(BELT_MOVING_KG + BELT_KG_PER_M * self.strokes["z"] / 1000, profile_middle, self.layout),
        ]
        inward = scale(outward, -1)
        return bodies, Frame(add(centre, scale(inward, BELT_GUIDE_DEPTH)), EZ, inward), Frame(lower_end, EZ, inward)

    def ratings(self, role):
        return {"x": SCREW[80].ratings, "y": SCREW[self.y_size].ratings, "z": BELT_RATINGS}[role]

    def loads(self, role, y, z, payload, accelerations, push=0, gravity=G):
        """Return Fx, Fy, Fz, Mx, My and Mz on each carriage of this role, in its own frame.

        `push` is a force on the payload, along the last axis.
        """
        bodies, guides = self.bodies_and_guides(y, z, payload)
        guide = guides[role]
        forces = []
        for body in bodies:
            if role in body.moved_by:
                acceleration = [accelerations.get(axis, 0) if axis in body.moved_by else 0 for axis in "xyz"]
                forces.append((body.place, scale(add(acceleration, (0, 0, gravity)), -body.kg)))
        forces.append((bodies[-1].place, scale(guides[self.layout[-1]].travel, push)))
        is_bridge = role == "x" and self.far_end
        loads_by_force = []
        for place, force in forces:
            arm_m = [(one - other) / 1000 for one, other in zip(place, guide.origin, strict=True)]
            loads_by_force.append(self._bridge_loads(arm_m, force) if is_bridge else [(*force, *cross(arm_m, force))])
        totals = [add(*on_one_carriage) for on_one_carriage in zip(*loads_by_force, strict=True)]
        return [
            [dot(vector, direction) for vector in (total[:3], total[3:]) for direction in guide.directions]
            for total in totals
        ]

    def _bridge_loads(self, arm_m, force):
        """Split a force on the bridge into the forces and moments on the near carriage and on the far one."""
        span_m = self.span / 1000
        far_share = arm_m[1] / span_m
        near_share = 1 - far_share
        fx, fy, fz = force
        couple = -arm_m[2] * fy / span_m
        pitch = arm_m[2] * fx - arm_m[0] * fz
        yaw = arm_m[0] * fy
        # Only ends that are clamped take a roll moment. The cautious case has them half clamped.
        roll = 0.5 * fz * span_m * np.maximum(far_share * near_share, 0) if self.cautious else 0
        if self.far_end == "twin":
            near_fx, far_fx = fx * near_share, fx * far_share
            near_yaw = far_yaw = yaw
        else:  # A support has no drive, so X drags it along.
            near_fx, far_fx = fx, 0 * fx
            drag_moment = -fx * span_m * far_share**2 / 2
            near_yaw = yaw - fx * arm_m[1] - drag_moment
            far_yaw = yaw + drag_moment
        return [
            (near_fx, fy, fz * near_share - couple, roll * near_share, pitch * near_share, near_yaw),
            (far_fx, fy, fz * far_share + couple, roll * far_share, pitch * far_share, far_yaw),
        ]

    def worst(self, role, carriages, payload, ramps, ramp_share):
        """Return the peak load factor, mean load factor and peak thrust on these carriages, for a move out and back.

        `ramps` holds each axis's acceleration, and `ramp_share` is the share of the distance that the ramps cover.
        """
        ys = [self.strokes.get("y", 0) * quarter / 4 for quarter in (range(5) if self.cautious else (0, 4))]
        others = self.layout.replace(role, "")
        y, z, *signs = np.array(list(product(ys, (0, self.strokes.get("z", 0)), *[(1, -1)] * len(others)))).T
        # Each array has a row for each phase, and a column for each way for the other axes to stand.
        accelerations = {axis: ramps[axis] * sign for axis, sign in zip(others, signs, strict=True)}
        accelerations[role] = ramps[role] * np.outer((1, -1, 0), np.ones_like(y))
        weights = np.array((ramp_share / 2, ramp_share / 2, 1 - ramp_share))
        loads = np.array(self.loads(role, y, z, payload, accelerations))[list(carriages)]
        shares = np.array([rating_shares(self.ratings(role), load) for load in loads])
        return shares.sum(axis=1).max(), np.cbrt(weights @ shares**3).sum(axis=1).max(), abs(loads[:, 0]).max()

    def codes(self, x_lead=10, y_lead=5):
        """Return the order codes of the axes and plates, without kits or motors."""
        strokes = self.strokes
        rails = 2 if self.far_end else 1
        codes = [f"{2 if self.far_end == 'twin' else 1} x 5ES080BS{x_lead:02}P{strokes['x']:04}AS1"]
        if self.far_end == "support":
            codes.append(f"5ES080BS00P{strokes['x']:04}DS1")
        if "y" in self.layout:
            codes += [f"{rails} x XY-S80-{self.plate}", f"1 x 5ES0{self.y_size}BS{y_lead:02}P{strokes['y']:04}AS1"]
        if "z" in self.layout:
            codes += [f"YZ-{self.y_size if 'y' in self.layout else 80}-5V50", f"5VS050TBL{strokes['z']:04}AS1"]
        return ", ".join(codes)

    def keys(self, **more):
        """Return the application's keys for this machine, with more added."""
        keys = {"layout": self.layout} | dict(zip(("offset_x", "offset_y", "offset_z"), self.offsets, strict=True))
        keys |= {f"{role}.stroke": stroke for role, stroke in self.strokes.items()}
        keys |= {f"x.{self.far_end}": True} if self.far_end else {}
        return keys | ({"x.orientation": "side"} if self.on_side and self.layout == "xz" else {}) | more
