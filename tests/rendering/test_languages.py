"""The translation catalogues, and what readers of other languages and units get."""

import html
import re
import string

import pytest

import selector
from selector import InputError
from selector.application.keys import Application
from selector.i18n.aliases import placeholders
from selector.i18n.languages import LANGUAGES, use_reader
from selector.i18n.messages import for_current_reader
from selector.i18n.text import figure, join_words
from selector.rendering.explanations import other_notes, to_verify
from selector.rendering.templates import environment, plural
from selector.web.form import examples
from selector.web.server import create_app
from selector.web.settings import Settings
from tests.support import EXAMPLES, messages, run
from tests.web.test_api import client_for

OTHER_LANGUAGES = list(LANGUAGES)[1:]
GREEK = str.maketrans(string.ascii_letters, "αβψδεφγηιξκλμνοπθρστυωςχϋζ" * 2)
# These stay in Latin letters in every language: names, symbols and what a user typed.
UNTRANSLATED_WORDS = {
    "axis",
    "selector",
    "camozzi",
    "prices",
    "select",
    "toml",
    "language",
    "rank",
    "margin",
    "choose",
    "units",
    "imperial",
}
UNTRANSLATED_WORDS |= {"oder", "und"}  # Babel's lists
UNTRANSLATED_WORDS |= {"cycles", "years"}  # units to be typed
UNTRANSLATED_WORDS |= {"standoff", "dwell"}  # keys to be typed


@pytest.mark.parametrize("language", OTHER_LANGUAGES)
def test_every_message_is_translated_with_its_placeholders(language):
    entries = {entry.id: entry for entry in messages.catalogue_of(language) if entry.id}
    assert entries.keys() == messages.messages().keys(), "run python -m tests.support.messages"
    for english, entry in entries.items():
        wanted = english[1] if entry.pluralizable else english
        forms = entry.string if entry.pluralizable else [entry.string]
        plural_form_count = 2 if language == "de" else 3
        assert len(forms) == (plural_form_count if entry.pluralizable else 1)
        # Russian uses its first form for 21 too, so only the others may leave out a count of one.
        may_be_singular = entry.pluralizable and language != "ru" and placeholders(forms[0]) == placeholders(english[0])
        assert (all(forms), entry.fuzzy) == (True, False), english
        assert all(placeholders(form) == placeholders(wanted) for form in forms[1 if may_be_singular else 0 :]), english


def in_greek(text):
    """Respell a text, or a singular and plural, in Greek letters, and leave its placeholders as they are."""
    if not isinstance(text, str):
        return in_greek(text[1]), in_greek(text[1])
    pieces = re.split(r"(\{[^{}]*\})", text)  # the group keeps each {placeholder} as a piece
    return "".join(piece if piece.startswith("{") else piece.translate(GREEK) for piece in pieces)


@pytest.fixture
def made_up_language(tmp_path, monkeypatch):
    """Replace German with English in Greek letters, by way of a company's own translations."""
    messages.write_catalogue(tmp_path / "de.po", "de", in_greek)
    monkeypatch.setenv("SELECTOR_TRANSLATIONS", str(tmp_path))


def english_in(page):
    """Return the words in Latin letters that a page shows in its text or its labels, and that need translating."""
    # Code, formulas, the language switch and the title are exempt.
    page = re.sub(
        r"<(style|pre|code|textarea)\b.*?</\1>|<td class=.(?:symbol|formula|numbers).>.*?</td>", " ", page, flags=re.S
    )
    page = re.sub(r'<nav class="switches.*?</nav>|<title>.*?</title>', " ", page, flags=re.S)
    labels = re.findall(r'(?:aria-label|title|placeholder|data-label|data-message|alt)="([^"]*)"', page)
    text = html.unescape(" ".join([re.sub(r"<[^>]*>", " ", page), *labels]))
    # Quoted input and file names are exempt too.
    text = re.sub(r"'[^']*'|\S+\.(?:csv|toml)", " ", text)
    return {word for word in re.findall(r"\b[A-Za-z][a-z]{2,}\b", text) if word.lower() not in UNTRANSLATED_WORDS}


