"""The command line. Each command imports what it needs when it runs, so that --help answers at once."""

import contextlib
import gc
import logging
import os
import sys
from collections.abc import Iterator

from selector.runtime.garbage import collect_less_often

EXIT_YES = 0
"""The exit status when something complies, a quote is valid, or any other command succeeds."""
EXIT_NO = 1
"""The exit status when nothing complies or a quote is not valid."""
EXIT_REFUSED = 2
"""The exit status when the input, the database or the output cannot be used."""
EXIT_INTERNAL_ERROR = 3
EXIT_BROKEN_PIPE = 141
"""The exit status that a shell reports for a program which SIGPIPE has ended."""


class AnswerIsNo(Exception):
    """The exception that a command raises to exit with status 1.

    Nothing else leads to that status, although Python, Typer and Uvicorn would give it for their own failures.
    """


def main() -> None:
    """Set up the process and its output streams, run the command in `sys.argv`, and exit."""
    collect_less_often()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our arrays are small, and idle threads spin
    os.environ.setdefault(
        "PYDANTIC_DISABLE_PLUGINS", "1"
    )  # we use none, and finding them reads every installed package
    os.environ["PYTHONSAFEPATH"] = "1"  # a process that we start must not import a select.py from the user's folder
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A pipe or a file would get Windows's code page, which lacks most letters.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    try:
        run_command()
    finally:
        gc.freeze()  # the interpreter need not collect garbage as it exits
        _discard_unwritable_output()


def run_command() -> None:
    """Run the command in `sys.argv`, print any error, and raise SystemExit with the exit status."""
    from selector.errors import SelectorError

    try:
        with _printing_warnings():
            status = _invoke_typer()
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        status = EXIT_BROKEN_PIPE
    except SelectorError as error:
        _print_error(str(error))
        status = EXIT_REFUSED
    except OSError as error:
        from selector.files.text import error_reason

        _print_error(f"{error.filename or 'the output'}: {error_reason(error)}")
        status = EXIT_REFUSED
    except Exception:
        import traceback

        # Not a Message, since the fault may lie in the wording of those.
        _print_error(f"{traceback.format_exc()}This is a fault in Axis Selector, and no answer.")
        status = EXIT_INTERNAL_ERROR
    sys.exit(status)


@contextlib.contextmanager
def _printing_warnings() -> Iterator[None]:
    """Print our warnings to standard error within the block, each after "warning: "."""
    from selector.errors import WARNINGS_LOGGER

    logger = logging.getLogger(WARNINGS_LOGGER)
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("warning: %(message)s"))
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def _invoke_typer() -> int:
    """Have Typer parse and run the command, and return the exit status. A library's own status 1 becomes 2."""
    from selector.cli.commands import app

    try:
        app(prog_name="axis-selector")
    except AnswerIsNo:
        return EXIT_NO
    except SystemExit as system_exit:
        if isinstance(system_exit.__context__, BrokenPipeError):
            return EXIT_BROKEN_PIPE
        status = system_exit.code
        return status if isinstance(status, int) and status != EXIT_NO else EXIT_REFUSED
    return EXIT_YES


def _print_error(message: str) -> None:
    """Print a message to standard error, if that can be written, with "error: " before each line."""
    with contextlib.suppress(OSError):
        print("\n".join(f"error: {line}" for line in message.split("\n")), file=sys.stderr)


def _discard_unwritable_output() -> None:
    """Flush the standard streams, and point any that fails at the null device.

    Otherwise Python would try again as it exits, complain, and change the exit status.
    """
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
