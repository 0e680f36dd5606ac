"""Collects every text that is translated. `python -m tests.support.messages` updates the catalogues to match.

With `--snapshot`, it instead records the texts in tests/promises, which is done once for each release.
"""

import ast
import json
import string
import sys
from itertools import chain
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

from selector.application import entries
from selector.application.keys import Application
from selector.application.parsing import units
from selector.application.system import SystemKeys, XKeys, ZKeys
from selector.catalog.model.columns import PART_TABLES, RECORDS, columns
from selector.catalog.store.store import open_store
from selector.i18n.gettext_catalogues import CATALOGUES
from selector.i18n.languages import LANGUAGES
from selector.i18n.messages import KEY_LABELS, Message, wordings
from selector.i18n.text import IMPERIAL
from selector.loads.parts import SLOTS
from selector.rendering.catalogue import LABELS
from selector.rulebook.book import bundled_rules
from selector.version import __version__
from selector.web.form import examples

ROOT = Path(__file__).parents[2]
WORDS = {
    "a check's status": ["pass", "fail", "unverified", "waived", "doubtful", "disputed", "not reached", "duty unknown"],
    "a kind of open point": ["short stroke", "low factor", "resistor", "counterweight", "high share", "moving profile"],
    "where a limit comes from": ["datasheet", "estimate", "company", "user", "application"],
    "a quote's line or item": [
        "ok",
        "error",
        "warning",
        "not checked",
        "not ordered",
        "passes",
        "fails",
        "fit checked, load not checked",
    ],
    "a phase of a cycle": ["accelerate", "cruise", "decelerate", "settle", "dwell", "hold", "emergency"],
    "a kind of part": [*SLOTS, *PART_TABLES, "maker"],
    "orientation": ["inclined"],
    "an entry of a list": [kind.noun for kind in (entries.MOVES, entries.BODIES, entries.FORCES, entries.PATH)],
    "a unit": [
        "s",
        "h",
        "rpm",
        "W",
        "Hz",
        "J",
        "m",
        "years",
        "cycles",
        *IMPERIAL,
        *(unit for unit, _ in IMPERIAL.values()),
    ],
}
"""The words that are translated through a variable, so that no search of the code finds them, by translator's hint."""
ENGLISH_ONLY = ("rule_file.", "admin_")
"""The groups of messages for those who keep catalogues, rule files, databases and servers."""
HEADER = (
    "# Axis Selector in {name}. A language model made these translations, with the terms of the datasheet's edition."
)


def _texts_in_code():
    """Yield each string literal that Python code passes to `translated`, with its module's name."""
    for path in sorted((ROOT / "selector").rglob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
        for call in calls:
            if getattr(call.func, "id", "") == "translated" and isinstance(call.args[0], ast.Constant):
                yield call.args[0].value, path.stem


def _texts_in_templates():
    """Yield each text that a template passes to `say`, and each pair that it passes to `plural`, with its name."""
    for path in sorted([*ROOT.glob("reports/*.html"), *ROOT.glob("selector/web/templates/*.html")]):
        for call in Environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.Call):
            function_name = getattr(call.node, "name", "")
            if function_name == "say":
                yield call.args[0].value, path.name
            elif function_name == "plural":
                yield (call.args[0].value, call.args[1].value), path.name


def _texts_of_keys():
    """Yield the texts of the application keys, the kinds of value and the examples, each with a hint."""
    for model in (Application, SystemKeys, XKeys, ZKeys, entries.Move, entries.Body, entries.Force, entries.Waypoint):
        for name, key in model.declared().items():
            choices = (choice for choice in key.choices if choice not in ("true", "false") and name != "layout")
            default = [] if key.default in ("true", "false") else [key.default]
            yield from ((text, f"key {name}") for text in (key.label, key.help, key.unit, *default, *choices))
    for kind in (value for value in vars(units).values() if isinstance(value, units.QuantityKind)):
        yield from ((text, "a kind of value; keep the units as they are typed") for text in (kind.name, kind.examples))
    yield from ((label, "a column's meaning") for label in KEY_LABELS.values())
    yield from ((name, "an example") for name in examples())


