"""The report's table of an axis's loads in each phase of its cycle, and when a long cycle needs an appendix."""

from collections import defaultdict
from typing import NamedTuple

from selector.i18n.languages import translated
from selector.i18n.messages import Message
from selector.mechanics.arrays import scalar
from selector.mechanics.loads import Loads, load_factor
from selector.results.configurations import Configuration
from selector.rulebook.worked.terms import WorkedStep

_MAX_PHASES_WITHOUT_APPENDIX = 12
_MAX_SUM_LENGTH_WITHOUT_APPENDIX = 150
_MAX_PHASES_PRINTED = 400


class PhaseRow(NamedTuple):
    """The motion and the loads in one phase, or the means over all. A cell that stays empty is None."""

    name: str
    time_s: float | None
    distance_mm: float | None
    acceleration: float | None
    """The acceleration in m/s²."""
    thrust_n: float
    loads: Loads
    """The forces and moments on the guide."""
    factor: float
    """The guide's load factor: the sum of its loads, each divided by its rating."""
    torque_nm: float | None


def phase_rows(configuration: Configuration) -> list[PhaseRow]:
    """Return a row for each phase or, of a cycle with too many to print, for the heaviest phases of each move."""
    rows = _all_phase_rows(configuration)
    if not has_too_many_phases(configuration):
        return rows
    indices_by_move = defaultdict(list)
    for index, phase in enumerate(configuration.duty.cycle.phases):
        indices_by_move[phase.move].append(index)
    heaviest = set()
    for indices in indices_by_move.values():
        heaviest.add(max(indices, key=lambda index: rows[index].factor))
        heaviest.add(max(indices, key=lambda index: abs(rows[index].thrust_n)))
    return [rows[index] for index in sorted(heaviest)]


def _all_phase_rows(configuration: Configuration) -> list[PhaseRow]:
    """Return a row for every phase of the cycle, however many there are."""
    loads = configuration.case.loads
    drive = configuration.drive
    thrusts_n = loads.thrusts_n
    return [
        PhaseRow(
            name=f"{phase.move} {translated(phase.kind)}",
            time_s=phase.time_s,
            distance_mm=phase.distance_m * 1000,
            acceleration=phase.acceleration_m_s2,
            thrust_n=scalar(thrusts_n[index]),
            loads=loads.by_phase[index],
            factor=scalar(load_factor(loads=loads.by_phase[index], ratings=configuration.case.variant.ratings)),
            torque_nm=drive.torques_nm[index] if drive else None,
        )
        for index, phase in enumerate(configuration.duty.cycle.phases)
    ]


def mean_row(configuration: Configuration) -> PhaseRow:
    """Return the table's last row, with the cubic means of the thrust and the guide's loads over the cycle."""
    loads = configuration.case.loads
    return PhaseRow(
        name=Message("label.cubic_mean"),
        time_s=None,
        distance_mm=None,
        acceleration=None,
        thrust_n=scalar(loads.thrusts.mean_n),
        loads=loads.mean,
        factor=scalar(loads.mean_factor),
        torque_nm=None,
    )


def has_too_many_phases(configuration: Configuration) -> bool:
    """Tell whether the cycle has so many phases that the table shows only the heaviest of each move."""
    return len(configuration.duty.cycle.phases) > _MAX_PHASES_PRINTED


def has_long_cycle(configuration: Configuration) -> bool:
    """Tell whether the cycle's phases and sums go to an appendix, because they would bury the checks."""
    return len(configuration.duty.cycle.phases) > _MAX_PHASES_WITHOUT_APPENDIX


def is_long_sum(step: WorkedStep) -> bool:
    """Tell whether a worked step prints so many numbers that, for a long cycle, they go to the appendix."""
    return len(step.numbers) > _MAX_SUM_LENGTH_WITHOUT_APPENDIX
