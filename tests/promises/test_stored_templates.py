"""A company's templates of any release give a complete report, and the stable names in docs/reports.md keep working."""

import html
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import selector
from selector.rendering.reports import Reporter
from selector.runtime.resources import resource_folder
from tests.support import COMMAND, EXAMPLES, example, run, select
from tests.web.test_api import client_for

RELEASED = {folder.parent.name: folder for folder in sorted(Path(__file__).parent.glob("*/reports"))}
KINDS = ["single", "system", "nothing", "brief", "quote"]
LETTERHEAD = "Beispiel AG, Werk 2"
STYLE = "h1 { color: #c0ffee; }"


@pytest.fixture(scope="module")
def render(priced):
    """Return a function that writes one kind of report as HTML."""
    lift = select(priced, example("lift"))
    doubtful = next(solution for solution in lift.configurations if solution.doubtful and len(solution.parts) > 1)
    system = select(priced, example("xy-cantilever"), top=2)
    nothing = select(priced, {"mass": 900, "stroke": 1700, "speed": 2, "series": "5E"})
    validation = selector.validate(EXAMPLES / "quote.csv", prices=EXAMPLES / "prices.csv")

    def render(kind, templates=None, **style):
        reporter = Reporter(templates=templates, **style)
        if kind == "quote":
            return reporter.quote(validation, "html").decode()
        selection = {"system": system, "nothing": nothing}.get(kind, lift)
        chosen = doubtful if selection is lift else selection.choose()
        return reporter.selection(selection, chosen, "html", brief=kind == "brief").decode()

    return render


def visible_text(page):
    """Return the text of an HTML page, without its styles, tags and line breaks."""
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", "", page, flags=re.S)).split())


def rejected_templates(caplog):
    """Return the sorted file names of the templates that the log says were set aside."""
    return sorted(Path(message.partition(": this template")[0]).name for message in caplog.messages)


def append(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


def write_edited_template(folder, name, old, new):
    """Write a copy of a built-in template into a folder, with the text `old` replaced by `new`."""
    source = (resource_folder("reports") / name).read_text(encoding="utf-8")
    assert old in source
    (folder / name).write_text(source.replace(old, new), encoding="utf-8")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("release", RELEASED)
def test_the_whole_folder_of_each_release_gives_a_complete_report(render, tmp_path, caplog, release, kind):
    folder = shutil.copytree(RELEASED[release], tmp_path / "reports")
    append(folder / "letterhead.html", LETTERHEAD)
    append(folder / "imprint.html", "Our terms apply.")
    append(folder / "report.css", STYLE)
    (folder / "company.css").write_text("p { color: #decade; }")
    page = render(kind, folder)
    builtin = render(kind)
    assert [text for text in (LETTERHEAD, STYLE, "#decade") if text not in page] == []
    assert ("Our terms apply." in page) != ("imprint.html" in rejected_templates(caplog))
    expected = re.findall(r'class="verdict[^>]*>\s*<span>(.*?)</span>', builtin)
    assert expected
    expected += re.findall(r"<li>(.*?)</li>", builtin) + re.findall(r'<div class="finding.*?</b>(.*?)</div>', builtin)
    shown = visible_text(page)
    assert [text for text in map(visible_text, expected) if text not in shown] == []
    assert page.count('class="status pass"') <= builtin.count('class="status pass"')
    assert set(rejected_templates(caplog)) <= {path.name for path in folder.iterdir()}


@pytest.mark.parametrize("release", RELEASED)
def test_every_released_template_still_replaces_one(release):
    """A company's copy of a template that we removed would be ignored without a warning."""
    assert [
        path.name for path in RELEASED[release].iterdir() if not (resource_folder("reports") / path.name).exists()
    ] == []


@pytest.mark.parametrize(("kind", "name"), [("single", "selection"), ("brief", "brief"), ("quote", "quote")])
def test_the_stable_files_block_and_variables_work(render, write, tmp_path, caplog, kind, name):
    write(f"{name}.html", f'{{% extends "builtin/{name}.html" %}}{{% block title %}}Sizing{{% endblock %}}')
    write("letterhead.html", '[{{ company }}|{{ logo[:18] }}|{{ makers }}|{{ say("Offer {number}", number=7) }}]')
    write("company.css", STYLE)
    page = render(kind, tmp_path, company="A & B", logo=write("logo.svg", "<svg/>"))
    assert re.search(r"\[A &amp; B\|data:image/svg\+xml\|[^|]*Camozzi[^|]*\|Offer 7\]", page)
    assert re.search(r"<h1[^>]*>Sizing</h1>", page)
    assert re.search(re.escape(STYLE) + r"\s*</style>", page)
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("name", "source", "cause"),
    [
        ("imprint.html", "\n{% if %}", "line 2 of imprint.html: Expected an expression"),
        ("imprint.html", "{{ 1 | gone }}", "No filter named 'gone'"),
        ("imprint.html", "{{ setup.gone }}", "has no attribute 'gone'"),
        ("imprint.html", "{{ say() }}", "missing 1 required"),
        ("imprint.html", "{{ say('{gone}') }}", "line 1 of imprint.html: 'gone'"),
        ("imprint.html", "{% include 'gone.html' %}", "there is no template gone.html"),
        ("imprint.html", "{% include 'imprint.html' %}", "recursion"),
        ("imprint.html", "Grüße".encode("cp1252"), "save it as UTF-8"),
        ("blocks.html", "", "the macro '\\w+' is missing"),
        ("blocks.html", "{% macro bill() %}{% endmacro %}", "takes not more than 0"),
        ("base.html", "{% block title %}{% endblock %}", "fills the block 'content'"),
        ("verdict.html", "<p>Fine</p>", 'leaves out "Complies'),
        ("selection.html", "", 'leaves out "Complies'),
        ("selection.html", '{% extends "builtin/selection.html" %}{% block gone %}x{% endblock %}', "block 'gone'"),
    ],
)
def test_only_the_template_that_does_not_fit_is_set_aside(render, tmp_path, caplog, name, source, cause):
    (tmp_path / "letterhead.html").write_text(LETTERHEAD)
    (tmp_path / "company.css").write_text(STYLE)
    shutil.copy(resource_folder("reports") / "axis.html", tmp_path)
    expected = render("single", tmp_path)
    (tmp_path / name).write_bytes(source if isinstance(source, bytes) else source.encode())
    assert render("single", tmp_path) == expected
    [warning] = caplog.messages
    assert warning.startswith(f"{tmp_path / name}: ")
    assert re.search(cause, warning)


