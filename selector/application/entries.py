"""The entries of the keys that hold lists (moves, bodies, forces and a path), and parsers shared with other keys."""

from typing import Annotated

from selector.application.model import Entries, Key, Keys
from selector.application.parsing import units, values
from selector.application.parsing.quantity_parser import QuantityParser, farthest_from_zero
from selector.application.parsing.values import PlausibleRangeParser
from selector.files.booleans import yes_or_no
from selector.mechanics.motion import Vector

MAX_MOVES = 200
MAX_POINTS = 100
"""The largest number of bodies, forces or waypoints in one list."""
MIN_MOVE_MM = 0.001
"""A distance shorter than this counts as standing still."""

MASS = QuantityParser(units.MASS_OR_WEIGHT, 0, 100_000, max)
FORCE = QuantityParser(units.FORCE, 0, 1_000_000, max)
OFFSET = QuantityParser(units.LENGTH, -10_000, 10_000, farthest_from_zero)
SPEED = PlausibleRangeParser(QuantityParser(units.SPEED, 1e-6, 500, max, "either"), 0, 9.999)
RAMP = PlausibleRangeParser(QuantityParser(units.ACCELERATION, 1e-6, 900, max, "either"), 0, 99.99)
"""The parser for an acceleration or a deceleration."""
TIME = QuantityParser(units.TIME, 0.001, 86_400, min, "either")
DWELL = QuantityParser(units.TIME, 0, 86_400, min)
SETTLING = QuantityParser(units.TIME, 0, 86_400, max)
_FORCE_COMPONENT = QuantityParser(units.FORCE, -1_000_000, 1_000_000, farthest_from_zero)


class PositionedEntry(Keys):
    """The keys that bodies and forces share: a name, and a position relative to the carriage."""

    name: Annotated[str | None, Key("Name", values.parse_text, "for reports")] = None
    offset_x: Annotated[float | None, Key("Offset x", OFFSET, "along the travel")] = None
    offset_y: Annotated[float | None, Key("Offset y", OFFSET, "across the travel")] = None
    offset_z: Annotated[float | None, Key("Offset z", OFFSET, "out from the carriage")] = None

    @property
    def at_mm(self) -> Vector:
        """Return the position as (x, y, z), with 0 for an offset that is not stated."""
        return self.offset_x or 0, self.offset_y or 0, self.offset_z or 0


class Body(PositionedEntry):
    """A mass, such as a gripper, that moves with the payload."""

    mass: Annotated[float, Key("Mass", MASS, "of this body")]


class Force(PositionedEntry):
    """An external force, such as that of a spring, which keeps its direction and also acts at rest."""

    fx: Annotated[float | None, Key("Fx", _FORCE_COMPONENT, "along the travel")] = None
    fy: Annotated[float | None, Key("Fy", _FORCE_COMPONENT, "across the travel")] = None
    fz: Annotated[float | None, Key("Fz", _FORCE_COMPONENT, "out from the carriage")] = None

    @property
    def components_n(self) -> Vector:
        """Return the force as (x, y, z), with 0 for a component that is not stated."""
        return self.fx or 0, self.fy or 0, self.fz or 0


FORCES = Entries(Force, "force", MAX_POINTS, one_of=("fx", "fy", "fz"))


class Move(Keys):
    """One move of a cycle that the user lists. It inherits the keys that it omits from the application."""

    distance: Annotated[float, Key("Distance", QuantityParser(units.LENGTH, -20_000, 20_000), "signed travel")]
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
    def is_stationary(self) -> bool:
        """Tell whether the distance is zero, as in a move that only holds a force."""
        return abs(self.distance) < MIN_MOVE_MM


BODIES = Entries(Body, "body", MAX_POINTS, bare="mass")
MOVES = Entries(Move, "move", MAX_MOVES, bare="distance")
_COORDINATE = QuantityParser(units.LENGTH, -20_000, 20_000)


class Waypoint(Keys):
    """One point of a machine's path. An omitted coordinate or mass is the same as at the previous point."""

    x: Annotated[float | None, Key("X", _COORDINATE, "position")] = None
    y: Annotated[float | None, Key("Y", _COORDINATE, "position, from Y's motor end")] = None
    z: Annotated[float | None, Key("Z", _COORDINATE, "height")] = None
    mass: Annotated[float | None, Key("Mass", MASS, "the payload from here on")] = None
    dwell: Annotated[float | None, Key("Dwell", DWELL, "rest here")] = None
    force: Annotated[float | None, Key("Force", FORCE, "against the last axis, on the way here and at rest")] = None


PATH = Entries(Waypoint, "point", MAX_POINTS, one_of=("x", "y", "z"))
