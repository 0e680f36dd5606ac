"""Input past each stated limit is refused, in a process that has 1 GB of memory and 30 s of processor time."""

import resource
import subprocess

import pytest

from tests.support import COMMAND, EXAMPLES

RULE = '[[rule]]\nid = "a"\n'
# Each case has a file name, a function that makes the content, the arguments before the file, and the expected message.
CASES = {
    "application size": ("a.toml", lambda: "#" * 1_000_001, ["select"], "limit of 1 MB"),
    "nesting in TOML": ("a.toml", lambda: "a = " + "[" * 400_000, ["select"], "limit of 20 levels"),
    "nesting by dots": ("a.toml", lambda: "a." * 400_000 + "a = 1", ["select"], "limit of 20 levels"),
    "nesting in JSON": ("a.json", lambda: '{"a":' * 150_000, ["select"], "limit of 20 levels"),
    "keys": ("a.toml", lambda: "".join(f"k{n} = 1\n" for n in range(50_000)), ["select"], "limit of 200 keys"),
    "digits": ("a.toml", lambda: "stroke = 5\nmass = " + "9" * 900_000, ["select"], "a.toml"),
    "moves": ("a.toml", lambda: 'moves = "' + "1;" * 400_000 + '"', ["select"], "1 to 200 entries"),
    "rules": ("r.toml", lambda: RULE * 501, ["rules", "--rules"], "limit of 500 rules"),
    "table size": ("p.csv", lambda: "x" * 50_000_001, ["prices", "import"], "limit of 50 MB"),
    "rows": ("p.csv", lambda: "code,price\n" + "a,1\n" * 12_000_000, ["prices", "import"], "limit of 500000 rows"),
    "empty rows": ("p.csv", lambda: "\n" * 49_000_000 + "a", ["prices", "import"], "limit of 500000 rows"),
    "columns": ("p.csv", lambda: "code,price" + ",ab" * 300_000, ["prices", "import"], "limit of 500 columns"),
    "line": ("p.csv", lambda: "code,price" + ",ab" * 16_000_000, ["prices", "import"], "limit of 1 MB for one line"),
    "cell": ("p.csv", lambda: "code,price\n" + "a" * 9_000_000, ["prices", "import"], "line 2"),
    "quote lines": ("q.csv", lambda: "code\n" + "FR-5V-50\n" * 100_001, ["validate"], "limit of 100000 lines"),
    "logo": (
        "l.png",
        lambda: "x" * 2_000_001,
        ["select", EXAMPLES / "lift.toml", "--report", "r.pdf", "--logo"],
        "limit of 2 MB",
    ),
}


def limit_memory_and_time():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


@pytest.mark.parametrize("case", CASES)
def test_input_past_a_limit_is_refused(write, case):
    name, make_content, arguments, message = CASES[case]
    path = write(name, make_content())
    command = [*COMMAND, *arguments, path]
    result = subprocess.run(command, preexec_fn=limit_memory_and_time, cwd=path.parent, capture_output=True, text=True)
    path.unlink()
    assert result.returncode == 2, result.stderr[-500:]
    assert message in result.stderr, result.stderr[-500:]
    assert "Traceback" not in result.stderr, result.stderr[-500:]
