"""The engine knows no product and writes no sentence."""

import ast
import re
import string

from selector.i18n.messages import wordings
from tests.support import ROOT

SOURCES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "selector").rglob("*.py")}
ENGINE = ("loads", "rulebook", "search", "systems", "results", "advice")


def test_no_python_names_a_series_or_a_maker(with_elgd):
    catalogue = with_elgd.catalogue
    names = {name for each in catalogue.families.values() for name in (each.series, each.maker, *each.aliases)}
    names |= {plate.carried_series for plate in catalogue.plates} | {each.family for each in catalogue.mountings}
    # A number such as 5e-4 is no name.
    others = r"Camozzi|Festo|\bTHK|\bKR\b|ELGT|Mitsubishi|Bonfiglioli|Series \d"
    named = re.compile(rf"(?<![A-Za-z0-9_.])(?:{'|'.join(names)})(?![a-z]|-?\d)|{others}", re.IGNORECASE)
    assert named.search("# as in Series 5V")
    assert [(path.name, match[0]) for path, text in SOURCES.items() for match in named.finditer(text)] == []


def texts_in(tree):
    """Strings that are not docstrings."""
    said_to_readers = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Constant) and id(node) not in said_to_readers)
    return [node.value for node in nodes if isinstance(node.value, str)]


def test_the_engine_writes_no_sentence():
    texts = [
        text
        for path, source in SOURCES.items()
        if path.relative_to(ROOT).parts[1] in ENGINE
        for text in texts_in(ast.parse(source))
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
        for name in (
            ()
            if isinstance(call.args[0], ast.JoinedStr)
            else filter(re.compile(r"\w\.\w").search, texts_in(call.args[0]))
        ):
            wording = wordings()[name]
            forms = wording if isinstance(wording, tuple) else [wording]
            needed = {field for form in forms for _, field, _, _ in string.Formatter().parse(form) if field}
            needed = {field for field in needed if not field.startswith("@")}  # the name of a key
            assert None in given or needed <= given, name
