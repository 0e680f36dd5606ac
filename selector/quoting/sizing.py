"""Whether the axes of one item bear its application."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, permutations, product

from selector.application.job import Job
from selector.catalog.model.axes import Axis
from selector.catalog.model.records import Plate
from selector.i18n.messages import Message
from selector.loads.parts import DRIVE_SLOTS, Parts, slot_of
from selector.quoting.findings import Finding, Quoted
from selector.quoting.fitting import Assembly
from selector.quoting.shortages import machine_count
from selector.results.assumptions import roles_without_motor_mass
from selector.results.configurations import Configuration, Solution, make_solution
from selector.results.open_points import OpenPoint
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.candidates import Candidate, ConfiguredAxis
from selector.search.closest import complete_with_fewest_faults
from selector.search.domains import Domains, domains_for
from selector.search.machine import Machine
from selector.systems.machines import machine_for

MAX_AXES_IN_A_SYSTEM = 6
_MOST_WAYS_TRIED = 300
_ACCESSORIES = ("motor", "plate", "holder", "magnet", "nut", "ring")

Sized = tuple[list[Solution], list[Finding]]


def _builds(assembly: Assembly, axis: Axis, wanted: Domains, evaluator: Evaluator) -> list[Parts]:
    """The axis with each quoted drive that fits it, and with the quoted accessories that the application asks for."""
    quoted = {slot: assembly.fitting(axis.variant, slot) for slot in wanted if slot not in (*DRIVE_SLOTS, "support")}
    drives = [parts._replace(axis=axis) for parts in assembly.drives(axis.variant)] or [Parts(axis)]
    return [complete_with_fewest_faults(evaluator, parts, quoted, with_loads=False) for parts in drives]


def _findings(
    line: Quoted, candidate: ConfiguredAxis, points: list[OpenPoint], wanted: Domains, role: str = ""
) -> Iterator[Finding]:
    def placed(message: Message) -> Message:
        return Message("word.as_axis", role=role, about=message) if role else message

    objections = candidate.objections
    for check in objections:
        # What the parts alone decide has been reported with their fit.
        if check.rule.needs_duty or "carried" in check.rule.slots or "support" in check.rule.slots:
            yield line.error(check.rule.id, placed(check.reason))
    told = {check.rule.id for check in candidate.checks if check.rule.kind == "fit"} | {c.rule.id for c in objections}
    for point in points:
        if point.is_a_warning and point.rule not in told:
            yield line.warning(point.rule, placed(point.message))
    if missing := [slot for slot in _ACCESSORIES if slot in wanted and not getattr(candidate.chosen, slot)]:
        yield line.warning("accessories", placed(Message("quote.lacks", parts=[Message(f"slot.{s}") for s in missing])))
    if "kit" in wanted and not candidate.chosen.kit:
        yield from _with_any_kit(line, candidate, wanted)


def _with_any_kit(line: Quoted, candidate: ConfiguredAxis, wanted: Domains) -> Iterator[Finding]:
    """An axis quoted without its kit does not pass if no kit for it would."""
    evaluator = candidate.evaluator
    best = ConfiguredAxis(evaluator, complete_with_fewest_faults(evaluator, candidate.chosen, {"kit": wanted["kit"]}))
    for check in best.objections:
        if best.chosen.kit and "kit" in (*check.rule.slots, *check.rule.optional_slots) and check.rule.kind != "fit":
            yield line.error(
                check.rule.id, Message("quote.no_kit_will_do", kit=best.chosen.kit.code, about=check.reason)
            )


def size_axes(assembly: Assembly, job: Job, setup: Setup) -> Sized:
    duty = job.payload_duty
    evaluator = Evaluator(setup, duty)
    solutions: dict[Parts, Solution] = {}
    findings = []
    for line in assembly.axes:
        if line.axis.variant.drive == "none":
            if all(variant.drive == "none" for variant in assembly.variants):
                findings.append(line.error("drive", Message("quote.support_alone")))
            wanted, tried = {}, [ConfiguredAxis(evaluator, Parts(line.axis), is_support=True)]
        else:
            wanted = domains_for(line.axis, duty, setup.catalogue)
            tried = [ConfiguredAxis(evaluator, parts) for parts in _builds(assembly, line.axis, wanted, evaluator)]
        for candidate in tried:
            solution = solutions.setdefault(candidate.chosen, Configuration(candidate, job))
            findings += _findings(line, candidate, solution.open_points, wanted)
    return list(solutions.values()), findings


def size_system(assembly: Assembly, system: Job, setup: Setup) -> Sized:
    """A quote does not say which axis is X, so the lines are read in the way that does best, and that way is shown."""
    machine, roles, first = machine_for(setup, system), system.sized_roles, assembly.axes[0]
    lines = {each.axis: each for each in reversed(assembly.axes)}
    driven = [lines[axis] for axis in reversed(lines) if axis.variant.drive != "none"]
    if len(driven) > MAX_AXES_IN_A_SYSTEM:
        return [], [first.error("layout", Message("quote.too_many_axes"))]
    if not (orders := _orders(assembly, machine, driven)):
        needed = [Message("quote.axis_for", families=_families_for(machine, role), role=role) for role in roles]
        return [], [first.error("layout", Message("quote.layout_needs", layout=system.layout, axes=needed))]
    if not (ways := [way for order in orders for way in _ways(assembly, machine, order)]):
        return [], [first.error("layout", Message("quote.needs_support" if system.gantry else "quote.needs_plates"))]
    best = min(ways, key=lambda way: _faults(way, assembly))
    solution = make_solution(best)
    findings: list[Finding] = []
    for role, each in best.axes.items():
        wanted = machine.domains(role, each.evaluator.placement.posture, each.chosen.axis)
        findings += _findings(lines[each.chosen.axis], each, solution.axes[role].open_points, wanted, role)
    if (uncounted := roles_without_motor_mass(system, best.axes)) and uncounted != roles_without_motor_mass(system):
        findings.append(first.warning("motor_mass", Message("quote.uncounted_motors", roles=uncounted)))
    if system.twin:
        findings += _unlike_twins(best, assembly)
    used = dict(best.part_counts)
    unused = {line.part: line for line in reversed(assembly.lines) if line.part not in used and _bears_load(line)}
    return [solution], findings + [line.warning("layout", Message("quote.outside_system")) for line in unused.values()]


def _bears_load(line: Quoted) -> bool:
    if isinstance(line.part, Plate):
        return line.part.style != "cylinder"
    return line.slot in ("axis", *DRIVE_SLOTS)


def _families_for(machine: Machine, role: str) -> list[str]:
    return list(dict.fromkeys(each.family.title for each in machine.variants(role)))


def _orders(assembly: Assembly, machine: Machine, driven: list[Quoted]) -> list[tuple[Axis, ...]]:
    """The ways to give each role one of the axes. Where there are enough of them, none is used twice."""
    roles, units = machine.job.sized_roles, []
    for each in driven:  # a code typed once, with no quantity, may stand for several of the axes
        units += [each.axis] * (3 if each.line.quantity is None else min(assembly.quantities[each.axis], 3))
    orders = [
        order
        for order in dict.fromkeys(permutations(units, len(roles)))
        if all(axis.variant in machine.variants(role) for role, axis in zip(roles, order, strict=True))
    ]
    in_stock = [order for order in orders if all(order.count(axis) <= assembly.quantities[axis] for axis in order)]

    def uses_every_axis(order: tuple[Axis, ...]) -> bool:
        per_machine = Counter((*order, order[0]) if machine.job.twin else order)
        machines = assembly.quantities[order[0]] // per_machine[order[0]]
        return all(assembly.quantities[line.axis] == machines * per_machine[line.axis] for line in driven)

    # Two X and two Y axes are two machines, and not one that is built from both X axes.
    return list(filter(uses_every_axis, in_stock)) or in_stock or orders


def _ways(assembly: Assembly, machine: Machine, order: tuple[Axis, ...]) -> Iterator[Candidate]:
    roles = machine.job.sized_roles
    builds = (_role_builds(assembly, machine, role, axis) for role, axis in zip(roles, order, strict=True))
    for chosen in islice(product(*builds), _MOST_WAYS_TRIED):
        yield machine.assemble(dict(zip(roles, chosen, strict=True)))


def _unlike_twins(system: Candidate, assembly: Assembly) -> Iterator[Finding]:
    """Both sides are checked as one, so each machine needs two of the very same axis and drive."""
    x, needs = system.axes["x"].chosen, dict(system.part_counts)
    lines, quantities = {each.part: each for each in assembly.lines}, assembly.quantities
    machines = machine_count(system.part_counts, assembly)
    for part in (each for each in needs if each in (x.axis, x.kit, x.gearbox, x.motor)):
        others = [each.code for each in assembly.in_slot(slot_of(part)) if each not in needs]
        if others and quantities[part] < machines * needs[part]:
            yield lines[part].error("quantity", Message("quote.unlike_twins", others=others))


def looks_like_twins(assembly: Assembly, system: Job) -> bool:
    """Whether there is one more driven axis, and one more plate, for each machine than a single X would need."""
    quantities, plates = assembly.quantities, assembly.in_slot("plate")
    driven = sum(quantities[each] for each in assembly.in_slot("axis") if each.variant.drive != "none")
    machines, spare = divmod(driven, len(system.sized_roles) + 1)
    has_doubled_plate = any(quantities[each] == 2 * machines for each in plates if not each.holds_upright)
    has_further_plate = sum(quantities[each] for each in plates) == machines * len(system.layout)
    is_one_more = machines > 0 and not spare and (has_doubled_plate or has_further_plate)
    return "y" in system.layout and not system.gantry and is_one_more


def _role_builds(assembly: Assembly, machine: Machine, role: str, axis: Axis) -> list[Parts]:
    posture = next(each for each in machine.postures(role) if axis.variant in machine.variants(role, each))
    wanted = machine.domains(role, posture, axis)
    plates, supports = [None], [None]
    if "plate" in wanted:
        kinds = {plate.carried_series for plate in wanted["plate"]}
        plates = [plate for plate in assembly.fitting(axis.variant, "plate") if plate.carried_series in kinds]
        if role == machine.job.layout[-1]:  # an accessory, which the load does not depend on
            plates = plates or [None]
    if "support" in wanted:
        supports = [each for each in assembly.in_slot("axis") if each.variant.drive == "none"]
    builds = _builds(assembly, axis, wanted, machine.evaluator(role, posture))
    return [parts._replace(plate=plate, support=support) for parts, plate, support in product(builds, plates, supports)]


def _kinds_short(system: Candidate, assembly: Assembly) -> int:
    """Count the parts that this reading of the item has too few of."""
    machines = machine_count(system.part_counts, assembly)
    counted = (need for need in system.part_counts if slot_of(need[0]) in ("axis", "plate", *DRIVE_SLOTS))
    return sum(machines * quantity > assembly.quantities[part] for part, quantity in counted)


def _faults(system: Candidate, assembly: Assembly) -> tuple[int, int, int, int]:
    objections = [check for each in system.axes.values() for check in each.objections]
    misfits = sum(check.rule.kind == "fit" for check in objections)
    too_short = sum(check.rule.id == "stroke" for check in objections)
    return misfits, too_short, _kinds_short(system, assembly), len(objections)
