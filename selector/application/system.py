"""The keys that only a system of two or three axes has, and where in a system each key may stand."""

from collections.abc import Iterator
from typing import Annotated

from selector.application.axis_key import Scope
from selector.application.entries import PATH, Waypoint
from selector.application.keys import Application
from selector.application.model import Key, Keys
from selector.application.parsing import units, values
from selector.application.parsing.quantity_parser import QuantityParser
from selector.files.booleans import yes_or_no
from selector.i18n.messages import Message

ROLES = ("x", "y", "z")
LAYOUTS = ("xy", "xz", "xyz")
_YES_NO = ("true", "false")


# fmt: off
class SystemKeys(Keys):
    """The keys that only the top of a system's application takes."""

    layout: Annotated[str, Key(
        "Layout", values.choice_parser(dict.fromkeys(LAYOUTS, "")), "xy, xz or xyz", choices=LAYOUTS)]
    simultaneous: Annotated[bool | None, Key(
        "Simultaneous", yes_or_no, "all axes accelerate at once", default="true", choices=_YES_NO)] = None
    path: Annotated[tuple[Waypoint, ...] | None, Key(
        "Path", PATH, "closed list of points: x = 0, z = -80, mass = 2, dwell = 0.2; …")] = None


class XKeys(Keys):
    """The keys that only X's table takes."""

    support: Annotated[bool | None, Key(
        "Gantry", yes_or_no, "a support axis carries the far end of Y", default="false", choices=_YES_NO)] = None
    twin: Annotated[bool | None, Key(
        "Twin", yes_or_no, "a second driven X carries the far end of Y", default="false", choices=_YES_NO)] = None
    bridge_fixity: Annotated[float | None, Key(
        "Bridge fixity", QuantityParser(units.PLAIN, 0, 1), "how far a bridge's ends are clamped in roll",
        default="0 to 0.5")] = None


class ZKeys(Keys):
    """The keys that only Z's table takes."""

    standoff: Annotated[float | None, Key(
        "Standoff", QuantityParser(units.LENGTH, 1, 2000, max), "from the carrier's guide to Z's centre line",
        default="the flange's")] = None
# fmt: on


ROLE_KEYS: dict[str, type[Keys]] = {"x": XKeys, "z": ZKeys}


def role_keys() -> dict[str, Key]:
    """Return the keys that only one role's table takes, by their full names, such as x.support."""
    return {f"{role}.{name}": key for role, model in ROLE_KEYS.items() for name, key in model.declared().items()}


def keys_in_scope(*scopes: Scope) -> list[str]:
    """List the names of the application's keys that have one of these scopes."""
    return [name for name, key in Application.axis_keys().items() if key.scope in scopes]


def misplaced_keys(layout: str, role: str, *, has_cylinder: bool = False) -> dict[str, str]:
    """Return the keys that one axis's table does not take, each with the reason. The empty role stands for the top."""
    if role == "z" and has_cylinder:
        others = (name for name, key in Application.axis_keys().items() if not key.applies_to_cylinder)
        return dict.fromkeys(others, Message("misplaced.not_of_cylinder"))
    refused: dict[str, str] = {}
    for scopes, reason in _refused_scopes(layout, role):
        refused |= dict.fromkeys(keys_in_scope(*scopes), Message(reason))
    for owner, model in ROLE_KEYS.items():
        if owner != role:
            message = Message(f"misplaced.of_{owner}") if role else Message("misplaced.of_named_axis", name=owner)
            refused |= dict.fromkeys(model.declared(), message)
    return refused


def _refused_scopes(layout: str, role: str) -> Iterator[tuple[tuple[Scope, ...], str]]:
    """Yield the scopes whose keys cannot stand in this axis's table or at the top, with the id of the reason."""
    yield (Scope.LAYOUT,) if role == "x" else (Scope.LAYOUT, Scope.LAYOUT_OR_X), "misplaced.set_by_layout"
    yield (Scope.SINGLE_AXIS,), "misplaced.of_a_lone_axis"
    if not role:
        yield (Scope.AXIS, Scope.X_AXIS, Scope.Z_AXIS, Scope.LAST_AXIS), "misplaced.of_one_axis"
        return
    yield (Scope.MACHINE, Scope.PAYLOAD), "misplaced.of_the_top"
    if role != "x":
        yield (Scope.X_AXIS,), "misplaced.of_x"
    if role != "z":
        yield (Scope.Z_AXIS,), "misplaced.of_z"
    if role != layout[-1]:
        yield (Scope.LAST_AXIS,), "misplaced.carries"
