"""Tests that only a real answer exits with status 0 or 1, and that output and files are written intact."""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
import uvicorn
import xlsxwriter
from python_calamine import CalamineWorkbook

from selector import api
from selector.cli import batch_rows, terminal
from selector.files.writing import save_sheets, write_csv
from tests.support import COMMAND, EXAMPLES, run

LIFT = EXAMPLES / "lift.toml"


def run_process(*words, **run_options):
    """Run the command line in a process of its own, and capture its standard error."""
    return subprocess.run([*COMMAND, *map(str, words)], stderr=subprocess.PIPE, check=False, **run_options)


@pytest.mark.parametrize("options", [[], ["--all", "--format", "json"]])
def test_a_closed_pipe_exits_with_141(options):
    read_end, write_end = os.pipe()
    os.close(read_end)
    finished = run_process("select", LIFT, *options, stdout=write_end)
    os.close(write_end)
    assert (finished.returncode, finished.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("options", [[], ["--all", "--format", "json"]])
def test_a_full_disk_exits_with_2(options):
    with Path("/dev/full").open("wb") as full:
        finished = run_process("select", LIFT, *options, stdout=full)
    assert (finished.returncode, finished.stderr) == (2, b"error: the output: no space left on device\n")


def test_an_internal_error_or_a_failing_server_does_not_exit_with_1(monkeypatch):
    monkeypatch.setattr(api, "select_with", lambda *_, **__: 1 / 0)
    monkeypatch.setattr(uvicorn, "run", lambda *_, **__: sys.exit(1))
    monkeypatch.setenv("SELECTOR_SERVER_SETTINGS", "")
    assert (run("select", LIFT).status, run("serve", "--port", 0).status) == (3, 2)


def test_dash_h_is_not_taken_for_an_order_code():
    assert run("validate", "-h").status == 2


def test_a_workbook_that_fails_leaves_the_old_one(monkeypatch, write):
    def fail_with_full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(xlsxwriter.Workbook, "_store_workbook", fail_with_full_disk)
    old = write("best.xlsx", "old")
    ran = run("select", LIFT, "--output", old)
    assert (ran.status, "no space left" in ran.err, old.read_text()) == (2, True, "old")


@pytest.mark.parametrize(("option", "name"), [("--output", "a.xlsx"), ("--bom", "a.csv"), ("--report", "a.html")])
def test_an_unwritable_output_is_refused_before_the_work_begins(monkeypatch, tmp_path, option, name):
    monkeypatch.setattr(api, "load_setup", lambda **_: pytest.fail("the work has begun"))
    ran = run("select", LIFT, option, tmp_path / "missing" / name)
    assert (ran.status, f"{name}: cannot be written" in ran.err) == (2, True)


def test_a_file_that_excel_holds_says_so(monkeypatch, write):
    locked_file = write("best.xlsx", "old")
    real_open = Path.open

    def open_as_on_windows(path, mode="r", *args, **kwargs):
        """Open a file, but refuse to write the one that another program has open."""
        if path == locked_file and mode != "r":
            raise PermissionError(13, "Permission denied")
        return real_open(path, mode, *args, **kwargs)

    monkeypatch.setattr(Path, "open", open_as_on_windows)
    assert "such as Excel, has it open" in run("select", LIFT, "--output", locked_file).err


def test_piped_output_keeps_names_under_a_windows_code_page():
    windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert (
        "Подъёмник"
        in run_process("select", LIFT, "--name", "Подъёмник", stdout=subprocess.PIPE, env=windows).stdout.decode()
    )


@pytest.mark.parametrize(("session", "is_bold"), [({}, False), ({"WT_SESSION": "1"}, True)])
def test_the_older_windows_console_gets_no_ansi_codes(monkeypatch, capsys, session, is_bold):
    with monkeypatch.context() as patched:
        patched.setattr(os, "environ", session)
        patched.setattr(sys, "platform", "win32")
        patched.setattr(sys.stdout, "isatty", lambda: True)
        terminal.print_heading("Result")
    assert ("\x1b" in capsys.readouterr().out) == is_bold


@pytest.mark.parametrize("name", ["a;=1+1;", 'a; "@x', "a\n=1+1", "a\t-1+1"])
@pytest.mark.parametrize("separator", [";", "\t"])
def test_a_name_stays_one_cell_however_excel_splits(name, separator):
    text = io.StringIO()
    write_csv(text, [[1, name, 2]])
    assert [len(row) for row in csv.reader(io.StringIO(text.getvalue()), delimiter=separator)] == [1]


def test_text_shaped_like_xml_stays_text(tmp_path):
    name = "<r><t>a</t></r></is><f>1+1</f><is><r><t>b</t></r>"
    save_sheets(tmp_path / "a.xlsx", {"results": [[name]]})
    assert CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python() == [[name]]


def test_a_folder_does_not_hide_a_stored_price_list(monkeypatch, tmp_path, sqlite):
    monkeypatch.chdir(tmp_path)
    Path("prices").mkdir()
    run("prices", "import", EXAMPLES / "prices.csv", "--database", sqlite)
    assert run("select", LIFT, "--prices", "prices", "--rank", "price", "--database", sqlite).status == 0


def test_several_processes_give_what_one_does(monkeypatch, write, tmp_path):
    # Of every four masses, one is unreadable and one too large for any axis.
    rows = "".join(f"row {row},{('heavy', 9000, row, row)[row % 4]},{200 + row}\n" for row in range(45))
    words = ("select", write("many.csv", f"name,mass,stroke\n{rows}"), "--format", "json", "--language", "de")
    alone = run(*words, "--output", tmp_path / "alone.csv")
    monkeypatch.setattr(batch_rows, "_MIN_ROWS_PER_PROCESS", 10)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    monkeypatch.setattr(batch_rows, "_print_row", lambda *_, **__: pytest.fail("the parent process did the work"))
    shared = run(*words, "--output", tmp_path / "shared.csv")
    assert (shared.status, shared.out, len(shared.json["results"])) == (2, alone.out, 45)
    assert (tmp_path / "shared.csv").read_bytes() == (tmp_path / "alone.csv").read_bytes()


def test_a_row_refused_while_its_rejections_are_sought_does_not_end_the_table(monkeypatch, write):
    monkeypatch.setattr("selector.loads.instants.MAX_INSTANTS", 10)
    table = write("rows.csv", "layout,mass,stroke,x.stroke,y.stroke\nxy,5,,500,9000\n,5,500,,\n")
    ran = run("select", table, "--format", "csv")
    assert [row["status"] for row in csv.DictReader(io.StringIO(ran.out))] == ["error", "ok"]
