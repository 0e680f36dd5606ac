"""Measures how time and peak memory grow with ten times the input (Linux only)."""

import multiprocessing
import re
import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import selector
from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import open_store
from selector.documents.prices.reading import read_price_list
from selector.documents.quotes.reading import read_quote
from selector.files.grids import Source
from selector.quoting.batch import Batch
from selector.quoting.validation import Validation
from selector.rendering.pdf import to_pdf
from selector.runtime.garbage import collect_less_often
from selector.selection import Selection
from tests.support import EXAMPLES, example, job_for
from tests.support.large_catalogue import large_catalogue


def _with_large_catalogue(keys, **sizes):
    """Return work that computes what the page shows, from a large catalogue."""
    folder = tempfile.TemporaryDirectory()
    import_catalogue(open_store(database := f"{folder.name}/large.db"), large_catalogue(Path(folder.name), **sizes))

    def work():
        with folder:
            selection = selector.select(keys | {"motor": "any"}, database=database)
            assert selection.shortlist(selection.top)
            assert selection.highlights
            assert selection.steps

    return work


def axis_by_families(_, count):
    return _with_large_catalogue(example("lift"), families=count)


def axis_by_motors(_, count):
    return _with_large_catalogue(example("lift"), families=4, motors=count)


def gantry_by_families(_, count):
    return _with_large_catalogue(example("xyz-gantry", motor_mass=None), families=count)


def gantry_by_motors(_, count):
    return _with_large_catalogue(example("xyz-gantry", motor_mass=None), families=4, motors=count)


def applications(setup, count):
    rows = "".join(f"{5 + row % 97},{200 + row % 701}\n" for row in range(count))
    source = Source("applications.csv", f"mass,stroke\n{rows}".encode())

    def work():
        assert (
            sum(len(outcome.selection.configurations) for outcome in Batch(source, setup, {}, rank="price").outcomes())
            == count
        )

    return work


def quote_lines(setup, count):
    rows = "".join(
        f"{item},5ES065BS10P{200 + item % 701:04d}AS1,1,{5 + item % 97},{200 + item % 701}\n"
        f"{item},AM-5E-65-0400,1\n{item},BGS-5E-M5,4\n{item},TR-CG-08,1\n"
        for item in range(count // 4)
    )
    source = Source("quote.csv", f"item,code,quantity,mass,stroke\n{rows}".encode())

    def work():
        validation = Validation(setup, read_quote(source, setup.catalogue))
        assert (validation.valid, len(validation.items)) == (True, count // 4)

    return work


def prices(_, count):
    rows = "".join(f"P{row};{row},25\n" for row in range(count))
    source, folder = Source("prices.csv", f"code;price\n{rows}".encode()), tempfile.TemporaryDirectory()
    store = open_store(f"{folder.name}/prices.db")
    store.catalogue()

    def work():
        with folder:
            store.save_prices(read_price_list(source, store.catalogue().codes))
            assert len(store.catalogue_and_prices()[1].rows) == count

    return work


def _gantry(setup, keys):
    def work():
        assert Selection(setup, job_for(example("pick-and-place") | keys), brief=True).total

    return work


def bodies(setup, count):
    return _gantry(setup, {"z": {"bodies": [{"mass": 0.5 / count, "offset_y": number} for number in range(count)]}})


def path(setup, count):
    points = [{"x": n * 37 % 300, "y": n * 53 % 200, "z": -(n * 29 % 120), "mass": 2} for n in range(count)]
    return _gantry(setup, {"path": points, "cycles_per_minute": 20 / count, "life": "2000 km"})


def pdf_pages(setup, count):
    rows = "<tr><td>AM-5E-65-0400</td><td>1</td></tr>" * 20
    page = f'<table style="break-after: page" width="400"><tr><td>Code</td><td>Quantity</td></tr>{rows}</table>'
    source = Source("quote.pdf", to_pdf(page * count))

    def work():
        assert sum(bool(line.code) for line in read_quote(source, setup.catalogue).lines) == 20 * count

    return work


CASES = {
    " families for one axis": (axis_by_families, (4, 40)),
    " motors for one axis": (axis_by_motors, (200, 2000)),
    " families for a gantry": (gantry_by_families, (4, 40)),
    " motors for a gantry": (gantry_by_motors, (200, 2000)),
    " bodies on a gantry": (bodies, (5, 50)),
    " points of a gantry's path": (path, (10, 100)),
    " pages of a PDF quote": (pdf_pages, (9, 90)),
    " applications": (applications, (1000, 10_000)),
    " quote lines": (quote_lines, (1000, 10_000)),
    " prices, read, stored and loaded": (prices, (10_000, 100_000)),
}


def _peak_megabytes():
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def _timed(name, size):
    collect_less_often()
    work = CASES[name][0](load_setup(prices=EXAMPLES / "prices.csv"), size)
    start = time.perf_counter()
    work()
    return time.perf_counter() - start, _peak_megabytes()


def measure(name, size):
    """Return a case's seconds and peak memory. It runs in a new process, so that it inherits no other's heap."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_timed, name, size).result()


def run(_):
    load_setup()  # makes the database, so that no case pays for that
    for name, (_, sizes) in CASES.items():
        before = None
        for size in sizes:
            # The shorter a run, the more one noisy moment would count.
            runs = [measure(name, size) for _ in range(1 if size == sizes[-1] else 3)]
            seconds, megabytes = statistics.median_low(runs)
            growth = f"{seconds / before[0]:>8.1f}× time{megabytes / before[1]:>7.1f}× memory" if before else ""
            print(f"  {f'{size}{name}':<40}{seconds:>8.3f} s{megabytes:>8.0f} MB{growth}")
            before = seconds, megabytes
