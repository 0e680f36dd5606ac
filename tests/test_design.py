"""Tests of the design rules: the engine names no product, and its texts all come from the message files."""

import ast
import re
import string

from selector.i18n.messages import wordings
from tests.support import ROOT

SOURCES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "selector").rglob("*.py")}
ENGINE = ("loads", "rulebook", "search", "systems", "results", "advice")


def test_no_python_names_a_series_or_a_maker(with_elgd):
    catalogue = with_elgd.catalogue
    names = {name for family in catalogue.families.values() for name in (family.series, family.maker, *family.aliases)}
    names |= {plate.carried_series for plate in catalogue.plates} | {
        mounting.family for mounting in catalogue.mountings
    }
    # A number such as 5e-4 is no name.
    others = r"Camozzi|Festo|\bTHK|\bKR\b|ELGT|Mitsubishi|Bonfiglioli|Series \d"
    product_name = re.compile(rf"(?<![A-Za-z0-9_.])(?:{'|'.join(names)})(?![a-z]|-?\d)|{others}", re.IGNORECASE)
    assert product_name.search("# as in Series 5V")
    assert [(path.name, match[0]) for path, text in SOURCES.items() for match in product_name.finditer(text)] == []


def string_literals(tree):
    """Return the string literals in a syntax tree, except docstrings."""
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Constant) and id(node) not in docstrings)
    return [node.value for node in nodes if isinstance(node.value, str)]


def test_the_engine_writes_no_sentence():
    texts = [
        text
        for path, source in SOURCES.items()
        if path.relative_to(ROOT).parts[1] in ENGINE
        for text in string_literals(ast.parse(source))
    ]
    assert len(texts) > 500
    assert [text for text in texts if re.search(r"\w+ \w+ \w+", text)] == []


def test_every_message_has_its_wording_and_its_values():
    calls = [
        node
        for source in SOURCES.values()
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message"
    ]
    assert len(calls) > 150
    for call in calls:
        given = {keyword.arg for keyword in call.keywords}
        if isinstance(call.args[0], ast.JoinedStr):  # The id in an f-string is known only at run time.
            continue
        # An id has the form "group.name", which sets it apart from the strings in a condition that chooses the id.
        message_ids = [text for text in string_literals(call.args[0]) if re.search(r"\w\.\w", text)]
        for name in message_ids:
            wording = wordings()[name]
            forms = wording if isinstance(wording, tuple) else [wording]
            needed = {field for form in forms for _, field, _, _ in string.Formatter().parse(form) if field}
            needed = {field for field in needed if not field.startswith("@")}  # the name of a key
            assert None in given or needed <= given, name
