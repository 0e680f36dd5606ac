"""Tests that values printed in any language can be typed back in, and that an error message is in one language."""

import re

import pytest
from pytest import approx

from selector import InputError
from selector.application import entries
from selector.application.keys import Application
from selector.application.parsing import units
from selector.application.parsing.quantity_parser import split_number_and_unit
from selector.application.system import SystemKeys, XKeys, ZKeys
from selector.i18n.languages import LANGUAGES, translated, use_reader
from selector.i18n.messages import Message
from selector.i18n.text import IMPERIAL, figure, join_words
from tests.support import job_for

MODELS = (Application, SystemKeys, XKeys, ZKeys, entries.Move, entries.Body, entries.Force, entries.Waypoint)
KEYS = [(name, key) for model in MODELS for name, key in model.declared().items()]
BASE_KEYS = {"mass": 2, "stroke": 300}


@pytest.fixture(params=LANGUAGES)
def _in_each_language(request):
    """Run the test once for every language, with messages worded for a person who reads it."""
    with use_reader(request.param, is_person=True):
        yield


in_each_language = pytest.mark.usefixtures("_in_each_language")


@in_each_language
@pytest.mark.parametrize("system", ["metric", "imperial"])
def test_a_printed_figure_reads_back(system):
    with use_reader(units=system):
        for name, key in KEYS:
            if key.unit:
                amount = min(25, key.measure.maximum) if key.measure else 25
                parsed = key.plain(key.parse(figure(amount, key.unit)))
                # Imperial figures are printed to three digits.
                assert float(str(parsed).split()[0]) == approx(amount, rel=0.005), name
        for unit in ("h", "cycles", "years"):
            assert Application.read({"life": figure(21, unit)}).life == (21, unit)
        assert Application.read({"temperature": join_words(["-5", figure(40, "°C")], "to")}).temperature == (-5, 40)


@in_each_language
def test_the_units_that_a_refusal_suggests_are_known():
    kinds = [kind for kind in vars(units).values() if isinstance(kind, units.QuantityKind) and kind.unit]
    # An angle may be a slope in percent, and a temperature may be in °F, though their own tables lack those units.
    extra_units = {"°": ["%"], "°C": ["°f"]}
    for kind in kinds:
        known = {*kind.factors, *extra_units.get(kind.unit, ())}
        if kind is units.LIFE:
            known |= {unit for life in units.LIFE_KINDS for unit in life.factors}
        # The examples are separated by commas, and by "or" in one of the languages.
        for unit in re.split(r", | (?:or|oder|o|u|ou|или) ", translated(kind.examples)):
            assert split_number_and_unit(f"5 {unit}").unit in known, unit


@in_each_language
def test_a_printed_choice_reads_back():
    boolean_message_ids = {"true": "word.yes", "false": "word.no"}
    for name, key in KEYS:
        for choice in key.choices:
            shown = Message(boolean_message_ids[choice]) if choice in boolean_message_ids else translated(choice)
            assert key.parse(shown) == key.parse(choice), name
    assert Application.read({"orientation": Message("job.on_side")}).orientation == "side"
    for drive, series in (("screw", "5E"), ("ball screw", "5E"), ("belt", "5V")):
        assert job_for(BASE_KEYS | {"series": translated(drive)}).application.series == (series,)
    assert Application.read({"size": join_words([50, 65, 80], "or")}).size == (50, 65, 80)


@in_each_language
def test_a_printed_default_reads_back():
    for name, key in KEYS:
        if key.default not in ("", "required"):
            assert key.parse(translated(key.default)) == key.parse(key.default), name
        if key.default == "none":
            assert key.parse(translated("none")) is None, name
    defaults = {"bodies": "none", "reduction": "none", "no_load_torque": "estimated", "acceleration": "1 or more"}
    job = job_for(BASE_KEYS | {name: translated(word) for name, word in defaults.items()})
    assert job.application == job_for(BASE_KEYS).application


@in_each_language
def test_a_printed_example_reads_back():
    for name in ("moves", "bodies", "forces"):
        key = Application.declared()[name]
        example = translated(key.help).partition(":")[2]
        assert len(key.parse(example)) == example.count(";") + 1
    quoted_examples = {
        "temperature": Message("value.not_temperatures"),
        "slot_nuts": Message("value.not_nuts", value=""),
        "life": Message("value.metres_or_millions", value=""),
    }
    parsed = {
        name: [getattr(Application.read({name: example}), name) for example in re.findall('"(.*?)"', message)]
        for name, message in quoted_examples.items()
    }
    assert parsed == {"temperature": [(5, 40)], "slot_nuts": [(8, "M4")], "life": [(5e6, "cycles"), (5000, "km")]}


@pytest.mark.parametrize("language", LANGUAGES)
def test_any_and_none_do_not_depend_on_the_readers_language(language):
    with use_reader(language):
        anything = translated("any")
        nothing = translated("none")
    narrowing = dict.fromkeys(("series", "size", "lead", "carriage", "shock_absorber"), anything)
    extras = dict.fromkeys(("sensors", "slot_nuts", "carries", "waive", "counterweight", "forces"), nothing)
    assert job_for(BASE_KEYS | narrowing | extras | {"motor": anything}).stated() == BASE_KEYS | {"motor": "any"}


def test_no_refusal_of_a_value_is_half_english():
    # Russian is used because any word in Latin letters stands out in it.
    faulty = ["5 с", "5 кг", "5 лет", "5 м", "5 Нм", "5 щщ", "щщ", "-5", "1e99", "1,500", "5-6", "> 5", "< 5", "5 (9)"]
    faulty += ["300", "2.5", "вертикльно", [[]], {"щ": 1}]
    symbols = {*re.findall(r"\w+", " ".join([*IMPERIAL, *(unit for unit, _ in IMPERIAL.values())]))}
    symbols |= {"cm", "ms", "min", "rad", "kN", "kgf", "Ncm", "oz", "IP", "xy", "xz", "xyz"}
    allowed = symbols | {name for name, _ in KEYS}
    refusals = set()
    with use_reader("ru", is_person=True):
        for model in MODELS:
            for name in model.declared():
                for value in faulty:
                    try:
                        model.read({name: value})
                    except InputError as error:
                        refusals |= {problem.message for problem in error.problems if problem.field == name}
    assert len(refusals) > 200
    assert {word for text in refusals for word in re.findall(r"[A-Za-z_]{2,}", text)} - allowed == set()