def test_a_fault_in_an_included_file_does_not_cost_the_letterhead(render, write, tmp_path, caplog):
    write("letterhead.html", LETTERHEAD + "{% include 'address.html' %}")
    write("address.html", "{{ street }}")
    assert (LETTERHEAD in render("quote", tmp_path), rejected_templates(caplog)) == (True, ["address.html"])


def test_templates_that_only_fit_together_are_kept(render, write, tmp_path, caplog):
    write_edited_template(
        tmp_path, "blocks.html", "macro drawing(solution) %}", "macro picture(solution) %}Our picture"
    )
    write_edited_template(tmp_path, "selection.html", "blocks.drawing(", "blocks.picture(")
    write("verdict.html", "")
    write("imprint.html", "{{ gone }}")
    assert ("Our picture" in render("single", tmp_path), rejected_templates(caplog)) == (
        True,
        ["imprint.html", "verdict.html"],
    )


@pytest.mark.parametrize(
    ("kind", "name", "old", "new", "cause"),
    [
        ("single", "selection.html", "views.to_verify(chosen) or", "", "leaves out"),
        ("single", "axis.html", '"doubtful" if check.doubtful else check.status', '"pass"', "as passed"),
        ("brief", "blocks.html", "for line in solution.parts", "for line in solution.parts[:1]", "leaves out"),
        ("quote", "blocks.html", "for finding in line.findings", "for finding in []", "leaves out"),
        ("nothing", "no_choice.html", "Nothing complies", "Result", 'leaves out "Nothing complies"'),
    ],
)
def test_a_template_that_silently_loses_content_is_set_aside(render, tmp_path, caplog, kind, name, old, new, cause):
    write_edited_template(tmp_path, name, old, new)
    assert (render(kind, tmp_path) == render(kind), rejected_templates(caplog)) == (True, [name])
    assert cause in caplog.text


def test_a_company_may_leave_out_what_is_not_essential(render, tmp_path, caplog):
    write_edited_template(tmp_path, "selection.html", "{{ axis.calculation(configuration) }}", "Calculation on request")
    write_edited_template(tmp_path, "verdict.html", "{{ facts.capacity_text(chosen) }}", "")
    assert ("Calculation on request" in render("single", tmp_path), caplog.messages) == (True, [])


def test_the_command_line_warns_and_writes_the_report(tmp_path):
    folder = tmp_path / "templates"
    folder.mkdir()
    shutil.copy(RELEASED["1.1.0"] / "blocks.html", folder)
    ran = run("select", EXAMPLES / "lift.toml", "--templates", folder, "--report", tmp_path / "lift.pdf", "--brief")
    assert (ran.status, ran.err.count(f"warning: {folder / 'blocks.html'}: ")) == (0, 1)
    assert (tmp_path / "lift.pdf").read_bytes().startswith(b"%PDF")


def test_a_program_that_configures_no_logging_sees_the_warning(write, tmp_path):
    write("letterhead.html", "{{ gone }}")
    program = (
        "import pathlib, sys, selector; from selector.rendering.reports import Reporter;"
        "Reporter(templates=pathlib.Path(sys.argv[1])).quote(selector.validate('FR-5V-65'), 'html')"
    )
    ran = subprocess.run([COMMAND[0], "-c", program, tmp_path], capture_output=True, text=True, check=True)
    assert "letterhead.html: this template does not fit" in ran.stderr


def test_the_server_logs_the_warning_once(write, tmp_path, caplog):
    write("blocks.html", "")
    client = client_for(templates=tmp_path)
    for _ in range(2):
        assert client.post("/api/v1/select/report?format=html", json={"mass": 5, "stroke": 99}).status_code == 200
    assert rejected_templates(caplog) == ["blocks.html"]
