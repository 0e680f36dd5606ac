"""Checks the parts of one item as a system of two or three axes.

A quote does not say which axis is X. So the assignments of axes to roles are enumerated, each is assembled with the
quoted parts, and the machine with the fewest faults is the one that is reported.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, permutations, product
from typing import NamedTuple

from selector.application.job import Job
from selector.catalog.model.axes import Axis
from selector.catalog.model.records import Plate
from selector.i18n.messages import Message
from selector.loads.parts import DRIVE_SLOTS, Parts, slot_of
from selector.quoting.assembly import Assembly, is_driven, total_quantity
from selector.quoting.findings import Finding, QuotedPart
from selector.quoting.load_checks import LoadCheckResult, combine_with_quoted_parts, load_findings
from selector.quoting.stock import machine_count
from selector.results.assumptions import roles_without_motor_mass
from selector.results.configurations import make_solution
from selector.rulebook.evaluation import Setup
from selector.search.candidates import Candidate
from selector.search.machine import Machine
from selector.systems.machines import machine_for

_MAX_DISTINCT_DRIVEN_AXES = 6
_MAX_CANDIDATES_PER_ASSIGNMENT = 300
_MAX_ROLES = 3

_RoleAssignment = tuple[Axis, ...]
"""One axis for each role of a system, starting with X."""


class _FaultCounts(NamedTuple):
    """The faults of one way to assemble an item. The gravest kind comes first, so the smaller tuple is the better."""

    misfits: int
    short_strokes: int
    parts_in_short_supply: int
    failed_checks: int


def check_system(assembly: Assembly, job: Job, setup: Setup) -> LoadCheckResult:
    """Assemble an item's parts into the job's system in the way that has the fewest faults, and check that system."""
    machine = machine_for(setup, job)
    first_axis = assembly.axes[0]
    first_lines = {quoted.axis: quoted for quoted in reversed(assembly.axes)}
    driven = [quoted for quoted in reversed(first_lines.values()) if is_driven(quoted.axis.variant)]
    if len(driven) > _MAX_DISTINCT_DRIVEN_AXES:
        return _layout_error(first_axis, Message("quote.too_many_axes"))
    assignments = _role_assignments(assembly, machine, driven)
    if not assignments:
        return _layout_error(first_axis, _describe_axes_needed(machine, job))
    candidates = [candidate for axes in assignments for candidate in _assemble_candidates(assembly, machine, axes)]
    if not candidates:
        return _layout_error(first_axis, Message("quote.needs_support" if job.gantry else "quote.needs_plates"))

    best = min(candidates, key=lambda candidate: _count_faults(candidate, assembly))
    solution = make_solution(best)
    findings: list[Finding] = []
    for role, configured in best.axes.items():
        axis = configured.chosen.axis
        domains = machine.domains(role, configured.evaluator.placement.posture, axis)
        findings += load_findings(first_lines[axis], configured, solution.axes[role].open_points, domains, role)
    roles_without_mass = roles_without_motor_mass(job, best.axes)
    if roles_without_mass and roles_without_mass != roles_without_motor_mass(job):
        findings.append(first_axis.warning("motor_mass", Message("quote.uncounted_motors", roles=roles_without_mass)))
    if job.twin:
        findings += _report_unequal_twins(best, assembly)
    findings += _warn_of_unused_parts(best, assembly)
    return LoadCheckResult([solution], findings)


def looks_like_twin_drive(assembly: Assembly, job: Job) -> bool:
    """Tell whether the item has one more driven axis, and one more plate, for each machine than a single X needs."""
    if "y" not in job.layout or job.gantry:
        return False
    machines, spare_axes = divmod(total_quantity(assembly.driven_axes), len(job.sized_roles) + 1)
    if machines <= 0 or spare_axes:
        return False
    quantities = assembly.quantities
    plates = assembly.parts_in("plate")
    has_doubled_plate = any(quantities[plate] == 2 * machines for plate in plates if not plate.holds_upright)
    has_extra_plate = sum(quantities[plate] for plate in plates) == machines * len(job.layout)
    return has_doubled_plate or has_extra_plate


def _layout_error(quoted: QuotedPart, message: Message) -> LoadCheckResult:
    """Return the result for an item from which no system can be built: one error on this line, and no solution."""
    return LoadCheckResult([], [quoted.error("layout", message)])


def _describe_axes_needed(machine: Machine, job: Job) -> Message:
    """Return the message that names, for each role of the job's layout, the families whose axes can take it."""
    needs = []
    for role in job.sized_roles:
        families = list(dict.fromkeys(variant.family.title for variant in machine.variants(role)))
        needs.append(Message("quote.axis_for", families=families, role=role))
    return Message("quote.layout_needs", layout=job.layout, axes=needs)


def _role_assignments(assembly: Assembly, machine: Machine, driven: list[QuotedPart]) -> list[_RoleAssignment]:
    """Return the ways to give each role one of the driven axes. If there are enough of them, none is used twice."""
    roles = machine.job.sized_roles
    available = []
    for quoted in driven:
        # A code typed once, with no quantity, may stand for several of the axes.
        quantity = _MAX_ROLES if quoted.line.quantity is None else assembly.quantities[quoted.axis]
        available += [quoted.axis] * min(quantity, _MAX_ROLES)
    assignments = [
        axes
        for axes in dict.fromkeys(permutations(available, len(roles)))
        if all(axis.variant in machine.variants(role) for role, axis in zip(roles, axes, strict=True))
    ]
    in_stock = [axes for axes in assignments if all(axes.count(axis) <= assembly.quantities[axis] for axis in axes)]
    # Two X and two Y axes are two machines, and not one that is built from both X axes.
    without_leftovers = [axes for axes in in_stock if _uses_every_driven_axis(axes, assembly, machine.job)]
    return without_leftovers or in_stock or assignments


