"""A reference search by nested loops over the whole catalogue, with which the real search is compared."""

import math
from dataclasses import replace
from itertools import product

from selector.catalog.model.axes import Axis
from selector.loads.parts import Parts
from selector.results.configurations import Configuration, make_solution
from selector.rulebook.evaluation import Evaluator
from selector.search.candidates import ConfiguredAxis
from selector.systems.machines import machine_for

# Lists of margins are padded to one length, so that a missing check compares as an infinite margin.
_MAX_MARGINS = 80


def ordered_axes(catalogue, duty, drives=("screw", "belt")):
    """Yield each axis of these drive types at the shortest stroke that serves, with and without shock absorbers."""
    for variant in catalogue.axes:
        if variant.drive in drives:
            stroke = max(math.ceil(duty.cycle.travel_mm), variant.min_stroke_mm)
            yield Axis(variant, stroke)
            if variant.shock_option == "offered":
                yield Axis(variant, stroke, True)


def slots_for(catalogue, duty, axis):
    """Return the catalogue's parts for each slot that this axis must fill, whether they fit it or not."""
    wanted = duty.application
    is_belt = axis.variant.drive == "belt"

    def of_kind(kind):
        return [part for part in catalogue.accessories if part.kind == kind]

    slots = {
        "kit": catalogue.kits,
        "gearbox": wanted.motor and is_belt and catalogue.gearboxes,
        "motor": wanted.motor and catalogue.motors,
        "mounting": not is_belt and catalogue.mountings,
        "holder": wanted.sensors and is_belt and of_kind("holder"),
        "magnet": wanted.sensors and is_belt and of_kind("magnet"),
        "nut": wanted.slot_nuts and of_kind("nut"),
        "ring": wanted.centring_rings and of_kind("ring"),
    }
    return {slot: parts for slot, parts in slots.items() if parts}


def _combinations(axis, slots, fits):
    """Return every combination of one part for each slot, leaving out only parts that do not fit the axis itself."""
    kept = {slot: [part for part in parts if fits(Parts(axis, **{slot: part}))] for slot, parts in slots.items()}
    return [Parts(axis, **dict(zip(kept, chosen, strict=True))) for chosen in product(*kept.values())]


def _make_fit_test(evaluator):
    """Return a function that tells whether parts pass all rules of fit that do not depend on the load."""

    def fits(parts):
        groups = (group for group in evaluator.groups_for(parts) if not group.depends_on_load)
        checks = (check for group in groups for check in evaluator.checks(group, parts))
        return not any(check.rule.kind == "fit" and check.status == "fail" for check in checks)

    return fits


def all_configurations(setup, job):
    """Return every configuration of a single axis that complies with the application."""
    duty = job.payload_duty
    evaluator = Evaluator(setup, duty)
    return [
        Configuration(candidate, job)
        for axis in ordered_axes(setup.catalogue, duty)
        for parts in _combinations(axis, slots_for(setup.catalogue, duty, axis), _make_fit_test(evaluator))
        if (candidate := ConfiguredAxis(evaluator, parts)).verdict.complies
    ]


def _carried_series(system, role, z_is_screw):
    """Return the series that the plate on the axis with this role may carry."""
    role_above = system.layout[system.layout.index(role) + 1]
    if role_above == "y" or z_is_screw:
        return ("5E",)
    return ("6E", "45N") if system.cylinder else ("5V",)


def _parts_for_role(catalogue, machine, system, role):
    """Return every combination of parts that fit each other, for the axis with this role in a system."""
    duty = system.duties[role]
    z_is_screw = system.stated().get("z", {}).get("series") == "5E"
    is_belt = role == "z" and not z_is_screw
    screw_orientation = "horizontal" if role == "x" else "side"
    fits = _make_fit_test(machine.evaluator(role, "vertical" if is_belt else screw_orientation))
    combinations = []
    for axis in ordered_axes(catalogue, duty, ["belt" if is_belt else "screw"]):
        slots = slots_for(catalogue, duty, axis)
        if role != "x":
            slots.pop("mounting", None)
        if role != system.layout[-1]:
            series = _carried_series(system, role, z_is_screw)
            slots["plate"] = [plate for plate in catalogue.plates if plate.carried_series in series]
        if role == "x" and system.gantry and not system.twin:
            slots["support"] = [Axis(variant, axis.stroke_mm) for variant in catalogue.axes if variant.drive == "none"]
        combinations += filter(fits, _combinations(axis, slots, fits))
    return combinations


def all_systems(setup, system):
    """Return every multi-axis system that complies with the application."""
    machine = machine_for(setup, system)
    roles = system.sized_roles
    stacks = [()]
    for role in roles:
        options = _parts_for_role(setup.catalogue, machine, system, role)
        stacks = [
            (*below, parts)
            for below in stacks
            for parts in options
            if not below or below[-1].plate.carried_size == parts.axis.variant.size
        ]
    candidates = (machine.assemble(dict(zip(roles, stack, strict=True))) for stack in stacks)
    return [make_solution(candidate) for candidate in candidates if candidate.verdict.complies]


def in_order(solutions, rank):
    """Sort solutions by a rank as the manual describes it, without using the engine's sort keys."""

    def key(solution):
        margins = [round(margin, 9) for margin in solution.margins] + [math.inf] * (
            _MAX_MARGINS - len(solution.margins)
        )
        by_margin = (solution.unverified, margins if rank == "fit" else [-margin for margin in margins])
        mass = round(solution.mass_kg, 7)
        needs_big_motor = any(
            check.doubtful and check.rule.id == "motor_class"
            for axis in solution.axes.values()
            for check in axis.checks
        )
        first = {"price": solution.price or 0, "mass": mass}.get(rank, 0)
        return rank == "price" and solution.price is None, needs_big_motor, first, by_margin, mass, solution.codes

    return sorted(solutions, key=key)


def cut_down(setup, *prefixes):
    """Return the setup with only the axes, kits, mountings and plates whose codes have one of these prefixes."""
    catalogue = setup.catalogue
    kept = {
        table: tuple(part for part in getattr(catalogue, table) if part.code.startswith(prefixes))
        for table in ("axes", "kits", "mountings", "plates")
    }
    return setup._replace(catalogue=replace(catalogue, **kept))
