"""Sends every key of an application through the summary, the report, JSON, the form, the relaxations and a system.

A key that takes a number, or one of a few words, is tested without any change here. Any other needs a row in SAMPLES.
"""

import html
import json
import re

import pytest
from fastapi.testclient import TestClient

from selector.advice.requirements import requirements_of
from selector.application.axis_key import Relax, Scope
from selector.application.keys import Application
from selector.application.reading import apply_changes, change_job
from selector.errors import InputError
from selector.loads import point_loads
from selector.rendering.application_summary import job_facts
from selector.rendering.reports import Reporter
from selector.web.server import create_app
from selector.web.settings import Settings
from tests.support import job_for, select

KEYS = Application.axis_keys()
BASE = {"mass": 10, "stroke": 300, "orientation": "vertical"}
IN_YEARS = {"life": "2 years", "hours_per_day": 8}
PRESSING = {"force": 100}
GEARBOX = "MPE 080 1 3 STD 50C1 CD 14 KE"
REDUCED = {"reduction": 3}

# Each row has a key's value, and the other keys that it needs to make a difference.
SAMPLES = {
    "stroke": (400, {}),
    "life": (5000, {}),
    "speed": (0.2, {}),
    "ramp_time": (0.2, {}),
    "move_time": (4, {}),
    "settling_time": (0.2, {"move_time": 4}),
    "cycle_time": (20, {}),
    "hours_per_day": (16, IN_YEARS),
    "days_per_year": (200, IN_YEARS),
    "days_per_week": (5, IN_YEARS),
    "cycles_per_day": (500, IN_YEARS),
    "moves": ("200 mm; 100 mm; -300 mm", {}),
    "orientation": ("side", {}),
    "incline": (30, {"orientation": None}),
    "offset_x": (20, {"orientation": "horizontal"}),
    "force_offset_x": (20, PRESSING),
    "force_offset_y": (20, PRESSING),
    "force_offset_z": (20, PRESSING),
    "hold": (True, PRESSING | {"dwell": 2}),
    "bodies": ("2 kg", {}),
    "forces": ("fx = 50 N", {}),
    "friction": (0.1, {"orientation": "horizontal"}),
    "no_load_torque": (0.3, {}),
    "support_span": (200, {"orientation": "horizontal"}),
    "temperature": (30, {}),
    "protection": ("IP20", {}),
    "repeatability": (0.1, {}),
    "max_length": (900, {}),
    "series": ("screw", {}),
    "maker": ("Camozzi", {}),
    "size": (65, {}),
    "lead": (10, {}),
    "motor_flange": ("0400", {}),
    "mounting": ("BGS-5E-M6", {}),
    "carries": ("6E 32", {}),
    "motor": ("any", {}),
    "gearbox": (GEARBOX, {"motor": "any"}),
    "max_inertia_ratio": (20, {"motor": "any"}),
    "reduction_efficiency": (0.8, REDUCED),
    "reduction_inertia": (20, REDUCED),
    "min_margin": (400, {}),
    "own_mass": (False, {}),
    "waive": ("buckling", {}),
    "name": ("Sample name", {}),
    "customer": ("Sample customer", {}),
    "reference": ("Sample reference", {}),
}
SHOWN_IN_THE_TITLE = {"name", "customer", "reference"}
# These change no figure of a single axis. All bundled axes have one maker, and a force acts anywhere along its line.
WITHOUT_EFFECT = {*SHOWN_IN_THE_TITLE, "motor_mass", "maker", "force_offset_x"}

# The table that each scope is stated in, and the axes of a gantry that must then have the key.
PLACES = {
    Scope.SHARED: ("", "xyz"),
    Scope.MACHINE: ("", "xyz"),
    Scope.PAYLOAD: ("", "z"),
    Scope.PAYLOAD_OR_AXIS: ("y", "y"),
    Scope.AXIS: ("x", "x"),
    Scope.X_AXIS: ("x", "x"),
    Scope.Z_AXIS: ("z", "z"),
    Scope.LAST_AXIS: ("z", "z"),
    Scope.LAYOUT_OR_X: ("x", "x"),
}
GANTRY = {"layout": "xyz", "mass": 1, "x": {"stroke": 300, "support": True}, "y": {"stroke": 300}, "z": {"stroke": 100}}
NEEDED_IN_A_GANTRY = {
    "orientation": {"layout": "xy", "z": None},
    "carries": {"z.mass": 1},
    "min_frequency": {"x.support_span": 200},  # without a span, X cannot swing
}

