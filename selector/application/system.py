"""An application for a machine of two or three axes."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

from selector.application.duty import Duty
from selector.application.entries import PATH, Waypoint
from selector.application.keys import Application
from selector.application.model import Key, Keys
from selector.application.motion.paths import MachinePath
from selector.application.parsing import units, values
from selector.application.parsing.quantity_parser import QuantityParser
from selector.files.booleans import yes_or_no
from selector.i18n.messages import Message, plain_data

ROLES = ("x", "y", "z")
LAYOUTS = ("xy", "xz", "xyz")
DEFAULT_DEFLECTION_MM = 1.0

PAYLOAD_KEYS = ("mass", "offset_x", "offset_y", "offset_z")
_TOP_KEYS = (*PAYLOAD_KEYS, "safety_factor", "name", "customer", "reference")
_AXIS_KEYS = (
    *("stroke", "moves", "force", "support_span", "series", "lead", "no_load_torque"),
    *("motor_mount", "motor_flange", "mounting", "shock_absorber", "carries"),
    *("max_length", "counterweight", "reduction", "reduction_efficiency", "reduction_inertia"),
)
OF_THE_TOOL = ("force_offset_x", "force_offset_y", "force_offset_z")
_CYLINDER_KEYS = (
    "carries",
    "mass",
    "stroke",
    "speed",
    "acceleration",
    "deceleration",
    "move_time",
    "ramp_time",
    "emergency_deceleration",
    "force",
    "dwell",
    "motor_mass",
)


class SystemKeys(Keys):
    layout: Annotated[
        str, Key("Layout", values.choice_parser(dict.fromkeys(LAYOUTS, "")), "xy, xz or xyz", choices=LAYOUTS)
    ]
    simultaneous: Annotated[
        bool | None,
        Key("Simultaneous", yes_or_no, "all axes accelerate at once", "", "true", ("true", "false")),
    ] = None
    path: Annotated[
        tuple[Waypoint, ...] | None,
        Key("Path", PATH, "closed list of points: x = 0, z = -80, mass = 2, dwell = 0.2; …"),
    ] = None


class XKeys(Keys):
    """What only X's table takes."""

    support: Annotated[
        bool | None,
        Key("Gantry", yes_or_no, "a support axis carries the far end of Y", "", "false", ("true", "false")),
    ] = None
    twin: Annotated[
        bool | None,
        Key("Twin", yes_or_no, "a second driven X carries the far end of Y", "", "false", ("true", "false")),
    ] = None
    bridge_fixity: Annotated[
        float | None,
        Key(
            "Bridge fixity",
            QuantityParser(units.PLAIN, 0, 1),
            "how far a bridge's ends are clamped in roll",
            "",
            "0 to 0.5",
        ),
    ] = None


class ZKeys(Keys):
    standoff: Annotated[
        float | None,
        Key(
            "Standoff",
            QuantityParser(units.LENGTH, 1, 2000, max),
            "from the carrier's guide to Z's centre line",
            "",
            "the flange's",
        ),
    ] = None


ROLE_KEYS: dict[str, type[Keys]] = {"x": XKeys, "z": ZKeys}


def role_keys() -> dict[str, Key]:
    """By their full names, such as x.support."""
    return {f"{role}.{name}": key for role, model in ROLE_KEYS.items() for name, key in model.declared().items()}


class Cylinder(NamedTuple):
    """A cylinder or guide as Z. It loads the other axes, and is not checked itself."""

    name: str
    size: int
    mass_kg: float


class SystemDuty(NamedTuple):
    layout: str
    simultaneous: bool
    gantry: bool
    duties: dict[str, Duty]
    """By role, from X up."""
    cylinder: Cylinder | None
    assumptions: tuple[Message, ...]
    keys: dict[str, Any]
    twin: bool
    fixity: float | None
    standoff_mm: float | None
    standoffs_mm: Mapping[tuple[str, int, int], tuple[float, float]]
    """The likely and the cautious one, by Z's series, its carrier's size and its own."""
    path: MachinePath | None
    z_series: tuple[str, ...]
    """Those that may be Z. One whose carriage moves stands on a plate, and only if it is asked for."""
    plate_series: tuple[str, ...]
    """Those that can stand on a plate."""

    @property
    def on_wall(self) -> bool:
        return self.duties["x"].orientation == "side"

    @property
    def has_z_on_plate(self) -> bool:
        return any(each in self.plate_series for each in self.z_series)

    def doubts_of(self, role: str) -> list[str]:
        """The keys that would settle this axis's loads."""
        hangs = (
            role != "z" and self.standoff_mm is None and any(each not in self.plate_series for each in self.z_series)
        )
        in_doubt = {"x.bridge_fixity": role == "x" and self.gantry and self.fixity is None, "z.standoff": hangs}
        return [key for key, is_open in (in_doubt | {"offset_z": self.cautious_height_mm}).items() if is_open]

    @property
    def cautious_height_mm(self) -> float:
        """0 where the payload cannot be on a carriage."""
        last = self.layout[-1]
        return self.duties[last].cautious_height_mm if last == "y" or self.has_z_on_plate else 0

    @property
    def application(self) -> Application:
        """The last axis's, which has the payload and all the keys from the top."""
        return self.duties[self.layout[-1]].application

    @property
    def sized_roles(self) -> str:
        return self.layout.removesuffix("z") if self.cylinder else self.layout

    def stated(self) -> dict[str, Any]:
        return dict(plain_data(self.keys))


def misplaced_keys(layout: str, role: str, *, has_cylinder: bool = False) -> dict[str, str]:
    """The keys that an axis's table, or with no role the top, does not take, each with the reason."""
    refused: dict[str, str] = dict.fromkeys(("orientation", "incline"), Message("misplaced.set_by_layout"))
    refused["guided"] = Message("misplaced.of_a_lone_axis")
    if role == "x":
        del refused["orientation"]
    if not role:
        return (
            refused
            | dict.fromkeys(_AXIS_KEYS, Message("misplaced.of_one_axis"))
            | {name[2:]: Message("misplaced.of_named_axis", name=name[0]) for name in role_keys()}
        )
    if role == "z" and has_cylinder:
        others = (key for key in Application.declared() if key not in _CYLINDER_KEYS)
        return dict.fromkeys(others, Message("misplaced.not_of_cylinder"))
    refused |= dict.fromkeys((*_TOP_KEYS, *OF_THE_TOOL), Message("misplaced.of_the_top"))
    if role != "x":
        refused |= dict.fromkeys(("support_span", "mounting", *XKeys.declared()), Message("misplaced.of_x"))
    if role != "z":
        refused |= dict.fromkeys(("counterweight", *ZKeys.declared()), Message("misplaced.of_z"))
    if role != layout[-1]:
        refused["carries"] = Message("misplaced.carries")
    return refused
