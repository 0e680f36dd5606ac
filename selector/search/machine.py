"""A machine as the search sees it: which axes can take each role, what fills their slots, and what each carries."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from selector.application.job import Job
from selector.catalog.model.axes import Axis
from selector.catalog.model.records import Plate
from selector.catalog.model.variants import Variant
from selector.loads.applied_loads import DriveMasses
from selector.loads.drive_train import drive_mass_kg
from selector.loads.load_case import LoadCase
from selector.loads.parts import Parts
from selector.mechanics.arrays import scalar
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.candidates import Candidate, ConfiguredAxis
from selector.search.domains import Domains

_POSTURE_BY_PLATE_STYLE = {"left": "side", "right": "side", "carriage_on_carriage": "inverted"}


def posture_on(plate: Plate) -> str:
    """Name how an axis lies on this plate, as if the plate were level: horizontal, side, inverted or vertical."""
    return "vertical" if plate.holds_upright else _POSTURE_BY_PLATE_STYLE.get(plate.style, "horizontal")


def carries_own_drive(posture: str) -> bool:
    """Tell whether an axis in this posture moves its own motor, as it does when its carriage is bolted down."""
    return posture == "inverted"


class PlacedAxis(NamedTuple):
    """An axis with some or all of its parts, in one role and posture."""

    role: str
    posture: str
    parts: Parts

    @property
    def structure(self) -> "PlacedAxis":
        """The same with only the parts that decide the lever arms: the axis, its plate and its support."""
        parts = self.parts
        return PlacedAxis(self.role, self.posture, Parts(parts.axis, plate=parts.plate, support=parts.support))


class Machine(ABC):
    """A job's machine, ready to check any parts in any role. A stack of axes is always listed from the top down."""

    def __init__(self, setup: Setup, job: Job) -> None:
        self.setup = setup
        self.job = job

    @abstractmethod
    def postures(self, role: str) -> list[str]:
        """List the ways in which an axis can lie in this role."""

    @abstractmethod
    def variants(self, role: str, posture: str | None = None) -> list[Variant]:
        """List the driven variants that can take this role, in this posture or in any."""

    @abstractmethod
    def domains(self, role: str, posture: str, axis: Axis) -> Domains:
        """Return the slots that this axis needs filled in this role, each with the parts worth trying."""

    @abstractmethod
    def evaluator(self, role: str, posture: str) -> Evaluator:
        """Return the evaluator for this role before anything is known of the axes above it."""

    @abstractmethod
    def loaded_evaluator(self, stack: Sequence[PlacedAxis], masses: DriveMasses) -> Evaluator:
        """Return the evaluator for the lowest axis of a stack, under the others and these masses of their drives."""

    def load_signature(self, stack: Sequence[PlacedAxis]) -> Hashable:
        """Return a value that is equal for stacks which load the axes beneath them alike."""
        return tuple(stack)

    def floats_per_load_case(self, role: str, combinations: int) -> int:
        """Estimate the size of the arrays in which an axis with this many combinations is checked under one load."""
        return combinations

    def stack_up(self, stack: Sequence[PlacedAxis]) -> Candidate:
        """Put these axes on each other, each under its exact loads, whether they comply or not."""
        axes = {}
        structures = [placed.structure for placed in stack]
        drives_kg: dict[str, float] = {}
        carried = None
        for level, (role, posture, parts) in enumerate(stack):
            upper_drives_kg = dict(drives_kg)
            if level < len(stack) - 1 or carries_own_drive(posture):
                drives_kg[role] = scalar(drive_mass_kg(LoadCase(parts, self.evaluator(role, posture).context)))
            moved_kg = drives_kg if carries_own_drive(posture) else upper_drives_kg
            masses = DriveMasses("".join(moved_kg), (tuple(moved_kg.values()),))
            evaluator = self.loaded_evaluator(structures[: level + 1], masses)
            axes[role] = ConfiguredAxis(evaluator, parts._replace(carried=carried))
            carried = parts.axis
        return Candidate(self.setup, self.job, axes)

    def assemble(self, parts_by_role: Mapping[str, Parts]) -> Candidate:
        """Build the machine from these parts, with each axis lying as the plate beneath it holds it."""
        stack = []
        posture = "horizontal"
        for role in self.job.sized_roles:
            parts = parts_by_role[role]
            stack.append(PlacedAxis(role, posture, parts))
            posture = posture_on(parts.plate) if parts.plate else "horizontal"
        return self.stack_up(stack[::-1])
