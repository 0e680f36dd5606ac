"""A job: what one selection is for. A single axis is a machine of one axis, whose role is the empty string."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from selector.application.assumptions import job_assumptions
from selector.application.duty import Duty
from selector.application.keys import Application
from selector.application.motion.paths import MachinePath
from selector.application.system import SystemKeys, XKeys, ZKeys
from selector.catalog.model.catalogue import Catalogue
from selector.i18n.messages import Message, plain_data
from selector.runtime.lazy import cached_property


class SystemStatement(NamedTuple):
    """The keys that a system's application states besides the ordinary keys at its top."""

    keys: SystemKeys
    tables: Mapping[str, Application]
    """The ordinary keys in each axis's table, by role."""
    x: XKeys
    z: ZKeys


class Statement(NamedTuple):
    """All that a user has stated, parsed and without any default."""

    top: Application
    system: SystemStatement | None = None
    interpretations: tuple[Message, ...] = ()
    """Notes on how values with more than one possible reading were taken."""

    def to_dict(self) -> dict[str, Any]:
        """Return the keys as JSON or TOML holds them, such that reading those gives the same statement."""
        if self.system is None:
            return self.top.stated()
        special = {"x": self.system.x.stated(), "z": self.system.z.stated()}
        tables = {role: table.stated() | special.get(role, {}) for role, table in self.system.tables.items()}
        return self.system.keys.stated() | self.top.stated() | {role: keys for role, keys in tables.items() if keys}


class Cylinder(NamedTuple):
    """A cylinder or guide as Z. It loads the other axes, and is not checked itself."""

    name: str
    size: int
    mass_kg: float


@dataclass(eq=False, repr=False)
class Job:
    """The duty of each axis of a machine, and how the axes stand on each other. The defaults describe a single axis."""

    statement: Statement
    catalogue: Catalogue
    duties: dict[str, Duty]
    """The duty of each axis by role, from the lowest up."""
    layout: str = ""
    simultaneous: bool = True
    path: MachinePath | None = None
    gantry: bool = False
    """Whether Y is a bridge, whose far end is on a support axis or on a twin of X."""
    twin: bool = False
    fixity: float | None = None
    standoff_mm: float | None = None
    cylinder: Cylinder | None = None
    z_series: tuple[str, ...] = ()
    """The series that may be Z. One whose carriage moves stands on a plate, and only if it is asked for."""
    plate_series: tuple[str, ...] = ()
    """The series that can stand on a plate."""

    def __post_init__(self) -> None:
        self.roles = tuple(self.duties)
        self.sized_roles = self.roles[:-1] if self.cylinder else self.roles
        """The roles for which an axis is selected, from the lowest up."""
        self.is_system = bool(self.layout)
        self.lowest_duty = self.duties[self.roles[0]]
        self.payload_duty = self.duties[self.roles[-1]]
        """The duty of the last axis, which carries the payload."""

    @property
    def application(self) -> Application:
        """The last axis's keys, which include all those from the top."""
        return self.payload_duty.application

    @property
    def sized_duties(self) -> list[Duty]:
        """The duties of the axes that are selected, which leaves out a cylinder's."""
        return [self.duties[role] for role in self.sized_roles]

    @cached_property
    def assumptions(self) -> tuple[Message, ...]:
        """The defaults that were used, how ambiguous values were read, and which keys made no difference."""
        has_unused_mass = not self.is_system and self.application.motor_mass is not None
        unused = [Message("assumed.motor_mass_unused")] if has_unused_mass else []
        return (*job_assumptions(self), *self.statement.interpretations, *unused)

    @property
    def on_wall(self) -> bool:
        """Whether the lowest axis is mounted on its side."""
        return self.lowest_duty.orientation == "side"

    @property
    def has_z_on_plate(self) -> bool:
        """Whether Z may be an axis with a moving carriage, which hangs on an XY plate."""
        return any(series in self.plate_series for series in self.z_series)

    @property
    def has_z_on_flange(self) -> bool:
        """Whether Z may be an axis with a moving profile, which a flange holds upright."""
        return any(series not in self.plate_series for series in self.z_series)

    @property
    def cautious_height_mm(self) -> float:
        """The payload's cautious height, or 0 if its height is stated or it cannot be on a carriage."""
        is_on_carriage = self.roles[-1] != "z" or self.has_z_on_plate
        return self.payload_duty.cautious_height_mm if is_on_carriage else 0

    def unstated_geometry(self, role: str) -> tuple[str, ...]:
        """List the keys that are not stated, and for want of which this axis is also checked in a cautious geometry."""
        is_unstated = {
            "x.bridge_fixity": role == "x" and self.gantry and self.fixity is None,
            "z.standoff": role != "z" and self.standoff_mm is None and self.has_z_on_flange,
            "offset_z": self.cautious_height_mm > 0,
        }
        return tuple(key for key, applies in is_unstated.items() if applies)

    def stated(self) -> dict[str, Any]:
        """Return the keys as they were stated, in the plain types of JSON."""
        return dict(plain_data(self.statement.to_dict()))


def full_key(role: str, key: str) -> str:
    """Name a key of one axis, such as x.stroke. A single axis's keys have no prefix."""
    return f"{role}.{key}" if role else key
