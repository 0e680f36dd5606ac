"""The types of the catalogue's columns, with the limits that pydantic enforces on import."""

import re
from typing import Annotated, Literal

from annotated_types import Interval, MaxLen
from pydantic import AfterValidator

from selector.i18n.messages import Message
from selector.i18n.spelling import suggestion

ORIENTATIONS = ("horizontal", "side", "inverted", "vertical", "inclined")


def _parse_orientations(text: str) -> str:
    """Check a cell that lists orientations, and return them in lower case with a space between them."""
    words = re.findall(r"[^\s,;/]+", text.lower())  # spaces, commas, semicolons and slashes separate them
    if words == ["any"]:
        return " ".join(ORIENTATIONS)
    for word in words or [text]:
        if word not in ORIENTATIONS:
            hint = suggestion(word, ORIENTATIONS)
            raise ValueError(Message("refusal.unknown_choice", given=word, choices=ORIENTATIONS, hint=hint))
    return " ".join(words)


Text = Annotated[str, MaxLen(300)]
Code = Annotated[str, MaxLen(60)]
Count = Annotated[int, Interval(ge=1, le=9999)]
Counts = Annotated[tuple[Count, ...], MaxLen(500)]
Positive = Annotated[float, Interval(ge=1e-6, le=1e12)]
NotNegative = Annotated[float, Interval(ge=0, le=1e12)]
Celsius = Annotated[float, Interval(ge=-273, le=999)]
Efficiency = Annotated[float, Interval(ge=0.01, le=1)]
OrientationList = Annotated[str, MaxLen(100), AfterValidator(_parse_orientations)]
Stroke = Annotated[float, Interval(ge=1, le=99_999)]
CurveName = Literal[
    "critical_speed", "buckling", "deflection", "belt_force", "tooth_force", "kit_torque", "kit_power", "motor_torque"
]
CURVE_UNITS = {
    "critical_speed": ("mm", "m/s"),
    "buckling": ("mm", "N"),
    "deflection": ("mm", "mm"),
    "belt_force": ("m/s", "N"),
    "tooth_force": ("rpm", "N/cm"),
    "kit_torque": ("rpm", "Nm"),
    "kit_power": ("rpm", "W"),
    "motor_torque": ("rpm", "Nm"),
}
"""The units of x and of y, for each kind of curve."""


def int_if_whole(number: float) -> float:
    """Return a whole number as an int, and any other unchanged. Programs that read our output expect 10, not 10.0."""
    return int(number) if float(number).is_integer() else number