def test_a_made_up_language_leaves_no_english(made_up_language):
    client = client_for(prices=str(EXAMPLES / "prices.csv"))
    queries = [re.sub(r"name=[^&]*&", "", query) for query in examples().values()]
    queries += [
        "mass=900&stroke=1700&speed=2&series=5E",
        "mass=5-8&stroke=50&speed=0.4&acceleration=1&incline=30&bodies=2&forces=fx%3D9&force=20&sensors=2&slot_nuts=4"
        "&life=2+years&hours_per_day=8&waive=buckling&support_span=400&temperature=5+to+30&carriage=standard",
        "layout=xy&mass=5&x.stroke=300&y.stroke=200&x.twin=true&x.orientation=side&units=imperial",
    ]
    addresses = [
        "/?",
        "/quote?",
        "/catalog?",
        "/catalog?code=5ES065BS10P0750AS1",
        "/catalog?code=PM-5E-65-0400",
        "/?layout=xyz",
    ]
    addresses += ["/?mass=5+m&stroke=1,500&speed=-1&life=1/0&submitted=1", "/?mass=5&moves=5;-4", "/catalog?code=5E"]
    addresses += [f"{path}?{query}" for query in queries for path in ("/", "/download/selection.html")]
    addresses.append(
        f"/?{queries[0]}&choose=5ES065BS10P0750AS1,PM-5E-65-0400&compare=5ES065BS10P****AS1&compare=5ES080BS10P****AS1"
    )
    pages = {address: client.get(f"{address}&language=de").text for address in addresses}
    # The quote's descriptions and item names are shown as typed, so they are respelt too.
    quote = re.sub(
        r",(?:[A-Z][a-z]+ ?[a-z ]*),|^[A-Z][a-z]+(?=,)",
        lambda match: match[0].translate(GREEK),
        (EXAMPLES / "quote.csv").read_text(),
        flags=re.M,
    )
    for text in (quote, "code;qty;zorp\nFR-5V-65;2;1,50", "code,price\nFR-5V-65,#N/A"):
        for report in ("", "html"):
            pages[text[:20] + report] = client.post("/quote?language=de", data={"quote": text, "report": report}).text
    untranslated = {}
    for address, page in pages.items():
        assert "α" in page
        typed = {"zorp", "code", "qty", "price", "Zorp"} | quote_words(quote, address)
        untranslated |= dict.fromkeys(english_in(page) - typed, address[:50])
    assert not untranslated, "\n".join(f"{word} in {address}" for word, address in untranslated.items())


def quote_words(quote, address):
    """Return the words of the quote for a page that answers a posted quote, and none for a page with an address."""
    return set() if address.startswith("/") else set(re.findall("[A-Za-z]+", quote))


def test_numbers_plurals_and_lists_follow_the_language():
    with use_reader("ru", is_person=True):
        forms = {
            re.sub(r"[\d ]+", "", plural("{count} error", "{count} errors", count), count=1)
            for count in (1, 21, 2, 5, 11)
        }
        assert (figure(0.7991), figure(21_700.4), join_words("ABC"), len(forms)) == ("0,799", "21 700", "A, B и C", 3)
    with use_reader(units="imperial", is_person=True):
        assert [figure(value, unit) for value, unit in ((20, "kg"), (254, "mm"), (444.82, "N"), (3318.4, "h"))] == [
            "44.1 lb",
            "10 in",
            "100 lbf",
            "3318 h",
        ]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("units", ["metric", "imperial"])
def test_a_printed_figure_can_be_typed_back_in(language, units):
    for key, value in (
        ("mass", 1.234),
        ("stroke", 12_500),
        ("speed", 0.25),
        ("acceleration", 2.5),
        ("force", 1500),
        ("life", 21_700),
        ("no_load_torque", 0.21),
        ("dwell", 1.5),
    ):
        with use_reader(language, units, is_person=True):
            printed = figure(value, Application.declared()[key].unit)
        read = getattr(Application.read({key: printed}), key)
        assert getattr(read, "amount", read) == pytest.approx(value, rel=0.005), printed


