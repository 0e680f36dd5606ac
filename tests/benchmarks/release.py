"""whole commands against release 1.1.0, which is installed beside ours from this repository's history"""

import compileall
import csv
import io
import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from tests.benchmarks.load import requests_a_second
from tests.benchmarks.timing import race
from tests.support import COMMAND, EXAMPLES, ROOT, example
from tests.support.large_catalogue import large_catalogue
from tests.support.servers import web_server

COMMIT = "cc74eeb"
ALL_CONFIGURATIONS = """
import statistics, timeit, selector
def work():
    assert len(selector.select(mass=20, stroke=500, life=5000, all=True).configurations) == 248
print(statistics.median(timeit.repeat(work, number=1, repeat=31)))
"""


class Ended(NamedTuple):
    out: str
    megabytes: float


class Release:
    def __init__(self, code, folder):
        self._code, self._folder = code, folder
        folder.mkdir()

    def process_options(self, catalogue="bundled"):
        variables = {"PYTHONPATH": str(self._code), "SELECTOR_DATABASE": str(self._folder / f"{catalogue}.db")}
        return {"env": os.environ | variables, "cwd": self._folder}

    def run(self, catalogue, *words, command=COMMAND):
        with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
            process = subprocess.Popen(
                [*command, *map(str, words)], stdout=out, stderr=errors, **self.process_options(catalogue)
            )
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            out.seek(0)
            errors.seek(0)
            assert process.returncode in (0, 1), errors.read()
            return Ended(out.read(), usage.ru_maxrss / 1024)


def installed(folder):
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder / "1.1.0"]
    subprocess.run([*pip, f"git+{ROOT.as_uri()}@{COMMIT}"], check=True, capture_output=True)
    compileall.compile_dir(ROOT / "selector", quiet=1)  # as an installation does
    old, ours = Release(folder / "1.1.0", folder / "old"), Release(ROOT, folder / "ours")
    assert ["--no-count" in each.run("bundled", "select", "--help").out for each in (old, ours)] == [False, True]
    for each in (old, ours):
        each.run("examples", "catalog", "import", EXAMPLES / "motors.csv", EXAMPLES / "gearboxes.csv")
    ours.run("real", "catalog", "import", EXAMPLES / "mitsubishi-motors.csv", EXAMPLES / "bonfiglioli-gearboxes.csv")
    ours.run("large", "catalog", "import", *large_catalogue(folder / "large"))
    return old, ours


def with_any_motor(folder, name, keys):
    path = folder / f"{name}.json"
    path.write_text(json.dumps({key: each for key, each in keys.items() if key != "motor_mass"} | {"motor": "any"}))
    return path


def long_quote(folder):
    rows = "".join(
        f"{item},5ES065BS10P{200 + item % 701:04d}AS1,1,{5 + item % 97},{200 + item % 701}\n"
        f"{item},AM-5E-65-0400,1\n{item},BGS-5E-M5,4\n{item},TR-CG-08,1\n"
        for item in range(250)
    )
    (folder / "quote.csv").write_text(f"item,code,quantity,mass,stroke\n{rows}")
    return folder / "quote.csv"


def says(words):
    return lambda out: words in out


def has_1000_rows(out):
    return sum(row.get("status") is not None for row in csv.DictReader(io.StringIO(out))) >= 1000


def show(name, old, ours, unit, more=""):
    print(f"  {name:<52}{old:>7.2f} {unit}, ours {ours:>6.2f} {unit}{ours / old:>7.2f}×{more}", flush=True)


def compare(name, old_work, our_work, is_right, rounds):
    """Each work is a release with its catalogue and its words."""
    contenders = {"old": partial(*old_work), "ours": partial(*our_work)}
    ended = contenders["ours"]()
    assert is_right(ended.out), ended.out[:2000]
    assert old_work[1:] != our_work[1:] or is_right(contenders["old"]().out)
    show(name, *race(contenders, rounds).values(), "s", f"{ended.megabytes:>6.0f} MB")


def run(folder):
    old, ours = installed(folder)
    comply, example_gantry = says("configurations comply"), EXAMPLES / "xyz-gantry.toml"
    gantry = with_any_motor(folder, "gantry", example("xyz-gantry"))
    path = with_any_motor(folder, "path", example("pick-and-place"))
    points = [{"x": n * 37 % 300, "y": n * 53 % 200, "z": -(n * 29 % 120), "mass": 2} for n in range(100)]
    long_path = with_any_motor(folder, "long", example("pick-and-place", path=points, cycles_per_minute=0.2, life=2000))
    print("  against G, which is 1.1.0's time for the example gantry:")
    for name, catalogue, words, is_right in (
        ("the gantry with real motors and gearboxes", "real", [gantry], comply),
        ("the same on the path of pick-and-place", "real", [path], comply),
        ("one axis from the large catalogue", "large", [EXAMPLES / "lift.toml", "--motor", "any"], comply),
        ("the gantry from the large catalogue", "large", [gantry], comply),
        (
            "the first row with its exact total",
            "real",
            [gantry, "--format", "json"],
            lambda out: json.loads(out)["total"],
        ),
        ("a path of 100 points with motors", "examples", [long_path], comply),
    ):
        compare(
            name, (old.run, "bundled", "select", example_gantry), (ours.run, catalogue, "select", *words), is_right, 5
        )

    print("  against the same work:")
    table = folder / "applications.csv"
    table.write_text("mass,stroke\n" + "".join(f"{5 + row % 97},{200 + row % 701}\n" for row in range(1000)))
    by_price = ("--prices", EXAMPLES / "prices.csv", "--rank", "price", "--format", "csv")
    for name, catalogue, words, is_right, rounds in (
        ("the example gantry", "bundled", [example_gantry], comply, 11),
        ("the gantry with motors and 60 kg, with its easings", "examples", [gantry, "--mass", 60], says("of 60 kg"), 5),
        ("the same with 200 kg", "examples", [gantry, "--mass", 200], says("of 200 kg"), 5),
        ("the lift", "bundled", [EXAMPLES / "lift.toml"], says("62 configurations"), 11),
        ("a table of 1000 applications", "bundled", [table, *by_price], has_1000_rows, 3),
    ):
        compare(name, *((each.run, catalogue, "select", *words) for each in (old, ours)), is_right, rounds)

    words = ("validate", long_quote(folder), "--prices", EXAMPLES / "prices.csv")
    compare("a quote of 1000 lines", (old.run, "bundled", *words), (ours.run, "bundled", *words), says("Valid"), 3)

    ended = (each.run("bundled", "-c", ALL_CONFIGURATIONS, command=[sys.executable]) for each in (old, ours))
    show("all 248 configurations in Python", *(float(each.out) * 1000 for each in ended), "ms")
    with ExitStack() as servers:
        addresses = [
            servers.enter_context(web_server("--workers", 2, **each.process_options())) for each in (old, ours)
        ]
        show("the API's requests for the lift", *requests_a_second(addresses), "a second")
