"""The JSON of a configuration and of a system. mypy holds `to_dict` to these types, and OpenAPI is made from them."""

from typing import NotRequired

from typing_extensions import TypedDict

from selector.i18n.messages import plain_data
from selector.loads.drive_train import DriveJson
from selector.loads.worst_instant import WorstInstant
from selector.results.bill import BillLineJson
from selector.rulebook.checks import CheckJson


class OpenPointJson(TypedDict):
    """Something to verify, or to know, before ordering."""

    rule: str
    kind: str
    message: str


class LoadContributionJson(TypedDict):
    """One mass or force, with its position from the guide, in the machine's frame."""

    name: str
    mass_kg: float
    at_mm: list[float]
    force_n: list[float]


class WorstInstantJson(TypedDict):
    """The instant at which the guide of a system's axis is loaded most."""

    positions_mm: dict[str, float]
    accelerations_m_s2: dict[str, float]
    bodies: list[LoadContributionJson]


class SolutionJson(TypedDict):
    """The keys that a configuration and a system share."""

    parts: list[BillLineJson]
    margin: float | None
    mass_kg: float
    price: str | None
    currency: str | None
    unpriced: list[str]
    governing: str | None
    doubtful: bool
    open_points: list[OpenPointJson]
    notes: list[str]


class ConfigurationJson(SolutionJson):
    """One axis with its parts and checks. The price is a decimal string, and null if any part's is unknown."""

    axis: str
    maker: str
    series: str
    life_km: float | None
    life_hours: float | None
    life_cycles: float | None
    length_mm: float
    drive: DriveJson | None
    motor: DriveJson | None
    torque_limit_nm: float | None
    deflection_mm: float | None
    frequency_hz: float | None
    checks: list[CheckJson]
    worst: NotRequired[WorstInstantJson]
    support: NotRequired["ConfigurationJson"]


class SystemJson(SolutionJson):
    """A machine of two or three axes. The price is a decimal string, and null if any part's is unknown."""

    axes: dict[str, ConfigurationJson]
    governing_axis: str
    cycle_time_s: float | None


def worst_instant_json(worst: WorstInstant) -> WorstInstantJson:
    return {
        "positions_mm": worst.positions_mm,
        "accelerations_m_s2": worst.accelerations_m_s2,
        "bodies": [
            {"name": plain_data(name), "mass_kg": float(mass_kg), "at_mm": list(at_mm), "force_n": list(force_n)}
            for name, mass_kg, at_mm, force_n in worst.contributions
        ],
    }
