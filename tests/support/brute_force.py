"""Plain loops over the whole catalogue, to hold the solver and the search over systems against."""

import math
from dataclasses import replace
from itertools import product

from selector.catalog.model.axes import Axis
from selector.loads.parts import Parts
from selector.results.configurations import Configuration, make_solution
from selector.rulebook.evaluation import Evaluator
from selector.search.candidates import ConfiguredAxis
from selector.systems.machines import machine_for


def ordered_axes(catalogue, duty, drives=("screw", "belt")):
    for variant in catalogue.axes:
        if variant.drive in drives:
            stroke = max(math.ceil(duty.cycle.travel_mm), variant.min_stroke_mm)
            yield Axis(variant, stroke)
            if variant.shock_option == "offered":
                yield Axis(variant, stroke, True)


def slots_for(catalogue, duty, axis):
    wanted, is_belt = duty.application, axis.variant.drive == "belt"

    def of_kind(kind):
        return [each for each in catalogue.accessories if each.kind == kind]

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
    """Leaves out early only what does not even fit the axis by itself."""
    kept = {slot: [part for part in parts if fits(Parts(axis, **{slot: part}))] for slot, parts in slots.items()}
    return [Parts(axis, **dict(zip(kept, chosen, strict=True))) for chosen in product(*kept.values())]


def _fits(evaluator):
    def fits(parts):
        groups = (group for group in evaluator.groups_for(parts) if not group.depends_on_load)
        checks = (check for group in groups for check in evaluator.checks(group, parts))
        return not any(check.rule.kind == "fit" and check.status == "fail" for check in checks)

    return fits


def all_configurations(setup, job):
    duty = job.payload_duty
    evaluator = Evaluator(setup, duty)
    return [
        Configuration(candidate, job)
        for axis in ordered_axes(setup.catalogue, duty)
        for parts in _combinations(axis, slots_for(setup.catalogue, duty, axis), _fits(evaluator))
        if (candidate := ConfiguredAxis(evaluator, parts)).verdict.complies
    ]


def all_systems(setup, system):
    machine, catalogue, roles = machine_for(setup, system), setup.catalogue, system.sized_roles
    options, z_is_screw = [], system.stated().get("z", {}).get("series") == "5E"
    for role in roles:
        duty, builds = system.duties[role], []
        is_belt = role == "z" and not z_is_screw
        fits = _fits(machine.evaluator(role, "vertical" if is_belt else "side" if role != "x" else "horizontal"))
        for axis in ordered_axes(catalogue, duty, ["belt" if is_belt else "screw"]):
            slots = slots_for(catalogue, duty, axis)
            if role != "x":
                slots.pop("mounting", None)
            if role != system.layout[-1]:
                above = system.layout[system.layout.index(role) + 1]
                series = ("5E",) if above == "y" or z_is_screw else ("6E", "45N") if system.cylinder else ("5V",)
                slots["plate"] = [plate for plate in catalogue.plates if plate.carried_series in series]
            if role == "x" and system.gantry and not system.twin:
                slots["support"] = [Axis(each, axis.stroke_mm) for each in catalogue.axes if each.drive == "none"]
            builds += filter(fits, _combinations(axis, slots, fits))
        options.append(builds)
    stacks = [()]
    for builds in options:
        stacks = [
            (*below, parts)
            for below in stacks
            for parts in builds
            if not below or below[-1].plate.carried_size == parts.axis.variant.size
        ]
    built = (machine.assemble(dict(zip(roles, chosen, strict=True))) for chosen in stacks)
    return [make_solution(each) for each in built if each.verdict.complies]


def in_order(solutions, rank):
    """The ranking as the manual words it, written without the engine's keys."""

    def key(solution):
        margins = [round(each, 9) for each in solution.margins] + [math.inf] * (80 - len(solution.margins))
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


def cut_down(setup, *beginnings):
    """The catalogue with only those axes, kits, mountings and plates whose codes begin so."""
    catalogue = setup.catalogue
    kept = {
        table: tuple(part for part in getattr(catalogue, table) if part.code.startswith(beginnings))
        for table in ("axes", "kits", "mountings", "plates")
    }
    return setup._replace(catalogue=replace(catalogue, **kept))
