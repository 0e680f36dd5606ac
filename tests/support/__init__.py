"""Shortcuts for tests: load an example, select, validate, look up a check, and run the command line."""

import contextlib
import io
import json
import os
import sys
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest

from selector.application.reading import read_job
from selector.catalog.store.store import open_store
from selector.cli import run_command
from selector.documents.prices.reading import read_price_list
from selector.documents.quotes.typed_codes import read_typed_quote
from selector.files.formats.toml_json import read_document
from selector.files.grids import Source
from selector.mechanics.loads import Loads
from selector.quoting.validation import Validation
from selector.selection import Selection

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-m", "selector"]


def example(name, /, **changes):
    """Return the keys of an application in the folder `examples`, with some of them added or replaced."""
    return read_document(EXAMPLES / f"{name}.toml") | changes


def select(setup, keys, **options):
    """Select axes for an application that is given as a dict of keys. The options are those of `Selection`."""
    return Selection(setup, read_job(keys, setup.catalogue), **options)


def job_for(keys):
    """Read an application's keys against the bundled catalogue."""
    return read_job(keys, open_store().catalogue())


def price_list(setup, content, name="list.csv"):
    """Read a price list from the bytes of a file with this name."""
    return read_price_list(Source(name, content), setup.catalogue.codes)


def validate(setup, codes, keys=None):
    """Validate order codes, given as in "CODE, 2 x CODE", against an application if there is one."""
    return Validation(setup, read_typed_quote(codes.split(", "), setup.catalogue), keys)


def judged(setup, codes, keys):
    """Return the configuration of these order codes, checked against the application, whether it complies or not."""
    [solution] = validate(setup, codes, keys).items[0].configurations
    return solution


def check(configuration, rule):
    """Return a configuration's only check of the rule with this id."""
    [found] = [result for result in configuration.checks if result.rule.id == rule]
    return found


def peak_loads(configuration):
    """Return the largest value of each force and moment on a configuration's guide."""
    return Loads(*configuration.case.loads.largest_peaks)


def rules_broken(validation, severity="error"):
    """Return the line number and the rule's id of each finding of this severity."""
    return [(finding.line, finding.rule) for finding in validation.findings if finding.severity == severity]


class Ran(NamedTuple):
    """The exit status, standard output and standard error of one run of the command line."""

    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """Return the standard output with each run of white space, line breaks included, reduced to one space."""
        return " ".join(self.out.split())


def run(*words):
    """Run the command line with these arguments, in this process."""
    out = io.StringIO()
    err = io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["axis-selector", *map(str, words)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as exit,
    ):
        run_command()
    return Ran(exit.value.code, out.getvalue(), err.getvalue())


def needs(what, found):
    """Return `found`, or skip the test if it is empty because the program `what` is not installed.

    Under .ci/run, which installs all programs, the test fails instead.
    """
    if not found:
        (pytest.fail if os.environ.get("REQUIRE_ALL_TESTS") else pytest.skip)(f"{what} is not installed")
    return found