every_key = pytest.mark.parametrize("name", KEYS)


def sample(name):
    """Return a value for this key, and the other keys that it needs."""
    choices = KEYS[name].choices
    return SAMPLES.get(name, (choices[0] if choices else 2, {}))


def without_and_with(name):
    """Return the keys of two applications that differ only in this key."""
    value, needed = sample(name)
    without = apply_changes(BASE, needed)
    return without, apply_changes(without, {name: value})


def visible_text(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page.decode())).split())


@pytest.fixture(scope="module")
def empty_form():
    with TestClient(create_app(Settings()), base_url="http://127.0.0.1") as client:
        return client.get("/").text + client.get("/?layout=xyz").text


@every_key
def test_the_summary_and_the_report_show_it(setup, name):
    without, keys = without_and_with(name)
    selection = select(setup, keys, top=1)
    report = visible_text(Reporter().selection(selection, selection.choose(), "html"))
    if name in SHOWN_IN_THE_TITLE:
        assert keys[name] in report
        return
    new_facts = set(job_facts(selection.job)) - set(job_facts(job_for(without)))
    assert new_facts
    assert [label for label, _ in new_facts if label not in report] == []


@every_key
def test_json_has_it_and_it_changes_a_figure(setup, name):
    without, keys = without_and_with(name)
    before, after = (select(setup, stated, brief=True).to_dict() for stated in (without, keys))
    after = json.loads(json.dumps(after))
    assert name in after["application"]
    assert job_for(after["application"]).application == job_for(keys).application
    has_effect = (after["total"], after["configurations"]) != (before["total"], before["configurations"])
    assert has_effect == (name not in WITHOUT_EFFECT)


@every_key
def test_the_form_has_a_field_for_it(empty_form, name):
    assert f'name="{name}"' in empty_form


@every_key
def test_the_relaxations_change_it_as_declared(name):
    job = job_for(without_and_with(name)[1])
    changes = [requirement.changes_at(0.5) for requirement in requirements_of(job, needs_upright=True)]
    relaxed = [change_job(job, change) for change in changes if name in change]
    is_changed = any(other.stated().get(name) != job.stated()[name] for other in relaxed)
    assert is_changed == (KEYS[name].relax is not Relax.NEVER)


@every_key
def test_a_system_puts_it_on_the_declared_axes(setup, name):
    value, needed = sample(name)
    if KEYS[name].scope not in PLACES:
        with pytest.raises(InputError) as refusal:
            job_for(GANTRY | {name: value})
        assert refusal.value.problems[0].field == name
        return
    changes = {}
    for key, stated in (needed | {name: value}).items():
        table, _ = PLACES[KEYS[key].scope]
        changes[f"{table}.{key}" if table else key] = stated
    changes |= NEEDED_IN_A_GANTRY.get(name, {})
    selection = select(setup, apply_changes(GANTRY, changes), rank="mass", top=1, brief=True, count=False)
    expected = getattr(job_for(without_and_with(name)[1]).application, name)
    roles = "".join(role for role, duty in selection.job.duties.items() if getattr(duty.application, name) == expected)
    assert roles == PLACES[KEYS[name].scope][1]
    assert json.loads(json.dumps(selection.to_dict()))["application"] == selection.application


def test_the_report_explains_the_symbol_of_every_kind_of_load(setup):
    kinds = [kind for kind in vars(point_loads).values() if isinstance(kind, point_loads.LoadKind)]
    in_standard_legend = {"load.process_force", "load.body", "load.force", "load.carriage"}
    symbols = [kind.symbol for kind in kinds if kind.symbol]
    assert len(set(symbols)) == len(symbols)
    assert {kind.label for kind in kinds if kind.symbol and not kind.legend} == in_standard_legend
    selection = select(setup, BASE | {"counterweight": 2}, top=1)
    assert "mc is the counterweight." in visible_text(Reporter().selection(selection, selection.choose(), "html"))


@pytest.mark.parametrize("name", [name for name, key in KEYS.items() if key.applies_to_cylinder and name != "carries"])
def test_the_summary_shows_it_for_a_cylinder(name):
    value, _ = sample(name)
    cylinder = apply_changes(GANTRY, {"z.carries": "6E 32", "z.mass": 1})
    assert job_facts(job_for(apply_changes(cylinder, {f"z.{name}": value}))) != job_facts(job_for(cylinder))
