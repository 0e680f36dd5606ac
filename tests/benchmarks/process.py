"""whole processes, with the database present"""

import compileall
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.timing import race, show
from tests.support import EXAMPLES, ROOT

# Measured from a small process, since a child starts with its parent's peak.
PEAK_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def run(folder):
    compileall.compile_dir(ROOT / "selector", quiet=1)  # as an installation does
    program = Path(sys.executable).with_name("axis-selector")
    select = (program, "select", EXAMPLES / "lift.toml")
    assert "62 configurations" in output_of(*select)
    commands = {
        'python -c "import sqlalchemy.orm"': (sys.executable, "-c", "import sqlalchemy.orm"),
        "select examples/lift.toml": select,
        "select examples/lift.toml --report lift.pdf": (*select, "--report", folder / "lift.pdf"),
        "--help": (program, "--help"),
        "select --help": (program, "select", "--help"),
    }
    seconds = race({name: lambda command=command: output_of(*command) for name, command in commands.items()}, 15)
    show(seconds, next(iter(commands)))
    print(f"  select's peak memory: {float(output_of(sys.executable, '-c', PEAK_MEMORY, *select)):.0f} MB")
