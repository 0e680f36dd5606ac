"""Tests of the files that the commands write, and of the worker processes that evaluate a table of applications."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support import EXAMPLES, run

LIFT = (EXAMPLES / "lift.toml", "--prices", EXAMPLES / "prices.csv")


@pytest.mark.parametrize(("option", "name"), [("--report", "lift.html"), ("--bom", "bill.csv")])
def test_a_file_names_its_axis_and_the_way_to_the_recommended_one(tmp_path, option, name):
    command = ("select", *LIFT, option, tmp_path / name)
    first = run(*command).err
    chosen = run(*command, "--choose", "recommended").err
    assert (
        "about 5VS080TBL0750AS1, the first in the ranking. For the recommended 5ES080BS16P0750AS1, add --choose"
        in first
    )
    assert chosen.strip().endswith("about 5ES080BS16P0750AS1")


def test_brief_without_a_report_is_refused():
    assert "add --report" in run("select", *LIFT, "--brief").err


def test_the_examples_are_written_and_nothing_is_overwritten(tmp_path, write):
    write("lift.toml", "mine")
    ran = run("examples", tmp_path)
    assert (tmp_path / "lift.toml").read_text() == "mine"
    assert "Left as they were: lift.toml." in ran.words
    assert (tmp_path / "thk-kr" / "axes.csv").read_bytes() == (EXAMPLES / "thk-kr" / "axes.csv").read_bytes()
    assert run("examples", tmp_path / "lift.toml").status == 2


def start_batch(folder, row_count):
    """Write a table of applications into a folder, and start the installed command on it there."""
    (folder / "table.csv").write_text("mass,stroke\n" + "".join(f"{5 + row % 97},500\n" for row in range(row_count)))
    command = [
        shutil.which("axis-selector", path=Path(sys.executable).parent),
        "select",
        "table.csv",
        "--format",
        "csv",
    ]
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONSAFEPATH", "PYTHONPATH")}
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True)


def test_workers_import_nothing_from_the_users_folder(tmp_path):
    (tmp_path / "select.py").write_text("open('imported', 'w')\nraise SystemExit")
    with start_batch(tmp_path, 200) as process:
        assert process.communicate()[0].count("\n") > 200
    assert not (tmp_path / "imported").exists()


def test_workers_end_with_a_parent_that_is_killed(tmp_path):
    with start_batch(tmp_path, 5000) as process:
        process.stdout.readline()  # the header
        process.stdout.readline()  # the first row, which shows that the workers are running
        process.kill()
        # The pipe ends once no worker holds it.
        os.set_blocking(process.stdout.fileno(), False)
        for _ in range(300):
            if process.stdout.buffer.raw.read(1_000_000) == b"":
                return
            time.sleep(0.1)
    pytest.fail("a worker lives on")