def _texts_of_catalogue():
    """Yield the texts of the bundled families, their rules and parts, and the tables' columns, each with a hint."""
    catalogue = open_store().catalogue()
    for family in catalogue.families.values():
        texts = [family.name, family.source, *family.code.meanings.values(), *family.code.versions.values()]
        yield from ((text, "family") for text in (*texts, *(motor.name for motor in family.usual_motors.values())))
        for rule in bundled_rules().for_family(family):
            labels = (rule.demand.label, rule.capacity.label)
            keys = (label.values["key"] for label in labels if "key" in getattr(label, "values", ()))
            yield from (
                (text, f"rule {rule.id}") for text in (rule.sentence, rule.source, rule.look_up, *labels, *keys)
            )
    for part in catalogue.codes.by_key.values():
        yield from ((text, "a part") for text in (part.description, part.source))
    for reading in catalogue.readings:
        texts = (reading.note, reading.value if reading.value.islower() else "")
        yield from ((text, "editions of a datasheet") for text in texts)
    yield from ((curve.source, "a curve") for curve in catalogue.curves)
    for table in PART_TABLES:
        for name, column in columns(RECORDS[table]).items():
            yield from (
                (text, f"column {name}")
                for text in (
                    LABELS.get(name, column.label),
                    *(choice for choice in column.choices if "_" not in choice),
                )
            )


def messages():
    """Return a hint for translators by each English text, or pair of singular and plural, that is translated."""
    by_id = ((wording, id) for id, wording in wordings().items() if not id.startswith(ENGLISH_ONLY))
    words = ((word, hint) for hint, group in WORDS.items() for word in group)
    sources = (by_id, _texts_in_code(), _texts_in_templates(), words, _texts_of_keys(), _texts_of_catalogue())
    hints = {}
    for text, hint in chain(*sources):
        # A text of nothing but values needs no translation.
        if text and not isinstance(text, Message) and any(map(str.isalpha, _without_placeholders(text))):
            hints.setdefault(text, hint)
    return hints


def _without_placeholders(text):
    """Return a text, or the plural of a pair, with its placeholders left out."""
    format_string = text if isinstance(text, str) else text[1]
    return "".join(literal for literal, *_ in string.Formatter().parse(format_string))


def catalogue_of(language):
    """Read our gettext catalogue for a language."""
    with (CATALOGUES / f"{language}.po").open("rb") as file:
        return read_po(file)


def write_catalogue(path, language, translation_of):
    """Write a .po file of every current text, with the translation that the function `translation_of` gives for it."""
    catalogue = Catalog(
        language, header_comment=HEADER.format(name=LANGUAGES[language]), project="Axis Selector", fuzzy=False
    )
    for text, hint in messages().items():
        catalogue.add(text, translation_of(text), auto_comments=[hint]).flags.clear()
    with path.open("wb") as file:
        write_po(file, catalogue, width=0, no_location=True)
    # Dates and Babel's placeholders for people would only add noise.
    noise = ('"PO', '"Report-Msgid', '"Last-Translator', '"Language-Team', '"Generated-By')
    lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
    path.write_text("".join(line for line in lines if not line.startswith(noise)), encoding="utf-8")


def write_snapshot(release):
    """Record the English texts of a release, one to a line. An existing record is never replaced."""
    folder = ROOT / "tests" / "promises" / release
    folder.mkdir(exist_ok=True)
    with (folder / "english_texts.json").open("x", encoding="utf-8") as file:
        file.write("[\n" + ",\n".join(json.dumps(text, ensure_ascii=False) for text in messages()) + "\n]\n")


def update_catalogue(language):
    """Rewrite our catalogue for a language with the current texts, and print how many lack a translation."""
    path = CATALOGUES / f"{language}.po"
    translations = {entry.id: entry.string for entry in catalogue_of(language)} if path.exists() else {}
    write_catalogue(path, language, translations.get)
    print(language, sum(not translations.get(text) for text in messages()), "to translate")


if __name__ == "__main__" and sys.argv[1:] == ["--snapshot"]:
    write_snapshot(__version__)
elif __name__ == "__main__":
    for code in sys.argv[1:] or [code for code in LANGUAGES if code != "en"]:
        update_catalogue(code)
