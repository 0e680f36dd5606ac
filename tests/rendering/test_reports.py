"""The selection and quote reports: their worked formulas, their pages, their safety and a company's styling."""

import ctypes.util
import html
import io
import math
import os
import re
import subprocess
import sys
import tomllib

import pytest
from hypothesis import given, settings
from pypdf import PdfReader
from pytest import approx

from selector.documents.quotes.reading import read_quote
from selector.files.grids import Source
from selector.quoting.validation import Validation
from selector.rendering import pdf
from selector.rendering.reports import Reporter
from tests.loads.test_real_loads import PRESS, SIDE
from tests.support import COMMAND, EXAMPLES, example, needs, select, strategies

NON_ASCII_NAME = "Müller Ελλάς Завод"
MARKUP = '<img src="file:///etc/hostname"><b>x</b>'
# Turns a printed formula into Python.
TO_PYTHON = str.maketrans({"·": "*", "−": "-", "²": "**2", "³": "**3", "⁴": "**4", "^": "**", "√": "sqrt", "π": "pi"})


def report(setup, keys, format="html", choose=(), **style):
    """Select for these keys and return the full report, as text for HTML and as bytes for PDF."""
    selection = select(setup, keys)
    content = Reporter(**style).selection(selection, selection.choose(choose), format)
    return content.decode() if format == "html" else content


