"""The instant at which a system's guide is loaded most, broken down by mass and force for a report."""

from typing import NamedTuple

import numpy as np

from selector.catalog.model.axes import Axis
from selector.i18n.messages import Message
from selector.loads.applied_loads import AppliedLoads
from selector.loads.point_loads import PAYLOAD, PROFILE, LoadKind


class LoadContribution(NamedTuple):
    """One mass or force, with its position from the guide that carries it, in the machine's frame."""

    name: str
    mass_kg: float
    at_mm: tuple[float, ...]
    force_n: tuple[float, ...]


class WorstInstant(NamedTuple):
    """The instant at which a guide has its highest load factor."""

    positions_mm: dict[str, float]
    """Y from its motor's end, and Z from the top. An axis whose position makes no difference is left out."""
    accelerations_m_s2: dict[str, float]
    contributions: list[LoadContribution]


def worst_instant(applied: AppliedLoads, axis: Axis) -> WorstInstant:
    """Describe the instant at which these loads give this axis its highest load factor."""
    calculator = applied.calculator
    instant = applied.figures_for(axis).worst_at.instant
    travels_m = np.abs([(load.y_travel_m, load.z_travel_m) for load in applied.point_loads]).max(axis=(0, 2)).tolist()
    fractions = calculator.instants.poses[:2, instant].tolist()
    positions_mm = {
        role: fraction * travel_m * 1000
        for role, fraction, travel_m in zip("yz", fractions, travels_m, strict=True)
        if travel_m
    }
    accelerations = {role: float(values[instant]) for role, values in calculator.accelerations_m_s2.items()}
    return WorstInstant(positions_mm, accelerations, _contributions_at(applied, instant))


def _contributions_at(applied: AppliedLoads, instant: int) -> list[LoadContribution]:
    """List the masses and forces that act at an instant. A profile's pieces are joined at their centre of gravity."""
    calculator = applied.calculator
    drives_kg = dict(zip(applied.drive_masses.roles, applied.drive_masses.sets[0], strict=True))
    found: dict[tuple[str, LoadKind, int], LoadContribution] = {}
    for load in applied.point_loads:
        if load.kind.model == "drive":
            load = load._replace(mass_kg=drives_kg[load.role])
        mass_kg = float(calculator.payload_kg[instant]) if load.kind is PAYLOAD else load.mass_kg
        at_m = calculator.positions_m([load])[0, :, instant]
        force_n = calculator.force_n(load)[:, instant]
        key = (load.role, load.kind, 0 if load.kind is PROFILE else load.number)
        if earlier := found.get(key):
            first_moment = at_m * mass_kg + np.array(earlier.at_mm) / 1000 * earlier.mass_kg
            mass_kg += earlier.mass_kg
            at_m = first_moment / (mass_kg or 1)
            force_n = force_n + np.array(earlier.force_n)
        label = Message(load.kind.label, role=load.role, number=load.number)
        found[key] = LoadContribution(label, mass_kg, tuple((at_m * 1000).tolist()), tuple(force_n.tolist()))
    return [contribution for contribution in found.values() if contribution.mass_kg or any(contribution.force_n)]
