"""against release 1.0.0, which is installed beside ours from this repository's history"""

import compileall
import csv
import io
import os
import subprocess
import sys
from contextlib import ExitStack
from functools import partial

import httpx

from tests.benchmarks.timing import race
from tests.support import COMMAND, EXAMPLES, ROOT
from tests.support.servers import web_server

COMMIT = "3ceaa56"
GANTRY = {"layout": "xyz", "life": 5000, "motor": "any", "speed": 0.5, "x.support": "true"}
GANTRY |= {"x.stroke": 800, "y.stroke": 500, "z.stroke": 300}


def installed(folder):
    """For each release, how to start it."""
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder / "1.0.0"]
    subprocess.run([*pip, f"git+{ROOT.as_uri()}@{COMMIT}"], check=True, capture_output=True)
    compileall.compile_dir(ROOT / "selector", quiet=1)  # as an installation does
    releases = {}
    for name, code in (("1.0.0", folder / "1.0.0"), ("ours", ROOT)):
        variables = {"PYTHONPATH": str(code), "SELECTOR_DATABASE": str(folder / f"{name}.db")}
        releases[name] = {"env": os.environ | variables, "cwd": folder}
        output_of(releases[name], "catalog", "import", EXAMPLES / "motors.csv", EXAMPLES / "gearboxes.csv")
    assert ["1.0.0" in output_of(each, "--version") for each in releases.values()] == [True, False]
    return releases


def output_of(release, *words):
    ended = subprocess.run([*COMMAND, *map(str, words)], capture_output=True, text=True, check=False, **release)
    assert ended.returncode in (0, 1), ended.stderr
    return ended.stdout


def compare(name, contenders, rounds, agree):
    assert agree(*(work() for work in contenders.values())), name
    old, ours = race(contenders, rounds).values()
    print(f"  {name:<56}{old:>7.2f} s, ours {ours:>5.2f} s{ours / old:>7.2f}×", flush=True)


def both_say(words):
    return lambda *answers: all(words in each for each in answers)


def same_rows(*answers):
    old, ours = ([(row["line"], row["status"]) for row in csv.DictReader(io.StringIO(each))] for each in answers)
    return old == ours and len(ours) == 1000


def run(folder):
    releases, table = installed(folder), folder / "applications.csv"
    table.write_text("mass,stroke\n" + "".join(f"{5 + row % 97},{200 + row % 701}\n" for row in range(1000)))
    heavy = [word for key, value in (GANTRY | {"mass": 60}).items() for word in (f"--{key}", value)]
    by_price = ("--prices", EXAMPLES / "prices.csv", "--rank", "price", "--format", "csv")
    for name, words, rounds, agree in (
        ("the lift", [EXAMPLES / "lift.toml"], 11, both_say("62 configurations")),
        ("the example gantry", [EXAMPLES / "xyz-gantry.toml"], 11, both_say("configurations comply")),
        ("a gantry with motors that nothing fits, with easings", heavy, 3, both_say("instead of 60 kg")),
        ("a table of 1000 applications", [table, *by_price], 2, same_rows),
    ):
        compare(
            name, {key: partial(output_of, each, "select", *words) for key, each in releases.items()}, rounds, agree
        )
    with ExitStack() as servers, httpx.Client(trust_env=False, timeout=120) as client:
        addresses = {key: servers.enter_context(web_server(**each)) for key, each in releases.items()}

        def page(address, mass):
            return client.get(f"{address}/results", params=GANTRY | {"mass": mass}).text

        for mass, verdict in ((5, "configurations comply"), (20, "compl"), (60, "Nothing complies")):
            asking = {key: partial(page, address, mass) for key, address in addresses.items()}
            compare(f"the page's verdict on that gantry, for {mass} kg", asking, 3, both_say(verdict))
