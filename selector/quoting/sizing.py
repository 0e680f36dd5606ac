"""Whether the axes of one item bear its application."""

from collections.abc import Iterator
from itertools import islice, permutations, product

from selector.application.duty import Duty
from selector.application.system import SystemDuty
from selector.catalog.codes import Axis, Orderable
from selector.loads.parts import DRIVE_SLOTS, Parts, slot_of
from selector.quoting.findings import Finding, Quoted
from selector.quoting.fitting import Assembly
from selector.results.selection import Solution
from selector.rulebook.evaluation import Evaluator, Setup
from selector.search.candidates import Configuration
from selector.search.domains import Domains, domains_for
from selector.search.notes import DUTY_UNKNOWN
from selector.search.solver import closest
from selector.systems.machine import Machine, System, uncounted_motors
from selector.text import listed

MAX_AXES_IN_A_SYSTEM = 6
_MOST_WAYS_TRIED = 300
_ACCESSORIES = {
    "motor": "motor",
    "plate": "plate for what it carries",
    "holder": "sensor holder",
    "magnet": "magnet kit",
    "nut": "slot nuts",
    "ring": "centring rings",
}

Sized = tuple[list[Solution], list[Finding]]


def _builds(assembly: Assembly, axis: Axis, wanted: Domains, evaluator: Evaluator) -> list[Parts]:
    """The axis with each quoted drive that fits it, and with the quoted accessories that the application asks for."""
    quoted = {slot: assembly.fitting(axis.variant, slot) for slot in wanted if slot not in (*DRIVE_SLOTS, "support")}
    drives = [parts._replace(axis=axis) for parts in assembly.drives(axis.variant)] or [Parts(axis)]
    return [closest(evaluator, parts, quoted, with_loads=False) for parts in drives]


def _findings(line: Quoted, configuration: Configuration, wanted: Domains, role: str = "") -> Iterator[Finding]:
    prefix = f"as {role.upper()}: " if role else ""
    objections = configuration.objections
    # What the parts alone decide has been reported with their fit.
    for check in (
        check
        for check in objections
        if check.rule.needs_duty or "carried" in check.rule.slots or "support" in check.rule.slots
    ):
        yield line.error(check.rule.id, f"{prefix}{check.name}: {check.message}")
    for point in configuration.open_points:
        if point.kind != DUTY_UNKNOWN and not any(check.rule.id == point.rule for check in objections):
            yield line.warning(point.rule, prefix + point.text.rstrip("."))
    if missing := [
        name for slot, name in _ACCESSORIES.items() if slot in wanted and not getattr(configuration.chosen, slot)
    ]:
        yield line.warning("accessories", f"{prefix}the application asks for what its item lacks: {listed(missing)}")


def _with_any_kit(line: Quoted, configuration: Configuration, wanted: Domains) -> Iterator[Finding]:
    """An axis quoted without its kit does not pass if no kit for it would."""
    evaluator = configuration.evaluator
    best = Configuration(evaluator, closest(evaluator, configuration.chosen, {"kit": wanted["kit"]}))
    for check in best.objections:
        if "kit" in check.rule.slots and check.rule.kind != "fit":
            yield line.error(check.rule.id, f"no kit will do; with {best.codes[1]}, {check.name}: {check.message}")


def size_axes(assembly: Assembly, duty: Duty, setup: Setup) -> Sized:
    evaluator = Evaluator(setup, duty)
    solutions: dict[Parts, Solution] = {}
    findings = []
    for line in assembly.axes:
        if line.axis.variant.drive == "none":
            if all(variant.drive == "none" for variant in assembly.variants):
                findings.append(line.error("drive", "version D is a support axis with no screw, and moves nothing"))
            wanted, configurations = {}, [Configuration(evaluator, Parts(line.axis), is_support=True)]
        else:
            wanted = domains_for(line.axis, duty, setup.catalogue)
            configurations = [
                Configuration(evaluator, parts) for parts in _builds(assembly, line.axis, wanted, evaluator)
            ]
        for configuration in configurations:
            solutions.setdefault(configuration.chosen, configuration)
            findings += _findings(line, configuration, wanted)
            if "kit" in wanted and not configuration.chosen.kit:
                findings += _with_any_kit(line, configuration, wanted)
    return list(solutions.values()), findings