def page_texts(content):
    """Return the text of each page of a PDF, with single spaces between its words."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def assert_formulas_hold(page):
    """Assert that the numbers of each worked step in an HTML report give its result, and return how many there are."""
    steps = re.findall(r'class="numbers">= (.*?)</td><td class="result">= ([-\d .e]+)', page)
    for numbers, result in steps:
        worked = eval(html.unescape(numbers).translate(TO_PYTHON), {"sqrt": math.sqrt, "pi": math.pi})
        printed = float(result.replace(" ", ""))
        assert worked == approx(printed, rel=0.06 if "e" in result else 1e-3, abs=2e-3), numbers
    return len(steps)


@pytest.mark.parametrize(
    "keys",
    [
        *map(example, ["lift", "picker", "press-cycle", "xy-cantilever"]),
        example("xyz-gantry", motor_mass=None, motor="any", simultaneous=False),
        SIDE | {"jerk": 300, "force": 100, "force_offset_z": 150, "emergency_deceleration": 8, "hold": True},
        PRESS,
        example("pick-and-place"),
        example("xyz-gantry", path="x = 0, z = 0; x = 300"),
        example("xy-cantilever", x={"stroke": 400, "twin": True, "orientation": "side", "force": 50}),
    ],
)
def test_printed_formulas_with_their_printed_numbers_give_the_printed_results(with_motors, keys):
    assert assert_formulas_hold(report(with_motors, keys)) > 8


@settings(max_examples=20)
@given(strategies.plain_applications)
def test_printed_formulas_give_the_printed_results_for_any_application(setup, keys):
    if select(setup, keys).total:
        assert assert_formulas_hold(report(setup, keys)) > 5


def test_page_one_answers_a_buyer(priced):
    texts = page_texts(report(priced, example("lift", customer=NON_ASCII_NAME), "pdf", ["5ES065BS10P0750AS1"]))
    for wanted in (
        "Datasheet lift",
        NON_ASCII_NAME,
        "5ES065BS10P0750AS1",
        "3318 km",
        "3110 h",
        "3.42 %",
        "screw life",
        "1501.50",
    ):
        assert wanted in texts[0]
    assert all(word in texts[0] for word in ("made up", "remains to be verified", "brake"))
    assert all(word in texts[1] for word in ("Alternatives, cheapest first", "To scale"))
    assert all(f"Page {number} of {len(texts)}" in text for number, text in enumerate(texts, 1))
    rest = " ".join(texts[1:])
    assert all(word in rest for word in ("Estimate.", "Disputed:", "Rejected axes", priced.catalogue.fingerprint))


def test_the_printed_application_reproduces_the_result(setup):
    text = html.unescape(re.search("<pre>(.*?)</pre>", report(setup, example("press-cycle")), re.S)[1])
    assert select(setup, tomllib.loads(text)).to_dict() == select(setup, example("press-cycle")).to_dict()


def test_when_nothing_complies_the_report_says_what_would(setup):
    first = page_texts(report(setup, example("lift", mass=400), "pdf"))[0]
    assert "Nothing complies" in first
    assert re.search(r"Mass \d+ kg instead of 400 kg", first)


def test_a_long_quote_repeats_its_head_and_loses_no_line(priced):
    codes = [f"5ES065BS10P{stroke:04d}AS1" for stroke in range(100, 220)]
    quote = read_quote(Source("long.csv", "\n".join(["code", *codes]).encode()), priced.catalogue)
    texts = page_texts(Reporter().quote(Validation(priced, quote), "pdf"))
    with_lines = [text for text in texts if "5ES065" in text]
    assert len(with_lines) > 3
    assert all(
        "Code and findings" in text and text.count("5ES065") == text.count("no motor kit") for text in with_lines
    )
    assert re.findall(r"5ES065\w+", " ".join(texts)) == codes


@pytest.mark.parametrize(("paper", "width"), [("a4", 595), ("letter", 612)])
def test_paper_sizes(setup, paper, width):
    content = report(setup, example("picker"), "pdf", paper=paper)
    assert {round(page.mediabox.width) for page in PdfReader(io.BytesIO(content)).pages} == {width}


def test_markup_in_a_name_is_text_and_nothing_is_fetched(setup, monkeypatch):
    keys = example("lift", name=MARKUP, customer="{{ 7 * 7 }}</style>")
    page = report(setup, keys, company=MARKUP)
    assert not re.search(r"<img|<script|<link|url\(|https?:", page)
    fetched = []
    fetch = pdf._fetch_nothing
    monkeypatch.setattr(pdf, "_fetch_nothing", lambda url: fetched.append(url) or fetch(url))
    first = page_texts(report(setup, keys, "pdf", company=MARKUP))[0]
    assert (MARKUP in first, "{{ 7 * 7 }}" in first) == (True, True)
    assert fetched == []
    pdf.to_pdf('<img src="logo.png"><link rel="stylesheet" href="file:///style.css">')
    assert "file:///style.css" in fetched  # the hook works, so the report really asked for nothing


def test_a_pdf_has_its_text_on_a_machine_with_no_fonts(write):
    config = write("fonts.conf", "<fontconfig></fontconfig>")
    out = config.with_name("report.pdf")
    command = [*COMMAND, "select", EXAMPLES / "lift.toml", "--customer", NON_ASCII_NAME, "--report", out]
    subprocess.run(command, env=os.environ | {"FONTCONFIG_FILE": str(config)}, check=True, capture_output=True)
    texts = page_texts(out.read_bytes())
    assert (NON_ASCII_NAME in texts[0], "Thrust, N" in " ".join(texts)) == (True, True)
    fonts = {font["/BaseFont"] for page in PdfReader(out).pages for font in page["/Resources"]["/Font"].values()}
    assert all("Roboto" in font for font in fonts)


def test_the_engine_for_other_platforms_gives_the_same_text(tmp_path):
    needs("Pango", ctypes.util.find_library("pangoft2-1.0"))
    # In a process of its own: the two engines bring clashing copies of the same font libraries.
    without_plutoprint = "import sys; sys.modules['plutoprint'] = None; from selector.cli import main; main()"
    words = ["select", EXAMPLES / "picker.toml", "--customer", NON_ASCII_NAME, "--report", tmp_path / "report.pdf"]
    subprocess.run([sys.executable, "-c", without_plutoprint, *words], check=True, capture_output=True)
    first = page_texts((tmp_path / "report.pdf").read_bytes())[0]
    assert (NON_ASCII_NAME in first, "TBL0750" in first) == (True, True)
    assert "WeasyPrint" in PdfReader(tmp_path / "report.pdf").metadata.producer


def test_a_company_sets_its_name_and_logo_and_overrides_a_template(setup, write, caplog):
    logo = write("logo.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>')
    write("selection.html", '{% extends "builtin/selection.html" %}{% block title %}Auslegung{% endblock %}')
    page = report(setup, example("lift"), company="Beispiel AG", logo=logo, templates=logo.parent)
    assert all(text in page for text in ("<h1>Auslegung</h1>", "Beispiel AG", "data:image/svg+xml", "Rejected axes"))
    write("letterhead.html", "\n{{ nonsense.here }}")
    assert "<h1>Auslegung</h1>" in report(setup, example("lift"), templates=logo.parent)
    assert "line 2 of letterhead.html: 'nonsense' is undefined" in caplog.text


def test_page_one_says_which_of_its_figures_are_only_defaults(setup):
    first = page_texts(report(setup, {"mass": 20, "stroke": 500}, "pdf"))[0]
    assert "Not stated, and so assumed: Speed: 0.1 m/s; Acceleration: 1 m/s²" in first
