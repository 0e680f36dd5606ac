"""The keys that are lists: moves, bodies and forces."""

from typing import Annotated

from selector.application import units, values
from selector.application.model import Entries, Key, Keys
from selector.application.units import Measure
from selector.application.values import Doubted
from selector.files.booleans import yes_or_no
from selector.mechanics.motion import Vector

MAX_MOVES = 200
MAX_POINTS = 100

MASS = Measure(units.MASS_OR_WEIGHT, 0, 100_000, max)
FORCE = Measure(units.FORCE, 0, 1_000_000, max)
OFFSET = Measure(units.LENGTH, -10_000, 10_000, units.farther)
SPEED = Doubted(Measure(units.SPEED, 1e-6, 500, max, "either"), 0, 9.999)
RAMP = Doubted(Measure(units.ACCELERATION, 1e-6, 900, max, "either"), 0, 99.99)
TIME = Measure(units.TIME, 0.001, 86_400, min, "either")
DWELL = Measure(units.TIME, 0, 86_400, min)
SETTLING = Measure(units.TIME, 0, 86_400, max)
_COMPONENT = Measure(units.FORCE, -1_000_000, 1_000_000, units.farther)


class AtPoint(Keys):
    name: Annotated[str | None, Key("Name", values.text, "for reports")] = None
    offset_x: Annotated[float | None, Key("Offset x", OFFSET, "along the travel")] = None
    offset_y: Annotated[float | None, Key("Offset y", OFFSET, "across the travel")] = None
    offset_z: Annotated[float | None, Key("Offset z", OFFSET, "out from the carriage")] = None

    @property
    def at_mm(self) -> Vector:
        return self.offset_x or 0, self.offset_y or 0, self.offset_z or 0


class Body(AtPoint):
    """Tooling that rides with the payload."""

    mass: Annotated[float, Key("Mass", MASS, "of this body")]


class Force(AtPoint):
    """It keeps its direction, and acts at rest too."""

    fx: Annotated[float | None, Key("Fx", _COMPONENT, "along the travel")] = None
    fy: Annotated[float | None, Key("Fy", _COMPONENT, "across the travel")] = None
    fz: Annotated[float | None, Key("Fz", _COMPONENT, "out from the carriage")] = None

    @property
    def components_n(self) -> Vector:
        return self.fx or 0, self.fy or 0, self.fz or 0


FORCES = Entries(Force, "force", MAX_POINTS, one_of=("fx", "fy", "fz"))


class Move(Keys):
    """One move of a real cycle. What it does not state, it takes from the application."""

    distance: Annotated[float, Key("Distance", Measure(units.LENGTH, -20_000, 20_000), "signed travel")]
    mass: Annotated[float | None, Key("Mass", MASS, "payload")] = None
    force: Annotated[float | None, Key("Force", FORCE, "process force")] = None
    hold: Annotated[bool | None, Key("Hold", yes_or_no, "the process force goes on through the dwell")] = None
    forces: Annotated[tuple[Force, ...] | None, Key("Forces", FORCES, "that act in this move and its dwell")] = None
    speed: Annotated[float | None, Key("Speed", SPEED, "top speed")] = None
    acceleration: Annotated[float | None, Key("Acceleration", RAMP, "ramp up")] = None
    deceleration: Annotated[float | None, Key("Deceleration", RAMP, "ramp down")] = None
    ramp_time: Annotated[float | None, Key("Ramp time", TIME, "of each ramp")] = None
    move_time: Annotated[float | None, Key("Move time", TIME, "time for the move")] = None
    settling_time: Annotated[float | None, Key("Settling time", SETTLING, "the end of the move time, at rest")] = None
    dwell: Annotated[float | None, Key("Dwell", DWELL, "rest after the move")] = None

    @property
    def stands(self) -> bool:
        return abs(self.distance) < 0.001


BODIES = Entries(Body, "body", MAX_POINTS, bare="mass")
MOVES = Entries(Move, "move", MAX_MOVES, bare="distance")
_COORDINATE = Measure(units.LENGTH, -20_000, 20_000)


class Waypoint(Keys):
    """One point of a machine's path. A coordinate or a mass that it leaves out is as at the point before."""

    x: Annotated[float | None, Key("X", _COORDINATE, "position")] = None
    y: Annotated[float | None, Key("Y", _COORDINATE, "position, from Y's motor end")] = None
    z: Annotated[float | None, Key("Z", _COORDINATE, "height")] = None
    mass: Annotated[float | None, Key("Mass", MASS, "the payload from here on")] = None
    dwell: Annotated[float | None, Key("Dwell", DWELL, "rest here")] = None
    force: Annotated[float | None, Key("Force", FORCE, "against the last axis, on the way here and at rest")] = None


PATH = Entries(Waypoint, "point", MAX_POINTS, one_of=("x", "y", "z"))
