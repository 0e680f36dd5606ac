"""Lists every configuration for 20 kg, 500 mm and 5000 km, with the catalogue loaded."""

from constraint import Problem

from selector.api import load_setup
from selector.loads.load_case import LoadCase, Placement
from selector.loads.parts import Parts
from selector.rulebook.checks import apply_rules
from selector.rulebook.evaluation import Evaluator
from selector.selection import Selection
from tests.benchmarks.timing import race, show
from tests.support import job_for
from tests.support.brute_force import ordered_axes

SLOTS = ("axis", "kit", "mounting")


def rules_in_play(setup, duty):
    rules = setup.rules.with_families(setup.catalogue)
    return [rule for rule in rules if set(rule.slots) <= set(SLOTS) and rule.is_relevant(duty, Placement())]


def holds(rules, parts, context):
    return all(check.status != "fail" for check in apply_rules(rules, LoadCase(parts, context)))


def ours(setup, job):
    return [configuration.chosen for configuration in Selection(setup, job, every=True).configurations]


def plain_python_constraint(setup, job):
    """Solve one model, in which the fits prune the search and each combination that fits is put to all rules."""
    duty = job.payload_duty
    catalogue, rules = setup.catalogue, rules_in_play(setup, duty)
    problem, context = Problem(), Evaluator(setup, duty).context
    problem.addVariable("axis", list(ordered_axes(catalogue, duty)))
    problem.addVariable("kit", catalogue.kits)
    problem.addVariable("mounting", catalogue.mountings)
    for slot in SLOTS[1:]:
        problem.addConstraint(
            lambda axis, part: part.series == axis.variant.series and axis.variant.size in part.sizes, ("axis", slot)
        )
    problem.addConstraint(
        lambda axis, kit, mounting: holds(rules, Parts(axis, kit, mounting=mounting), context),
        SLOTS,
    )
    return [Parts(**solution) for solution in problem.getSolutions()]


def run(_):
    setup, job = load_setup(), job_for({"mass": 20, "stroke": 500, "life": 5000})
    models = {"ours, ranked": ours, "plain python-constraint model": plain_python_constraint}
    answers = [model(setup, job) for model in models.values()]
    assert all(len(answer) == 248 and set(answer) == set(answers[0]) for answer in answers)
    contenders = {name: lambda model=model: model(setup, job) for name, model in models.items()}
    show(race(contenders, 31), "ours, ranked")
