"""Runs our code and release 1.2.0 side by side. That release is installed from this repository's history."""

import compileall
import os
import subprocess
import sys
from functools import cache

from tests.support import COMMAND, ROOT
from tests.support.memory import output_and_peak_megabytes

BASELINE = "1.2.0"
BASELINE_COMMIT = "62a2fe2"


class Release:
    """One version of the product, with a database of its own for each catalogue."""

    def __init__(self, code, folder):
        self._code = code
        self._folder = folder
        folder.mkdir()

    def process_options(self, catalogue="bundled"):
        """Return the arguments of `Popen` with which a process runs this release on this catalogue."""
        variables = {"PYTHONPATH": str(self._code), "SELECTOR_DATABASE": str(self._folder / f"{catalogue}.db")}
        return {"env": os.environ | variables, "cwd": self._folder}

    def run(self, catalogue, *arguments):
        """Run one command in a new process, and return its output."""
        command = [*COMMAND, *map(str, arguments)]
        finished = subprocess.run(
            command, capture_output=True, text=True, check=False, **self.process_options(catalogue)
        )
        assert finished.returncode in (0, 1), finished.stderr
        return finished.stdout

    def measure(self, catalogue, *arguments):
        """Run one command in a new process, and return its output and its peak memory in MB."""
        return output_and_peak_megabytes([*COMMAND, *arguments], **self.process_options(catalogue))


@cache
def install_both(folder):
    """Return the baseline and our code, by name."""
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder / BASELINE]
    subprocess.run([*pip, f"git+{ROOT.as_uri()}@{BASELINE_COMMIT}"], check=True, capture_output=True)
    compileall.compile_dir(ROOT / "selector", quiet=1)  # as an installation does
    releases = {BASELINE: Release(folder / BASELINE, folder / "baseline"), "ours": Release(ROOT, folder / "ours")}
    assert [BASELINE in release.run("bundled", "--version") for release in releases.values()] == [True, False]
    return releases


def show_comparison(name, seconds, megabytes):
    """Print one row, given the time and the peak memory of each release by name."""
    times = f"{seconds[BASELINE] * 1000:>7.0f} ms, ours {seconds['ours'] * 1000:>6.0f} ms"
    memory = f"{megabytes[BASELINE]:>7.0f} MB, ours {megabytes['ours']:>4.0f} MB"
    print(f"  {name:<48}{times}{seconds['ours'] / seconds[BASELINE]:>7.2f}×{memory}", flush=True)
