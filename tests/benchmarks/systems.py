"""the top 10 of an XYZ gantry by price, with its exact total"""

from selector.api import import_catalogue, load_setup
from selector.catalog.store import open_store
from selector.results.selection import selection_for
from selector.search.ranking import Ranking
from selector.systems.machine import Machine, SystemCandidate
from selector.systems.upper_axes import UpperAxes, complying
from tests.benchmarks.timing import race, show
from tests.support import EXAMPLES, brute_force, example, job_for

LIGHT = {
    "layout": "xyz",
    "mass": 1,
    "life": 500,
    "x": {"stroke": 300, "support": True},
    "y": {"stroke": 200},
    "z": {"stroke": 100},
}


def ours(setup, job):
    selection = selection_for(setup, job, rank="price", brief=True)
    return selection.total, [each.codes for each in selection.configurations]


def enumerate_and_sort(setup, job):
    """Nested loops that work out each upper assembly once, and each of X's loads once for all its builds."""
    machine, ranking, everything = Machine(setup, job), Ranking("price"), []
    stages = UpperAxes(machine, from_stock=True)
    for family in stages.builds("x", "horizontal"):
        for upper in stages.carried_by("x", "horizontal", family[0]):
            for x in complying(machine.loaded("x", "horizontal", family[0], upper.stack), family):
                system = SystemCandidate(job, upper.axes | {"x": x})
                everything.append((ranking.key(system.score), system.codes, system.identity))
    everything.sort(key=lambda each: each[:2])
    best = {}
    for _, codes, identity in everything:
        best.setdefault(identity, codes)
    return len(everything), list(best.values())[:10]


def against_enumerating(setup, job, name):
    answers = {}
    contenders = {
        "ours": lambda: answers.update(ours=ours(setup, job)),
        "enumerate and sort": lambda: answers.update(all=enumerate_and_sort(setup, job)),
    }
    seconds = race(contenders, 1)  # the slow one takes too long to run twice
    assert answers["ours"] == answers["all"]
    print(f"  {name}: {answers['ours'][0]} systems")
    show(seconds, "ours")


def run(folder):
    database = str(folder / "motors.db")
    import_catalogue(open_store(database), [EXAMPLES / "motors.csv", EXAMPLES / "gearboxes.csv"])
    full, light = load_setup(prices=EXAMPLES / "prices.csv", database=database), job_for(LIGHT)
    small = brute_force.cut_down(full, "5ES065", "5ES080", "5VS050", "5VS065", "AM", "PM", "FR", "BG", "XY", "YZ")
    against_enumerating(small, light, "a light gantry, without 5E size 50 and 5V size 80")
    against_enumerating(small, job_for(LIGHT | {"slot_nuts": 4}), "the same with slot nuts on each axis")
    jobs = {
        "examples/xyz-gantry.toml": job_for(example("xyz-gantry")),
        "the light gantry": light,
        "the light gantry with motors": job_for(LIGHT | {"motor": "any", "max_inertia_ratio": 30}),
    }
    jobs["the light gantry with slot nuts"] = job_for(LIGHT | {"slot_nuts": 4})
    print("  the full catalogue:")
    contenders = {
        f"{name}, {ours(full, job)[0]} systems": lambda job=job: ours(full, job) for name, job in jobs.items()
    }
    show(race(contenders, 5), next(iter(contenders)))
