"""The command line. Each command imports what it needs when it runs, so that --help answers at once."""

import contextlib
import gc
import logging
import os
import sys
from collections.abc import Iterator

from selector.runtime.garbage import collect_less_often

_ANSWER_IS_NO, _REFUSED, _OUR_FAULT, _READER_HAS_GONE = 1, 2, 3, 141


class AnswerIsNo(Exception):
    """The only way to status 1, which Python, Typer and Uvicorn would also give for their own failures."""


def main() -> None:
    collect_less_often()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our arrays are small, and idle threads spin
    os.environ["PYTHONSAFEPATH"] = "1"  # a process that we start must not import a select.py from the user's folder
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # A pipe or a file would get Windows's code page, which lacks most letters.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    try:
        run_command()
    finally:
        gc.freeze()  # the interpreter need not sweep up on its way out
        _drop_what_cannot_be_written()


def run_command() -> None:
    from selector.errors import SelectorError

    try:
        with _printing_warnings():
            status = _answer()
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        status = _READER_HAS_GONE
    except SelectorError as error:
        status = _failed(str(error), _REFUSED)
    except OSError as error:
        from selector.files.text import error_reason

        status = _failed(f"{error.filename or 'the output'}: {error_reason(error)}", _REFUSED)
    except Exception:
        import traceback

        # Not a Message, since the fault may lie in the wording of those.
        status = _failed(f"{traceback.format_exc()}This is a fault in Axis Selector, and no answer.", _OUR_FAULT)
    sys.exit(status)


@contextlib.contextmanager
def _printing_warnings() -> Iterator[None]:
    from selector.errors import WARNINGS_LOGGER

    logger, handler = logging.getLogger(WARNINGS_LOGGER), logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("warning: %(message)s"))
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def _answer() -> int:
    from selector.cli.commands import app

    try:
        app(prog_name="axis-selector")
    except AnswerIsNo:
        return _ANSWER_IS_NO
    except SystemExit as ended:
        if isinstance(ended.__context__, BrokenPipeError):
            return _READER_HAS_GONE
        return ended.code if isinstance(ended.code, int) and ended.code != _ANSWER_IS_NO else _REFUSED
    return 0


def _failed(message: str, status: int) -> int:
    with contextlib.suppress(OSError):
        print("\n".join(f"error: {line}" for line in message.split("\n")), file=sys.stderr)
    return status


def _drop_what_cannot_be_written() -> None:
    """Or Python would try again as it ends, complain, and change the status."""
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
