"""The declaration of an axis's key: besides its label and parser, its place in a system and how it is relaxed."""

from dataclasses import dataclass
from enum import Enum, auto

from selector.application.model import Key


class Scope(Enum):
    """The place of a key in a system's application, and the axes that it then applies to."""

    SHARED = auto()
    """It stands at the top for all axes, or in one axis's table for that axis."""
    MACHINE = auto()
    """It stands only at the top, and applies to all axes."""
    PAYLOAD = auto()
    """It stands only at the top, and applies to the last axis, which carries the payload."""
    PAYLOAD_OR_AXIS = auto()
    """It is a list. The entries at the top go with the payload, and those in an axis's table ride on that axis."""
    AXIS = auto()
    """It stands only in an axis's table, and applies to that axis alone."""
    X_AXIS = auto()
    Z_AXIS = auto()
    LAST_AXIS = auto()
    """It stands only in the table of the axis that carries the payload."""
    LAYOUT = auto()
    """The layout decides it, so a system cannot state it."""
    LAYOUT_OR_X = auto()
    """The layout decides it for Y and Z, and only X's table can state it."""
    SINGLE_AXIS = auto()
    """It is not for systems."""


class Relax(Enum):
    """How a stated key is changed in the search for an application that something complies with."""

    LOWER = auto()
    """It is a number that loads the axis, and is lowered."""
    LOWER_TO_ZERO = auto()
    """It is a number that loads the axis, and may be lowered all the way to 0."""
    LOWER_LIMIT = auto()
    """It is a limit that changes no load, and gets easier as it is lowered."""
    LOWER_LIMIT_TO_ZERO = auto()
    RAISE_LIMIT = auto()
    """It is a limit that changes no load, and gets easier as it is raised."""
    DROP = auto()
    """It is a wish without a size, and is left out."""
    SPECIAL = auto()
    """It depends on other keys, so `advice/requirements.py` has code of its own for it."""
    NEVER = auto()
    """It describes the machine or the report, and asks for nothing that could be given up."""


@dataclass(frozen=True, kw_only=True)
class AxisKey(Key):
    """A key of `Application`. The summary, systems, relaxations, rules, form, flags and API all follow from it."""

    scope: Scope
    relax: Relax
    listed_in_summary: bool = True
    """Whether the summary lists it with its value. That is needless for a key that the summary puts into words."""
    in_rules: bool = False
    """Whether rules can compare it, as `application.<name>`.

    Such a rule is skipped while the key is not stated, so this is not for a key with a default value.
    """
    applies_to_cylinder: bool = False
    """Whether it can be stated for a Z that is a cylinder, which loads the other axes and is not sized itself."""
    replaces: tuple[str, ...] = ()
    """The keys that say the same in another way. Stated in an axis's table, it overrides those at the top."""
    only_in_systems: bool = False
    """Whether it makes no difference to a single axis, so that the form offers it only for a system."""
