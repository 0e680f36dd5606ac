"""Every text that is translated. `python -m tests.support.messages` brings the catalogues into line with it.

With `--snapshot`, it instead records the texts in tests/promises, which is done once for each release.
"""

import ast
import json
import string
import sys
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
from selector.i18n.languages import CATALOGUES, LANGUAGES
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
    "a kind of open point": ["short stroke", "low factor", "resistor", "counterweight"],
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
    "an entry of a list": [each.noun for each in (entries.MOVES, entries.BODIES, entries.FORCES, entries.PATH)],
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
ENGLISH_ONLY = ("rule_file.", "admin_")
"""The groups of messages for those who keep catalogues, rule files, databases and servers."""
HEADER = (
    "# Axis Selector in {name}. A language model made these translations, with the terms of the datasheet's edition."
)


def _in_code():
    for path in sorted((ROOT / "selector").rglob("*.py")):
        for call in (
            node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)
        ):
            if getattr(call.func, "id", "") == "translated" and isinstance(call.args[0], ast.Constant):
                yield call.args[0].value, path.stem


def _in_templates():
    for path in sorted([*ROOT.glob("reports/*.html"), *ROOT.glob("selector/web/templates/*.html")]):
        for call in Environment().parse(path.read_text(encoding="utf-8")).find_all(nodes.Call):
            if count := {"say": 1, "plural": 2}.get(getattr(call.node, "name", ""), 0):
                texts = tuple(each.value for each in call.args[:count])
                yield texts if count == 2 else texts[0], path.name


def _of_keys():
    for model in (Application, SystemKeys, XKeys, ZKeys, entries.Move, entries.Body, entries.Force, entries.Waypoint):
        for name, key in model.declared().items():
            choices = (each for each in key.choices if each not in ("true", "false") and name != "layout")
            default = [] if key.default in ("true", "false") else [key.default]
            yield from ((each, f"key {name}") for each in (key.label, key.help, key.unit, *default, *choices))
    for kind in (each for each in vars(units).values() if isinstance(each, units.QuantityKind)):
        yield from ((each, "a kind of value; keep the units as they are typed") for each in (kind.name, kind.examples))
    yield from ((each, "a column's meaning") for each in KEY_LABELS.values())
    yield from ((each, "an example") for each in examples())


def _of_catalogue():
    catalogue = open_store().catalogue()
    for family in catalogue.families.values():
        texts = [family.name, family.source, *family.code.meanings.values(), *family.code.versions.values()]
        yield from ((each, "family") for each in (*texts, *(motor.name for motor in family.usual_motors.values())))
        for rule in bundled_rules().for_family(family):
            labels = (each.label for each in (rule.demand, rule.capacity))
            keys = (
                each.values["key"]
                for each in (rule.demand.label, rule.capacity.label)
                if "key" in getattr(each, "values", ())
            )
            yield from (
                (each, f"rule {rule.id}") for each in (rule.sentence, rule.source, rule.look_up, *labels, *keys)
            )
    for part in catalogue.codes.by_key.values():
        yield from ((each, "a part") for each in (part.description, part.source))
    for reading in catalogue.readings:
        texts = (reading.note, reading.value if reading.value.islower() else "")
        yield from ((each, "editions of a datasheet") for each in texts)
    yield from ((each.source, "a curve") for each in catalogue.curves)
    for table in PART_TABLES:
        for name, column in columns(RECORDS[table]).items():
            yield from (
                (each, f"column {name}")
                for each in (LABELS.get(name, column.label), *(c for c in column.choices if "_" not in c))
            )


def messages():
    """Each English text, or pair of singular and plural, with a hint at where it stands."""
    by_id = ((wording, id) for id, wording in wordings().items() if not id.startswith(ENGLISH_ONLY))
    words = ((word, hint) for hint, each in WORDS.items() for word in each)
    found = {}
    for text, hint in (*by_id, *_in_code(), *_in_templates(), *words, *_of_keys(), *_of_catalogue()):
        # A text of nothing but values needs no translation.
        if text and not isinstance(text, Message) and any(map(str.isalpha, _without_values(text))):
            found.setdefault(text, hint)
    return found


def _without_values(text):
    return "".join(words for words, *_ in string.Formatter().parse(text if isinstance(text, str) else text[1]))


def catalogue_of(language):
    with (CATALOGUES / f"{language}.po").open("rb") as file:
        return read_po(file)


def write_catalogue(path, language, translation_of):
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


if __name__ == "__main__" and sys.argv[1:] == ["--snapshot"]:
    write_snapshot(__version__)
elif __name__ == "__main__":
    for code in sys.argv[1:] or list(LANGUAGES)[1:]:
        known = {each.id: each.string for each in catalogue_of(code)} if (CATALOGUES / f"{code}.po").exists() else {}
        write_catalogue(CATALOGUES / f"{code}.po", code, known.get)
        print(code, sum(not known.get(text) for text in messages()), "to translate")