def size_system(assembly: Assembly, system: SystemDuty, setup: Setup) -> Sized:
    """A quote does not say which axis is X, so the lines are read in the way that does best, and that way is shown."""
    machine, roles, first = Machine(setup, system), system.sized_roles, assembly.axes[0]
    lines = {each.axis: each for each in reversed(assembly.axes)}
    driven = [axis for axis in reversed(lines) if axis.variant.drive != "none"]
    if len(driven) > MAX_AXES_IN_A_SYSTEM:
        return [], [first.error("layout", "this item has too many axes for one system; give each system its own item")]
    # A code typed once, with no quantity, may stand for X and for Y.
    units = [
        axis
        for axis in driven
        for _ in range(2 if lines[axis].line.quantity is None else min(assembly.quantities[axis], 2))
    ]
    orders = [
        order
        for order in dict.fromkeys(permutations(units, len(roles)))
        if all(axis.variant in machine.variants(role) for role, axis in zip(roles, order, strict=True))
    ]
    if not orders:
        needed = listed(f"a Series {'5V' if role == 'z' else '5E'} axis for {role.upper()}" for role in roles)
        return [], [first.error("layout", f"the layout {system.layout} needs {needed}")]
    # Where there are enough axes, none is used twice.
    orders = [
        order for order in orders if all(order.count(axis) <= assembly.quantities[axis] for axis in order)
    ] or orders
    ways = [
        machine.assemble(dict(zip(roles, chosen, strict=True)))
        for order in orders
        for chosen in islice(
            product(*(_role_builds(assembly, machine, role, axis) for role, axis in zip(roles, order, strict=True))),
            _MOST_WAYS_TRIED,
        )
    ]
    if not ways:
        needed = "a version D axis, and " * system.gantry + "a plate or flange between each axis and the next"
        return [], [first.error("layout", f"the system cannot be put together: it needs {needed}")]
    best = min(ways, key=lambda way: _faults(way, assembly))
    findings: list[Finding] = []
    for role, each in best.axes.items():
        wanted = machine.domains(role, each.duty.orientation, each.chosen.axis)
        findings += _findings(lines[each.chosen.axis], each, wanted, role)
        if not each.chosen.kit:
            findings += _with_any_kit(lines[each.chosen.axis], each, wanted)
    findings += [
        first.warning("motor_mass", note.rstrip(".")) for note in best.uncounted if note not in uncounted_motors(system)
    ]
    by_part = {each.part: each for each in assembly.lines}
    for part, needed_count in _shortages(best, assembly).items():
        findings.append(by_part[part].warning("quantity", f"the system needs {needed_count} of these"))
    used = {part for part, _ in best.needs}
    findings += [
        line.warning("layout", "is not part of the system: fit checked, load not checked")
        for axis, line in lines.items()
        if axis not in used
    ]
    return [best], findings


def _role_builds(assembly: Assembly, machine: Machine, role: str, axis: Axis) -> list[Parts]:
    posture = "vertical" if role == "z" else "horizontal"
    wanted = machine.domains(role, posture, axis)
    plates, supports = [None], [None]
    if "plate" in wanted:
        kinds = {plate.carried_series for plate in wanted["plate"]}
        plates = [plate for plate in assembly.fitting(axis.variant, "plate") if plate.carried_series in kinds]
        if role == machine.system.layout[-1]:  # an accessory, which the load does not depend on
            plates = plates or [None]
    if "support" in wanted:
        supports = [each for each in assembly.in_slot("axis") if each.variant.drive == "none"]
    builds = _builds(assembly, axis, wanted, machine.evaluator(role, posture))
    return [parts._replace(plate=plate, support=support) for parts, plate, support in product(builds, plates, supports)]


def _shortages(system: System, assembly: Assembly) -> dict[Orderable, int]:
    counted = (need for need in system.needs if slot_of(need[0]) in ("axis", "plate", *DRIVE_SLOTS))
    return {part: quantity for part, quantity in counted if quantity > assembly.quantities[part]}


def _faults(system: System, assembly: Assembly) -> tuple[int, int, int, int]:
    objections = [check for each in system.axes.values() for check in each.objections]
    misfits = sum(check.rule.kind == "fit" for check in objections)
    too_short = sum(check.rule.id == "stroke" for check in objections)
    return misfits, too_short, len(_shortages(system, assembly)), len(objections)
