"""Plain text for a terminal of 80 columns. Lines wrap at spaces only, so an order code is never cut."""

import io
import json
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from selector.i18n.messages import for_current_reader

_GLUE = "\x00"
# The spaces within "4 x CODE", "21 700" and "8.7 kg".
_KEPT_TOGETHER = re.compile(r"(?<=\d) (?=\d{3}\b|%|(?:x|[km]?m|kg|Nm?|h|s|rpm|[A-Z]{3})\b)|(?<=\d x) ")


def _width() -> int:
    return min(max(shutil.get_terminal_size().columns, 80), 120) if sys.stdout.isatty() else 80


def _takes_ansi_codes() -> bool:
    """Windows Terminal does. The older console would print them."""
    is_able = "WT_SESSION" in os.environ if sys.platform == "win32" else os.environ.get("TERM") != "dumb"
    return is_able and sys.stdout.isatty() and "NO_COLOR" not in os.environ


class Recording(io.StringIO):
    """Text that is laid out for standard output, and printed later."""

    def __init__(self) -> None:
        super().__init__()
        self._is_terminal = sys.stdout.isatty()

    def isatty(self) -> bool:
        return self._is_terminal


def heading(text: str, *, first: bool = False) -> None:
    if not first:
        print()
    print(f"\x1b[1m{wrapped(text)}\x1b[0m" if _takes_ansi_codes() else wrapped(text))


def wrapped(text: str, lead: str = "") -> str:
    """The text after its lead, with later lines indented as far."""
    lines = textwrap.wrap(
        _KEPT_TOGETHER.sub(_GLUE, for_current_reader(text)),
        _width(),
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(lines).replace(_GLUE, " ") or lead.rstrip()


def write(text: str, lead: str = "") -> None:
    print(wrapped(text, lead))


def bullets(texts: Iterable[str], indent: int = 2) -> None:
    for text in texts:
        write(text, " " * indent + "- ")


def pairs(rows: Sequence[tuple[str, str]], indent: int = 2) -> None:
    rows = [(for_current_reader(label), text) for label, text in rows]
    width = max((len(label) for label, _ in rows), default=0)
    for label, text in rows:
        write(text, f"{' ' * indent}{label:<{width}}  ")


def json_text(document: Any) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def print_json(document: Any) -> None:
    print(json_text(document))


def stream_json(members: Mapping[str, Any]) -> None:
    """An object. A member that is an iterator of JSON texts becomes a list, which is written as they come."""
    for index, (name, value) in enumerate(members.items()):
        print("," if index else "{")
        print(f"  {json_text(name)}: ", end="")
        if isinstance(value, Iterator):
            print("[", end="")
            for place, text in enumerate(value):
                print("," if place else "")
                print(textwrap.indent(text, "    "), end="")
            print("\n  ]", end="")
        else:
            print(textwrap.indent(json_text(value), "  ").lstrip(), end="")
    print("\n}")


def tell(message: str) -> None:
    """Not part of the result."""
    print(message, file=sys.stderr)
