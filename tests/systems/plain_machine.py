"""A plain rigid-body calculation of a machine, from the manual's words. It shares no code with the product.

Everything is placed in the room: x along X, z up, with X's guide at the origin. Lengths are in mm.
Positions, payloads, accelerations and forces may be NumPy arrays, with one entry for each step in time.
"""

from itertools import product

import numpy as np

G = 9.81
# Size: h, overall height, E1, length at no stroke, carriage, whole mass, mass per metre, ratings Fy = Fz, Mx, My = Mz.
SCREW = {
    50: (45.5, 60.5, 141, 264, 0.552, 2.0, 4.07, (3400, 19.4, 91.7)),
    65: (56, 75.5, 169.6, 313.5, 1.197, 3.55, 6.03, (8300, 47.7, 282.3)),
    80: (69.5, 94.5, 219, 410.5, 2.295, 6.75, 9.85, (13000, 106, 626)),
}
# Series 5V in size 50: K, L1, M2, moving mass, whole mass, mass per metre, ratings.
K, BELT_LENGTH, BELT_WIDTH, BELT_MOVING, BELT_MASS, BELT_PER_M, BELT_RATINGS = (
    21,
    380,
    86,
    1.49,
    4.86,
    3.15,
    (3400, 19.4, 91.7),
)
FLANGES = {65: (0.445, 112.5, 179), 80: (0.635, 120.5, 196.5)}
PLATES = {"P50-T": 0.96, "P65-T": 1.01, "P80-T": 1.1, "LL50": 0.75, "LL65": 0.87, "LL80": 0.9}
SUPPORT_CARRIAGE = 2.099
SLICES = 60


def shifted(point, *moves):
    return tuple(map(sum, zip(point, *moves, strict=True)))


def along(direction, length):
    return tuple(each * length for each in direction)


def cross(a, b):
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def dot(a, b):
    return sum(one * other for one, other in zip(a, b, strict=True))


def shares_of(ratings, load):
    """The shares of a guide's ratings that Fy, Fz, Mx, My and Mz take."""
    force, roll, pitch_or_yaw = ratings
    limits = (force, force, roll, pitch_or_yaw, pitch_or_yaw)
    return [abs(each) / limit for each, limit in zip(load[1:], limits, strict=True)]


EX, EY, EZ = (1, 0, 0), (0, 1, 0), (0, 0, 1)


