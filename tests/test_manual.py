"""The manual's commands work as they are printed, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest

from selector.application.keys import Application
from selector.files.formats.toml_json import parse_document
from selector.rulebook.book import bundled_rules
from tests.support import EXAMPLES, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXTS = {page.name: page.read_text(encoding="utf-8") for page in PAGES}
# Commands with these words show a refusal.
FAILING = ("quote.csv", "--mass 400")
# Commands with these words need a server, or a file of the reader's.
NOT_RUN = ("serve", "our-prices")


def blocks(text, language):
    """Return the contents of a Markdown text's code blocks in one language."""
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def commands(text):
    """Return the commands of ours in a page that can be run here."""
    lines = (line for block in blocks(text, "sh") for line in block.splitlines())
    return [line for line in lines if line.startswith("axis-selector") and not any(word in line for word in NOT_RUN)]


@pytest.fixture
def clone(tmp_path, monkeypatch, sqlite):
    """Work in a temporary folder with a copy of the examples and a new database, as in a fresh clone."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SELECTOR_DATABASE", sqlite)


@pytest.mark.parametrize("page", [name for name, text in TEXTS.items() if commands(text)])
def test_commands(clone, page):
    for command in commands(TEXTS[page]):
        assert run(*shlex.split(command)[1:]).status == any(word in command for word in FAILING), command


def test_the_readme_shows_real_output(clone):
    shown = [line for line in blocks(TEXTS["README.md"], "text")[0].splitlines() if line.strip() != "..."]
    assert set(shown) <= set(run("select", "examples/lift.toml").out.splitlines())


def test_the_python_example_and_the_rule(clone, capsys):
    exec(blocks(TEXTS["selecting.md"], "python")[0], {})
    assert re.match(r"5ES065BS10P0750AS1 .*\nTrue", capsys.readouterr().out)
    rule = parse_document(blocks(TEXTS["rules.md"], "toml")[0], "rules.md")
    assert bundled_rules().with_document(rule, "rules.md").rules[-1].share == 0.7


def test_every_key_is_described_and_every_link_leads_somewhere():
    assert [key for key in Application.declared() if f"`{key}`" not in TEXTS["applications.md"]] == []
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", TEXTS[page.name]):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            headings = re.findall(r"^#+ (.*)", TEXTS.get(linked.name, ""), re.M)
            assert not anchor or anchor in [heading.lower().replace("'", "").replace(" ", "-") for heading in headings]


def test_the_family_that_the_manual_builds(clone, write):
    definition, rules = blocks(TEXTS["families.md"], "toml")
    folder = write("family.toml", definition).parent
    write("rules.toml", rules)
    write("axes.csv", blocks(TEXTS["families.md"], "csv")[0])
    assert run("catalog", "import", folder).status == 0
    found = run("select", "--mass", 5, "--stroke", 3000, "--strict", "--format", "json").json["configurations"]
    assert [configuration["axis"] for configuration in found] == ["HB-60-3000"]


def test_every_source_file_that_the_manual_names_is_there():
    files = [
        path.as_posix() for folder in ("selector", "tests", "migrations") for path in (ROOT / folder).rglob("*.py")
    ]
    named = {name for text in TEXTS.values() for name in re.findall(r"`([\w/]+\.py)`", text)}
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []
