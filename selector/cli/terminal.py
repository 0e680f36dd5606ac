"""Prints plain text and JSON. Text is 80 to 120 columns wide and wraps at spaces only, so no order code is cut."""

import io
import json
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

from selector.i18n.messages import for_current_reader

_MIN_WIDTH = 80
_MAX_WIDTH = 120
_UNBREAKABLE_SPACE = "\x00"
"""A stand-in for a space at which `textwrap` must not break the line."""
# The spaces within "21 700", "8.7 kg", "12 EUR" and "4 x CODE": after a digit and before a group of thousands, a unit,
# a currency or an "x", and after that "x".
_SPACE_WITHIN_FIGURE = re.compile(r"(?<=\d) (?=\d{3}\b|%|(?:x|[km]?m|kg|Nm?|h|s|rpm|[A-Z]{3})\b)|(?<=\d x) ")


def _line_width() -> int:
    """Return the number of columns to wrap at: the terminal's within our limits, or 80 for a file or a pipe."""
    if not sys.stdout.isatty():
        return _MIN_WIDTH
    return min(max(shutil.get_terminal_size().columns, _MIN_WIDTH), _MAX_WIDTH)


def _can_use_ansi_codes() -> bool:
    """Tell whether standard output is a terminal that understands ANSI codes, and NO_COLOR does not forbid them."""
    # Windows Terminal understands them. The older Windows console would print them.
    is_capable = "WT_SESSION" in os.environ if sys.platform == "win32" else os.environ.get("TERM") != "dumb"
    return is_capable and sys.stdout.isatty() and "NO_COLOR" not in os.environ


class OutputBuffer(io.StringIO):
    """A stand-in for standard output that collects text, laid out as for the real one, to be printed later."""

    def __init__(self) -> None:
        super().__init__()
        self._is_terminal = sys.stdout.isatty()

    def isatty(self) -> bool:
        """Tell whether the real standard output is a terminal."""
        return self._is_terminal


def print_heading(text: str, *, first: bool = False) -> None:
    """Print a heading, in bold where the terminal can, and after a blank line unless it is the first."""
    if not first:
        print()
    print(f"\x1b[1m{wrap(text)}\x1b[0m" if _can_use_ansi_codes() else wrap(text))


def wrap(text: str, prefix: str = "") -> str:
    """Word a text for the current reader and wrap it, with `prefix` before the first line and a hanging indent."""
    lines = textwrap.wrap(
        _SPACE_WITHIN_FIGURE.sub(_UNBREAKABLE_SPACE, for_current_reader(text)),
        _line_width(),
        initial_indent=prefix,
        subsequent_indent=" " * len(prefix),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(lines).replace(_UNBREAKABLE_SPACE, " ") or prefix.rstrip()


def print_wrapped(text: str, prefix: str = "") -> None:
    """Print a text as a wrapped paragraph, with `prefix` before the first line and later lines indented as far."""
    print(wrap(text, prefix))


def print_bullets(texts: Iterable[str], indent: int = 2) -> None:
    """Print texts as a bulleted list, indented by this many spaces."""
    for text in texts:
        print_wrapped(text, " " * indent + "- ")


def print_pairs(rows: Sequence[tuple[str, str]], indent: int = 2) -> None:
    """Print labels and their texts as two aligned columns, indented by this many spaces."""
    rows = [(for_current_reader(label), text) for label, text in rows]
    label_width = max((len(label) for label, _ in rows), default=0)
    for label, text in rows:
        print_wrapped(text, f"{' ' * indent}{label:<{label_width}}  ")


def json_text(document: object) -> str:
    """Return a document as indented JSON. Raises ValueError for NaN or infinity, which JSON does not have."""
    return json.dumps(document, indent=2, allow_nan=False)


def print_json(document: object) -> None:
    print(json_text(document))


def stream_json(members: Mapping[str, object]) -> None:
    """Print a JSON object. A member that is an iterator of JSON texts becomes a list, which is printed as they come."""
    for member_index, (name, value) in enumerate(members.items()):
        print("," if member_index else "{")
        print(f"  {json_text(name)}: ", end="")
        if isinstance(value, Iterator):
            print("[", end="")
            for element_index, text in enumerate(value):
                print("," if element_index else "")
                print(textwrap.indent(text, "    "), end="")
            print("\n  ]", end="")
        else:
            print(textwrap.indent(json_text(value), "  ").lstrip(), end="")
    print("\n}")


def print_notice(message: str) -> None:
    """Print a message that is not part of the result to standard error."""
    print(message, file=sys.stderr)
