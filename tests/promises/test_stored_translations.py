"""A company's translations of any release still apply, and the entries that apply to nothing are named."""

import json
import tomllib
from pathlib import Path

import pytest

import selector
from selector.api import load_setup
from selector.i18n import aliases
from selector.i18n.aliases import as_forms, placeholders
from selector.i18n.languages import translated, use_reader
from selector.i18n.messages import Message, wordings
from selector.i18n.unused_translations import warn_about_unused_translations
from selector.rendering.reports import Reporter
from selector.rendering.templates import plural, say
from selector.web import server
from selector.web.settings import Settings
from tests.support import EXAMPLES, example, messages, run, select

SNAPSHOTS = {path.parent.name: path for path in sorted(Path(__file__).parent.glob("*/english_texts.json"))}


@pytest.fixture(scope="module")
def current():
    """Return the forms of each current English text, by its singular."""
    return {as_forms(text)[0]: as_forms(text) for text in (*wordings().values(), *messages.messages())}


def released(release):
    """Return the forms of each English text of a release."""
    return [as_forms(text) for text in json.loads(SNAPSHOTS[release].read_text(encoding="utf-8"))]


@pytest.fixture
def translate(tmp_path, monkeypatch):
    """Return a function that writes a company's catalogue from pairs of English and translated forms."""

    def translate(*entries, language="de"):
        lines = []
        for english, translation in entries:
            if len(english := as_forms(english)) == 1:
                lines += [("msgid", english[0]), ("msgstr", as_forms(translation)[0])]
            else:
                lines += zip(("msgid", "msgid_plural", "msgstr[0]", "msgstr[1]"), (*english, *translation), strict=True)
        text = "".join(f"{keyword} {json.dumps(words, ensure_ascii=False)}\n" for keyword, words in lines)
        (tmp_path / f"{language}.po").write_text(text, encoding="utf-8")
        monkeypatch.setenv("SELECTOR_TRANSLATIONS", str(tmp_path))

    return translate


@pytest.fixture
def reword(tmp_path, monkeypatch):
    """Return a function that adds an alias, in a file of its own, to a folder that replaces ours."""
    folder = tmp_path / "aliases"
    folder.mkdir()
    monkeypatch.setattr(aliases, "FOLDER", folder)

    def reword(was, now, renamed=""):
        text = f"[[alias]]\nwas = {json.dumps(was)}\nnow = {json.dumps(now)}\nrenamed = {{ {renamed} }}"
        (folder / f"{len(list(folder.iterdir()))}.toml").write_text(text)

    return reword


@pytest.mark.parametrize("release", SNAPSHOTS)
def test_every_released_text_is_current_an_alias_or_retired(current, release):
    history = aliases.read_history(aliases.FOLDER)

    def is_accounted_for(english):
        later = [alias.now[0] for alias in history.aliases.get(english, ())]
        return english in current or english in history.retired or any(map(is_accounted_for, later))

    lost = [text for text in released(release) if not is_accounted_for(text[0])]
    assert len(released(release)) > 1000
    assert lost == [], "add these to a file in selector/i18n/earlier_texts"


def test_the_alias_files_are_well_formed(current):
    history = aliases.read_history(aliases.FOLDER)
    for path in aliases.FOLDER.iterdir():
        document = tomllib.loads(path.read_text(encoding="utf-8"))
        assert (path.suffix, document.keys() - {"alias", "retired"}) == (".toml", set())
        assert [table for table in document.get("alias", ()) if table.keys() - {"was", "now", "renamed"}] == []
    for alias in (alias for group in history.aliases.values() for alias in group):
        was, now = ({name for form in text for name, _ in placeholders(form)} for text in (alias.was, alias.now))
        assert alias.renamed.keys() <= was, alias
        assert set(alias.renamed.values()) <= now, alias
        assert alias.now == current.get(alias.now[0]) or alias.now[0] in {*history.aliases, *history.retired}, alias
    assert history.retired & current.keys() == set()


@pytest.mark.parametrize("release", SNAPSHOTS)
def test_each_entry_of_a_release_either_applies_or_is_named(translate, current, setup, caplog, release):
    texts = released(release)
    translate(*((text, [f"<{number}>{form}" for form in text]) for number, text in enumerate(texts)))
    with use_reader("de"):
        in_use = {translated(english).partition(">")[0] for english in current}
        warn_about_unused_translations(setup)
    for number, text in enumerate(texts):
        is_named = f'the entry for "{text[0]}" applies to nothing' in caplog.text
        history = aliases.read_history(aliases.FOLDER)
        # Where two texts were merged, only one of their entries can win.
        is_outranked = any(alias.adapt(text) for alias, _ in history.successors(text[0], current))
        assert (f"<{number}" in in_use or is_outranked) != is_named, text


def test_entries_of_1_1_0_apply_with_todays_values(translate):
    translate(
        ("The lightest with a margin of at least {margin:%} and nothing doubtful or unverified.", "Ab {margin:%}."),
        ("contradicts {stated}, which already fix the time; give two of the three", "passt nicht zu {stated}"),
        ("any, or a code from your own table", "egal"),
    )
    with use_reader("de"):
        assert Message("summary.why_lightest_safe", margin=20).split() == ["Ab", "20", "%."]
        assert Message("refusal.time_follows", keys=["a", "b"], time=1.0) == "passt nicht zu a und b"
        assert translated("any, or a motor's code") == "egal"


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("winner", ["Recommended", "Advised"])
def test_the_entry_for_the_latest_text_wins(translate, reword, order, winner):
    reword("Best", "Advised")
    reword("Advised", "Recommended")
    translate(*[("Best", "alt"), (winner, "neu")][::order])
    with use_reader("de"):
        assert translated("Recommended") == "neu"


