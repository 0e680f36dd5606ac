"""Tests of doubtful checks, and of their effect on the ranking and the recommendation."""

import csv
import io

import pytest
from pytest import approx

from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import open_store
from tests.support import EXAMPLES, check, example, judged, run, select

AXIS = "5ES065BS10P0750AS1"


def doubts(configuration):
    """Return the ids of the rules whose checks are doubtful."""
    return {result.rule.id for result in configuration.checks if result.doubtful}


def test_the_doubts_of_the_lift(setup):
    servo, stepper = (judged(setup, f"{AXIS}, AM-5E-65-{flange}", example("lift")) for flange in ("0400", "0024"))
    assert (doubts(servo), doubts(stepper) - doubts(servo)) == ({"critical_speed", "buckling"}, {"motor_class"})
    assert (servo.margin, stepper.margin) == approx((0.0342, 0.0342), rel=2e-3)
    critical_speed = check(servo, "critical_speed")
    buckling = check(servo, "buckling")
    assert (critical_speed.to_dict()["status"], critical_speed.to_dict()["doubtful"]) == ("pass", True)
    assert buckling.cautious[1] == approx(buckling.capacity * 3.8 / 20)
    assert [select(setup._replace(strict=strict), example("lift")).total for strict in (False, True)] == [62, 10]


def test_a_waiver_or_a_curve_ends_a_doubt(setup, sqlite, write):
    codes = f"{AXIS}, AM-5E-65-0400"
    assert doubts(judged(setup, codes, example("lift", waive="buckling"))) == {"critical_speed"}
    rows = "".join(f"5ES065BS10P****AS1,buckling,{stroke},1500,datasheet\n" for stroke in (50, 1200))
    import_catalogue(open_store(sqlite), [write("curves.csv", "part,curve,x,y,source\n" + rows)])
    assert doubts(judged(load_setup(database=sqlite), codes, example("lift"))) == {"critical_speed"}


@pytest.mark.parametrize(
    ("kit", "speed", "gives"),
    [
        ("AM-5E-65-0024", 0.3, 0.8 * (0.8 - 0.2 * 270 / 470)),  # a stepper is held to 80 % of its curve
        ("AM-5E-65-0024", 0.7, 0),
        ("AM-5E-65-0400", 0.7, 1.3 * 3000 / 4200),
    ],
)
def test_what_the_usual_motor_gives(setup, kit, speed, gives):
    keys = {"mass": 70, "orientation": "vertical", "stroke": 300, "speed": speed, "acceleration": 4}
    found = check(judged(setup, f"5ES065BS10P0300AS1, {kit}", keys), "motor_class")
    assert (found.cautious[1], found.margin, found.doubtful) == (approx(gives), None, True)


@pytest.mark.parametrize("rank", ["margin", "fit", "price", "mass"])
def test_a_doubtful_motor_class_comes_last_under_every_ranking(priced, rank):
    found = select(priced, example("lift"), rank=rank, every=True).configurations
    flags = ["motor_class" in doubts(option) for option in found]
    assert (flags[0], flags[-1], flags) == (False, True, sorted(flags))


@pytest.mark.parametrize("name", ["lift", "picker", "press-cycle"])
def test_the_recommended_one_is_the_cheapest_or_lightest_with_a_reserve_and_no_doubt(setup, priced, name):
    for used_setup, cost in ((priced, lambda found: found.price), (setup, lambda found: found.mass_kg)):
        selection = select(used_setup, example(name), every=True)
        certain = [found for found in selection.configurations if not found.unverified and not doubts(found)]
        with_reserve = [found for found in certain if found.margin >= 0.2]
        codes = selection.to_dict()["summary"]["recommended"]["codes"]
        [chosen] = [found for found in certain if list(found.codes) == codes]
        if with_reserve:
            assert cost(chosen) == min(map(cost, with_reserve))
        else:
            assert chosen.margin == max(found.margin for found in certain)


def test_without_a_reserve_the_most_margin_is_recommended_and_with_doubts_nothing(setup):
    tight = select(setup, example("lift", series="5V", size=65, mass=66)).to_dict()
    assert 0 < tight["configurations"][0]["margin"] < 0.2
    assert tight["summary"]["recommended"]["axis"] == tight["configurations"][0]["axis"]
    none = select(setup, example("lift", series="5E", size=65)).to_dict()
    assert (none["summary"].get("recommended"), "buckling" in none["recommendation"]) == (None, True)


def test_doubts_and_a_speed_not_reached_are_in_the_rows_of_a_batch(write):
    table = "name,mass,stroke,speed,acceleration,orientation,size\nA,50,750,0.3,1,vertical,65\nB,2,20,0.5,1,floor,50\n"
    ran = run(
        "select", write("jobs.csv", table), "--format", "csv", "--prices", EXAMPLES / "prices.csv", "--rank", "price"
    )
    first, second = (" ".join(row.values()) for row in csv.DictReader(io.StringIO(ran.out)))
    assert "doubtful" in first
    assert "not reached" in second