class PlainMachine:
    """X is of size 80, Y of any size and Z a size 50 belt. `drive_kg` is each axis's kit, gearbox and motor."""

    def __init__(self, layout, strokes, offsets, drive_kg, *, y_size=65, on_side=False, far_end="", cautious=False):
        self.layout, self.strokes, self.offsets, self.far_end = layout, strokes, offsets, far_end
        self.drive_kg = drive_kg
        self.y_size, self.on_side, self.cautious = y_size, on_side, cautious
        self.span = SCREW[y_size][3] + strokes.get("y", 0) - 160
        self.plate = f"LL{y_size}" if on_side else f"P{y_size}-T"

    def placed(self, y, z, payload):
        """The bodies as (kg, place, axes that move it) with the payload last, and each guide's place and frame."""
        wall = self.on_side and self.layout == "xz"
        face = along(EY, -1) if wall else EZ
        bodies, guides = [(SCREW[80][4], along(face, 69.5 / 2), "x")], {"x": ((0, 0, 0), EX, face)}
        guide, travel, size, rides = (0, 0, 0), EX, 80, "x"
        if "y" in self.layout:
            h, height, start, length, carriage, mass, per_m, _ = SCREW[self.y_size]
            for at in (0, self.span) if self.far_end else (0,):
                bodies += [(PLATES[self.plate], (0, at, 69.5 + 6), "x")] + [
                    (SCREW[80][4] if self.far_end == "twin" else SUPPORT_CARRIAGE, (0, at, 69.5 / 2), "x")
                ] * bool(at)
            level, length = 69.5 + 12 + self.y_size / 2, length + self.strokes["y"]
            profile = mass + per_m * self.strokes["y"] / 1000 - carriage
            bodies += [(profile / SLICES, (0, -80 + length * (n + 0.5) / SLICES, level), "x") for n in range(SLICES)]
            face, travel, size, rides = EX if self.on_side else EZ, EY, self.y_size, "xy"
            guide = shifted((0, start - 80 + y, level), along(face, height - h - self.y_size / 2))
            bodies += [(self.drive_kg["y"], (0, -170, level), "x")]
            bodies += [(carriage, shifted(guide, along(face, h / 2)), "xy")]
            guides["y"] = (guide, EY, face)
        h = SCREW[size][0]
        origin, last = shifted(guide, along(face, h)), (travel, face)
        if "z" in self.layout:
            flange, *standoffs = FLANGES[size]
            out = face if face != EZ else EX if "y" in self.layout else EY
            centre = shifted(guide, along(out, standoffs[self.cautious]), along(EZ, (h + 13) * (face == EZ)))
            origin, last = shifted(centre, along(EZ, -BELT_LENGTH / 2 - z)), (EZ, along(out, -1))
            middle = shifted(origin, along(EZ, (BELT_LENGTH + self.strokes["z"]) / 2))
            bodies += [
                (flange, shifted(guide, along(face, h + 6.5)), rides),
                (BELT_MASS - BELT_MOVING, centre, rides),
                (self.drive_kg["z"], shifted(centre, along(travel, BELT_WIDTH / 2 + 120)), rides),
                (BELT_MOVING + BELT_PER_M * self.strokes["z"] / 1000, middle, rides + "z"),
            ]
            guides["z"] = (shifted(centre, along(out, -K)), EZ, along(out, -1))
        frame = (last[0], cross(last[1], last[0]), last[1])
        bodies.append((payload, shifted(origin, *map(along, frame, self.offsets)), self.layout))
        return bodies, guides

    def ratings(self, role):
        return {"x": SCREW[80][7], "y": SCREW[self.y_size][7], "z": BELT_RATINGS}[role]

    def loads(self, role, y, z, payload, accelerations, push=0, gravity=G):
        """Fx, Fy, Fz, Mx, My and Mz on each carriage of this role. `push` acts on the payload, along the last axis."""
        bodies, guides = self.placed(y, z, payload)
        guide, travel, normal = guides[role]
        is_bridge, span = role == "x" and self.far_end, self.span / 1000
        forces = [
            (
                place,
                [-mass * (accelerations.get(axis, 0) * (axis in rides) + gravity * (axis == "z")) for axis in "xyz"],
            )
            for mass, place, rides in bodies
            if role in rides
        ]
        forces.append((bodies[-1][1], along(guides[self.layout[-1]][1], push)))
        totals = [[0] * 6, [0] * 6]
        for place, force in forces:
            arm = [(one - other) / 1000 for one, other in zip(place, guide, strict=True)]
            shares = [(*force, *cross(arm, force))]
            if is_bridge:
                t, (fx, fy, fz), twin = arm[1] / span, force, self.far_end == "twin"
                couple, pitch, skew = -arm[2] * fy / span, arm[2] * fx - arm[0] * fz, arm[0] * fy
                roll, dragged = (
                    0.5 * self.cautious * fz * span * np.maximum(t * (1 - t), 0),
                    0 if twin else -fx * span * t * t / 2,
                )
                shares = [
                    (
                        fx * (1 - t * twin),
                        fy,
                        fz * (1 - t) - couple,
                        roll * (1 - t),
                        pitch * (1 - t),
                        skew - (not twin) * fx * arm[1] - dragged,
                    ),
                    (fx * t * twin, fy, fz * t + couple, roll * t, pitch * t, skew + dragged),
                ]
            for total, share in zip(totals, shares, strict=False):
                total[:] = shifted(total, share)
        frame = (travel, cross(normal, travel), normal)
        return [
            [dot(vector, axis) for vector in (total[:3], total[3:]) for axis in frame]
            for total in totals[: 1 + bool(is_bridge)]
        ]

    def worst(self, role, carriages, payload, ramps, ramp_share):
        """Peak load factor, mean load factor and peak thrust, for out and back with this share of the way in ramps."""
        ys = [self.strokes.get("y", 0) * each / 4 for each in (range(5) if self.cautious else (0, 4))]
        others = self.layout.replace(role, "")
        y, z, *signs = np.array(list(product(ys, (0, self.strokes.get("z", 0)), *[(1, -1)] * len(others)))).T
        # Each array has a row for each phase, and a column for each way for the other axes to stand.
        accelerations = {axis: ramps[axis] * sign for axis, sign in zip(others, signs, strict=True)}
        accelerations[role] = ramps[role] * np.outer((1, -1, 0), np.ones_like(y))
        weights = np.array((ramp_share / 2, ramp_share / 2, 1 - ramp_share))
        loads = np.array(self.loads(role, y, z, payload, accelerations))[list(carriages)]
        shares = np.array([shares_of(self.ratings(role), load) for load in loads])
        return shares.sum(axis=1).max(), np.cbrt(weights @ shares**3).sum(axis=1).max(), abs(loads[:, 0]).max()

    def codes(self, x_lead=10, y_lead=5):
        """The axes and plates, without kits or motors."""
        strokes, rails = self.strokes, 2 if self.far_end else 1
        codes = [f"{1 + (self.far_end == 'twin')} x 5ES080BS{x_lead:02}P{strokes['x']:04}AS1"]
        codes += [f"5ES080BS00P{strokes['x']:04}DS1"] * (self.far_end == "support")
        if "y" in self.layout:
            codes += [f"{rails} x XY-S80-{self.plate}", f"1 x 5ES0{self.y_size}BS{y_lead:02}P{strokes['y']:04}AS1"]
        if "z" in self.layout:
            codes += [f"YZ-{self.y_size if 'y' in self.layout else 80}-5V50", f"5VS050TBL{strokes['z']:04}AS1"]
        return ", ".join(codes)

    def keys(self, **more):
        keys = {"layout": self.layout} | dict(zip(("offset_x", "offset_y", "offset_z"), self.offsets, strict=True))
        keys |= {f"{role}.stroke": stroke for role, stroke in self.strokes.items()}
        keys |= {f"x.{self.far_end}": True} if self.far_end else {}
        return keys | ({"x.orientation": "side"} if self.on_side and self.layout == "xz" else {}) | more
