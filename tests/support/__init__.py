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
from selector.quoting.validation import Validation
from selector.selection import Selection

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-m", "selector"]


def example(name, /, **changes):
    return read_document(EXAMPLES / f"{name}.toml") | changes


def select(setup, keys, **options):
    return Selection(setup, read_job(keys, setup.catalogue), **options)


def job_for(keys):
    """Read against the bundled catalogue."""
    return read_job(keys, open_store().catalogue())


def price_list(setup, content, name="list.csv"):
    return read_price_list(Source(name, content), setup.catalogue.codes)


def validate(setup, codes, keys=None):
    return Validation(setup, read_typed_quote(codes.split(", "), setup.catalogue), keys)


def judged(setup, codes, keys):
    """These parts under this application, whether they comply or not."""
    [solution] = validate(setup, codes, keys).items[0].configurations
    return solution


def check(configuration, rule):
    [found] = [each for each in configuration.checks if each.rule.id == rule]
    return found


def rules_broken(validation, severity="error"):
    return [(finding.line, finding.rule) for finding in validation.findings if finding.severity == severity]


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """The output without its line breaks."""
        return " ".join(self.out.split())


def run(*words):
    """The command line, in this process."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["axis-selector", *map(str, words)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as exit,
    ):
        run_command()
    return Ran(exit.value.code, out.getvalue(), err.getvalue())


def needs(what, found):
    """Skips a test whose program is not installed, except under .ci/run, which installs them all."""
    if not found:
        (pytest.fail if os.environ.get("REQUIRE_ALL_TESTS") else pytest.skip)(f"{what} is not installed")
    return found