@pytest.mark.parametrize("language", ["en", "de"])
def test_a_chain_renames_and_restyles_placeholders(translate, reword, language):
    reword("And {a} {@mass}", "Too: {b:and}", 'a = "b"')
    reword("Too: {b:and}", "Also: {rules:commas}", 'b = "rules"')
    translate(("And {a} {@mass}", "{{{a}}} {@mass}"), language=language)
    with use_reader(language):
        assert say("Also: {rules:commas}", rules=["x", "y"]) == "{x, y} mass"


def test_a_chain_ends_at_a_text_that_took_anothers_place(translate, reword):
    reword("Limited by", "Margin")
    reword("Margin", "Life")
    translate(("Limited by", "Due to"), language="en")
    assert (translated("Margin"), translated("Life")) == ("Due to", "Life")


def test_plurals_follow_a_rewording(translate, reword):
    reword(["{count} fault", "{count} faults"], ["{count} error", "{count} errors"])
    reword("Cautions: {number}", ["{count} warning", "{count} warnings"], 'number = "count"')
    translate(
        (("{count} fault", "{count} faults"), ("{count} Panne", "{count} Pannen")),
        ("Cautions: {number}", "Hinweise: {number}"),
    )
    with use_reader("de"):
        assert [plural("{count} error", "{count} errors", count) for count in (1, 2)] == ["1 Panne", "2 Pannen"]
        assert plural("{count} warning", "{count} warnings", 2) == "Hinweise: 2"


def test_an_earlier_plural_with_a_lost_value_is_named_and_not_used(translate, setup, caplog):
    translate((("{count} error", "{count} errors in {file}"), ("{count} X", "{count} X {file}")), language="en")
    warn_about_unused_translations(setup)
    assert plural("{count} error", "{count} errors", 2) == "2 errors"
    assert "needs a value" in caplog.text


def test_an_earlier_text_in_a_companys_template_is_still_translated(reword, write, tmp_path, setup):
    reword("Advised", "Recommended")
    write("letterhead.html", '[{{ say("Advised") }}]')
    selection = select(setup, example("lift"))
    with use_reader("de"):
        page = Reporter(templates=tmp_path).selection(selection, selection.choose(), "html", brief=True).decode()
        assert f"[{translated('Recommended')}]" in page
    assert "[Advised]" not in page


def test_unused_entries_are_named_once_and_a_companys_own_texts_are_not(
    translate, write, tmp_path, elgd_database, caplog
):
    setup = load_setup(database=elgd_database, rules=Path(__file__).with_name("1.2.0") / "rules.toml")
    family = tomllib.loads((EXAMPLES / "festo-elgd" / "family.toml").read_text(encoding="utf-8"))
    write("letterhead.html", '{{ say("Our offer") }}')
    lost = (("{count} error", "{count} errors in {file}"), ("{count} X", "{count} X {file}"))
    own = ["Motors are mounted in line.", "Made up", family["name"], family["source"], "Our offer", "Wrote {path}"]
    unused = ["Recomended", "An S-shaped ramp counts at its peak throughout."]
    translate(*((text, text) for text in unused), lost, *((text, text) for text in own))
    for _ in range(2):
        warn_about_unused_translations(setup, tmp_path, ["de", "fr"])
    mistyped, retired, without_value = caplog.messages
    assert mistyped.startswith(f'{tmp_path / "de.po"}: line 1: the entry for "Recomended" applies to nothing')
    assert ("line 3" in retired, "no longer has that text" in retired) == (True, True)
    assert ("line 5" in without_value, "needs a value" in without_value) == (True, True)


@pytest.mark.parametrize(
    ("command", "file"), [("select", "lift.toml"), ("select", "applications.csv"), ("validate", "quote.csv")]
)
def test_the_command_line_names_an_unused_entry(translate, write, tmp_path, command, file):
    write("letterhead.html", '{{ say("Our offer") }}')
    translate(("Recomended", "Gut"), ("Our offer", "Angebot"))
    ran = run(command, EXAMPLES / file, "--language", "de", "--templates", tmp_path)
    [warning] = [line for line in ran.err.splitlines() if line.startswith("warning: ")]
    assert 'de.po: line 1: the entry for "Recomended"' in warning


@pytest.mark.parametrize("call", [lambda: selector.select(example("lift")), lambda: selector.validate("FR-5V-65")])
def test_python_names_an_unused_entry(translate, caplog, call):
    translate(("Recomended", "Best"), language="en")
    call()
    assert 'en.po: line 1: the entry for "Recomended"' in caplog.text


def test_the_server_names_an_unused_entry_as_it_starts(translate, monkeypatch, caplog):
    translate(("Recomended", "Bon"), language="fr")
    monkeypatch.setattr(server.uvicorn, "run", lambda *_, **__: None)
    monkeypatch.setenv("SELECTOR_SERVER_SETTINGS", "")  # so that it is restored
    server.serve(Settings(), port=0, workers=1, without_token=True)
    assert 'fr.po: line 1: the entry for "Recomended"' in caplog.text


def test_no_alias_is_read_without_corrections(setup, monkeypatch):
    monkeypatch.delattr(aliases, "read_history")
    monkeypatch.setenv("SELECTOR_TRANSLATIONS", "")  # not yet cached, unlike no variable at all
    with use_reader("it"):
        warn_about_unused_translations(setup)
        assert translated("Recommended") != "Recommended"