def _uses_every_driven_axis(axes: _RoleAssignment, assembly: Assembly, job: Job) -> bool:
    """Tell whether a whole number of machines with this assignment uses up exactly the item's driven axes."""
    x_axis = axes[0]
    per_machine = Counter(axes)
    if job.twin:
        per_machine[x_axis] += 1
    machines = assembly.quantities[x_axis] // per_machine[x_axis]
    return all(
        assembly.quantities[quoted.axis] == machines * per_machine[quoted.axis] for quoted in assembly.driven_axes
    )


def _assemble_candidates(assembly: Assembly, machine: Machine, axes: _RoleAssignment) -> Iterator[Candidate]:
    """Yield the machines that the item's other parts can make with these axes, up to a fixed number."""
    roles = machine.job.sized_roles
    options = [_combinations_for_role(assembly, machine, role, axis) for role, axis in zip(roles, axes, strict=True)]
    for chosen in islice(product(*options), _MAX_CANDIDATES_PER_ASSIGNMENT):
        yield machine.assemble(dict(zip(roles, chosen, strict=True)))


def _combinations_for_role(assembly: Assembly, machine: Machine, role: str, axis: Axis) -> list[Parts]:
    """Return an axis with each combination of quoted drive train, plate and support axis that it can have in a role.

    The list is empty if the role needs a plate or a support axis that the item lacks.
    """
    posture = next(posture for posture in machine.postures(role) if axis.variant in machine.variants(role, posture))
    domains = machine.domains(role, posture, axis)
    plates: list[Plate | None] = [None]
    if "plate" in domains:
        carried_series = {plate.carried_series for plate in domains["plate"]}
        fitting = assembly.parts_that_fit(axis.variant, "plate")
        plates = [plate for plate in fitting if plate.carried_series in carried_series]
        if not plates and role == machine.job.layout[-1]:
            plates = [None]  # The last axis's plate is an accessory, which the load does not depend on.
    supports = assembly.support_axes if "support" in domains else [None]
    combinations = combine_with_quoted_parts(assembly, axis, domains, machine.evaluator(role, posture))
    return [
        parts._replace(plate=plate, support=support)
        for parts, plate, support in product(combinations, plates, supports)
    ]


def _count_faults(system: Candidate, assembly: Assembly) -> _FaultCounts:
    """Count the checks that a system fails, and the axes, plates and drive parts of which the item has too few."""
    objections = [check for configured in system.axes.values() for check in configured.objections]
    machines = machine_count(system.part_counts, assembly)
    parts_in_short_supply = sum(
        machines * quantity > assembly.quantities[part]
        for part, quantity in system.part_counts
        if slot_of(part) in ("axis", "plate", *DRIVE_SLOTS)
    )
    return _FaultCounts(
        misfits=sum(check.rule.kind == "fit" for check in objections),
        short_strokes=sum(check.rule.id == "stroke" for check in objections),
        parts_in_short_supply=parts_in_short_supply,
        failed_checks=len(objections),
    )


def _report_unequal_twins(system: Candidate, assembly: Assembly) -> Iterator[Finding]:
    """Yield an error where a twin drive's second axis, kit, gearbox or motor differs from the first.

    Both sides are checked as one, so each machine needs two of the very same parts.
    """
    x_parts = system.axes["x"].chosen
    doubled_parts = (x_parts.axis, x_parts.kit, x_parts.gearbox, x_parts.motor)
    needed_per_machine = dict(system.part_counts)
    last_lines = {quoted.part: quoted for quoted in assembly.quoted_parts}
    machines = machine_count(system.part_counts, assembly)
    for part, needed in needed_per_machine.items():
        if part not in doubled_parts or assembly.quantities[part] >= machines * needed:
            continue
        if others := [other.code for other in assembly.parts_in(slot_of(part)) if other not in needed_per_machine]:
            yield last_lines[part].error("quantity", Message("quote.unlike_twins", others=others))


def _warn_of_unused_parts(system: Candidate, assembly: Assembly) -> list[Finding]:
    """Return a warning for each load-bearing part of the item that is not in the system, and so was not checked."""
    used_parts = {part for part, _ in system.part_counts}
    first_lines = {quoted.part: quoted for quoted in reversed(assembly.quoted_parts)}
    unused = [quoted for part, quoted in first_lines.items() if part not in used_parts and _is_load_bearing(quoted)]
    return [quoted.warning("layout", Message("quote.outside_system")) for quoted in unused]


def _is_load_bearing(quoted: QuotedPart) -> bool:
    """Tell whether a part is an axis, a drive part, or a plate that carries another axis."""
    if isinstance(quoted.part, Plate):
        return quoted.part.style != "cylinder"
    return quoted.slot in ("axis", *DRIVE_SLOTS)
