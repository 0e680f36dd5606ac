"""python -m tests.benchmarks [PART ...]: checks that all contenders agree, then times them in one run."""

import os
import platform
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import commands, dense_pdf, enumeration, scaling, server

PARTS = {part.__name__.rpartition(".")[2]: part for part in (server, commands, enumeration, scaling, dense_pdf)}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"no such part: {', '.join(unknown)}; there are {', '.join(PARTS)}")
with tempfile.TemporaryDirectory() as folder:
    os.environ["SELECTOR_DATABASE"] = str(Path(folder) / "catalogue.db")
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or PARTS:
        print(f"\n{name}: {PARTS[name].__doc__}")
        PARTS[name].run(Path(folder))