def test_a_companys_correction_counts_and_a_broken_one_is_refused(tmp_path, monkeypatch, write):
    monkeypatch.setenv("SELECTOR_TRANSLATIONS", str(tmp_path))
    write("de.po", 'msgid "Recommended"\nmsgstr "Unser Vorschlag"\n')
    write("fr.po", 'msgid "with {parts:commas}"\nmsgstr "avec {pieces}"\n')
    assert run("select", EXAMPLES / "lift.toml", "--language", "de").out.startswith("Unser Vorschlag: ")
    assert (
        "fr.po: line 1: must have the same placeholders"
        in run("select", EXAMPLES / "lift.toml", "--language", "fr").err
    )
    assert "must be one of en, de" in run("select", EXAMPLES / "lift.toml", "--language", "xx").err


def test_ids_and_keys_stay_and_english_is_the_default_outside_the_page(monkeypatch, tmp_path):
    english = run("select", EXAMPLES / "lift.toml", "--format", "json").json
    monkeypatch.setenv("SELECTOR_LANGUAGE", "it")
    italian = run("select", EXAMPLES / "lift.toml", "--format", "json", "--bom", tmp_path / "bill.csv").json
    first = english["configurations"][0]
    other = italian["configurations"][0]
    assert (other.keys(), other["governing"], other["margin"]) == (first.keys(), first["governing"], first["margin"])
    assert other["notes"] != first["notes"]
    bill = (tmp_path / "bill.csv").read_text()
    assert "ball screw" not in bill
    assert bill.lstrip("\ufeff").startswith("code,")
    client = client_for()
    spanish = {"Accept-Language": "pt, es;q=0.9, en;q=0.8"}
    assert 'lang="es"' in client.get("/", headers=spanish).text[:60]
    assert 'lang="es"' not in client.get("/?language=fr", headers=spanish).text[:60]
    reports = (
        client.post(f"/api/v1/select/report?format=html{option}", json={"mass": 5, "stroke": 99}, headers=spanish)
        for option in ("", "&language=ru")
    )
    assert [re.search('lang="(..)"', report.text)[1] for report in reports] == ["en", "ru"]


@pytest.mark.parametrize("language", ["en", "de"])
def test_a_point_to_verify_is_not_repeated_as_a_note(language):
    chosen = selector.select(EXAMPLES / "lift.toml").configurations[0]
    with use_reader(language, is_person=True):
        points = {str(for_current_reader(point)) for point in to_verify(chosen)}
        notes = {str(for_current_reader(note)) for note in other_notes(chosen)}
    assert (bool(points), points & notes) == (True, set())


def test_a_template_does_not_keep_its_first_readers_language():
    template = environment().from_string("{{ 1.5 | figure }}")
    with use_reader("de"):
        german = template.render()
    assert (german, template.render()) == ("1,5", "1.5")


@pytest.mark.parametrize("language", ["de", "ru"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_entries_copied_from_our_catalogue_are_taken_without_its_header(tmp_path, monkeypatch, language, encoding):
    _, entries = (messages.CATALOGUES / f"{language}.po").read_text(encoding="utf-8").split("\n\n", 1)
    (tmp_path / f"{language}.po").write_text(entries.replace('msgstr[1] "', 'msgstr[1] "OWN '), encoding=encoding)
    monkeypatch.setenv("SELECTOR_TRANSLATIONS", str(tmp_path))
    assert "\nOWN " in run("select", EXAMPLES / "lift.toml", "--language", language).out


@pytest.mark.parametrize("line", ['msgstr "Unser Vorschlag', 'msgstr Unser Vorschlag"', "msgstr „Unser Vorschlag“"])
def test_a_missing_quote_is_refused_and_stops_a_server_at_its_start(tmp_path, monkeypatch, write, line):
    write("de.po", f'msgid "Recommended"\n{line}\n')
    monkeypatch.setenv("SELECTOR_TRANSLATIONS", str(tmp_path))
    assert "de.po: line 2: must be" in run("select", EXAMPLES / "lift.toml", "--language", "de").err
    with pytest.raises(InputError, match="line 2"):
        create_app(Settings())
