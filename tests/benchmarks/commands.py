"""Times whole commands, from a cold start, against release 1.2.0."""

import csv
import io
import json
from functools import partial

from tests.benchmarks.releases import BASELINE, install_both, show_comparison
from tests.benchmarks.timing import race
from tests.support import EXAMPLES, example
from tests.support.large_catalogue import large_catalogue

LIFT = EXAMPLES / "lift.toml"
PRICES = ("--prices", EXAMPLES / "prices.csv")


def write_with_any_motor(path, keys):
    keys = {key: value for key, value in keys.items() if key != "motor_mass"}
    path.write_text(json.dumps(keys | {"motor": "any"}))
    return path


def write_long_path(path):
    points = [{"x": n * 37 % 300, "y": n * 53 % 200, "z": -(n * 29 % 120), "mass": 2} for n in range(100)]
    return write_with_any_motor(path, example("pick-and-place", path=points, cycles_per_minute=0.2, life=2000))


def write_table_of_applications(path):
    path.write_text("mass,stroke\n" + "".join(f"{5 + row % 97},{200 + row % 701}\n" for row in range(1000)))
    return path


def write_long_quote(path):
    rows = "".join(
        f"{item},5ES065BS10P{200 + item % 701:04d}AS1,1,{5 + item % 97},{200 + item % 701}\n"
        f"{item},AM-5E-65-0400,1\n{item},BGS-5E-M5,4\n{item},TR-CG-08,1\n"
        for item in range(250)
    )
    path.write_text(f"item,code,quantity,mass,stroke\n{rows}")
    return path


def says(words):
    """Return a check that an output has these words."""
    return lambda out: words in out


def has_1000_rows(out):
    return sum(row.get("status") is not None for row in csv.DictReader(io.StringIO(out))) >= 1000


def compare(releases, name, catalogue, arguments, is_right, rounds):
    """Check both releases' answers to one command, and then time them in turns."""
    contenders = {version: partial(release.run, catalogue, *arguments) for version, release in releases.items()}
    megabytes = {}
    for version, release in releases.items():
        out, megabytes[version] = release.measure(catalogue, *arguments)
        assert is_right(out), out[:2000]
    show_comparison(name, race(contenders, rounds), megabytes)


def run(folder):
    releases = install_both(folder)
    # Only the earlier release's families can be read by both.
    large = large_catalogue(folder / "large", originals=folder / BASELINE / "selector" / "catalog" / "data")
    for release in releases.values():
        release.run("large", "catalog", "import", *large)

    gantry = write_with_any_motor(folder / "gantry.json", example("xyz-gantry"))
    long_path = write_long_path(folder / "path.json")
    table = ("select", write_table_of_applications(folder / "table.csv"), *PRICES, "--rank", "price", "--format", "csv")
    quote = ("validate", write_long_quote(folder / "quote.csv"), *PRICES)
    comply = says("configurations comply")
    for case in (
        ("the lift", "bundled", ("select", LIFT), says("62 configurations"), 31),
        ("the example gantry", "bundled", ("select", EXAMPLES / "xyz-gantry.toml"), comply, 11),
        ("the gantry with any motor", "bundled", ("select", gantry), comply, 5),
        ("the same with 200 kg, which is too much", "bundled", ("select", gantry, "--mass", 200), says("200 kg"), 3),
        ("a path of 100 points with any motor", "bundled", ("select", long_path), comply, 3),
        ("one axis from the large catalogue", "large", ("select", LIFT, "--motor", "any"), comply, 5),
        ("the gantry from the large catalogue", "large", ("select", gantry), comply, 5),
        ("a table of 1000 applications", "bundled", table, has_1000_rows, 3),
        ("a quote of 1000 lines", "bundled", quote, says("Valid"), 3),
    ):
        compare(releases, *case)
