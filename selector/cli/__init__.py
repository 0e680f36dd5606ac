"""The command line. Each command imports what it needs when it runs, so that --help answers at once."""

import gc
import os
import sys

from selector.garbage import collect_less_often


def main() -> None:
    collect_less_often()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        run_command()
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        gc.freeze()  # and the interpreter need not sweep up on its way out


def run_command() -> None:
    from selector.cli.commands import app
    from selector.errors import SelectorError

    try:
        app(prog_name="axis-selector")
    except SelectorError as error:
        print("\n".join(f"error: {line}" for line in str(error).split("\n")), file=sys.stderr)
        sys.exit(2)
