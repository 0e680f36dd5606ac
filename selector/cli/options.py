"""Declares the options that commands share, and parses the application keys that are given as flags."""

import re
from collections import deque
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from selector.errors import InputError
from selector.i18n.messages import Message


class OutputFormat(StrEnum):
    """The values of --format."""

    table = "table"
    json = "json"
    csv = "csv"


class RankChoice(StrEnum):
    """The values of --rank. They repeat those of `search.ranking.Rank`, which is slow to import."""

    margin = "margin"
    fit = "fit"
    price = "price"
    mass = "mass"


class PageSize(StrEnum):
    """The values of --paper."""

    a4 = "a4"
    letter = "letter"


def _option(help: str, metavar: str | None = None, **settings: Any) -> Any:
    """Declare a Typer option whose help does not show its default."""
    return typer.Option(help=help, metavar=metavar, show_default=False, **settings)


FormatOption = Annotated[OutputFormat, typer.Option("--format", help="How to print the result.", case_sensitive=False)]
Database = Annotated[str | None, _option("A SQLite file or a postgresql:// URL.", "URL", envvar="SELECTOR_DATABASE")]
Prices = Annotated[
    str | None, _option("A price list's file, or a stored list's name. Default: the last imported.", "FILE")
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        help="What a table's column holds, such as price, or ignore. May be repeated.",
        metavar="HEADING=MEANING",
    ),
]
Language = Annotated[
    str | None,
    typer.Option(help="en, de, es, fr, it or ru. Default: en.", metavar="CODE", envvar="SELECTOR_LANGUAGE"),
]
Units = Annotated[str | None, _option("metric, or imperial for lb, in and lbf in what people read.", "UNITS")]
Rules = Annotated[list[Path] | None, _option("Add a company's own rules. May be repeated.", "FILE")]
Strict = Annotated[bool, typer.Option("--strict", help="Count what is unverified or doubtful as a failure.")]
Report = Annotated[Path | None, _option("Write a report, as .html or .pdf.", "OUT")]
Output = Annotated[Path | None, _option("Write the results as .csv or .xlsx.", "OUT")]
Company = Annotated[str | None, _option("Your company's name, for reports.", "NAME", envvar="SELECTOR_COMPANY")]
Logo = Annotated[Path | None, _option("A PNG, JPEG or SVG logo, for reports.", "FILE", envvar="SELECTOR_LOGO")]
Templates = Annotated[
    Path | None, _option("A folder of templates that replace ours.", "DIR", envvar="SELECTOR_TEMPLATES")
]
PaperOption = Annotated[
    PageSize, typer.Option("--paper", help="A PDF's page size.", case_sensitive=False, envvar="SELECTOR_PAPER")
]

TAKES_KEYS = {"ignore_unknown_options": True}
"""The Typer context settings that let application keys through to a command, for `split_arguments_and_keys`."""

_OTHER_HELP_FLAGS = ("-h", "-?", "/?")
_NUMBER_START_CHARACTERS = "0123456789.,-+±~≈"


class CommandWithKeys(TyperCommand):
    """A command whose help lists the application's keys under its options."""

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        """Add a section to the help that gives every key as a flag, with its unit, meaning and default."""
        from selector.application.keys import Application
        from selector.application.system import SystemKeys, role_keys

        rows = []
        for name, key in (Application.declared() | SystemKeys.declared() | role_keys()).items():
            flag = f"--{name.replace('_', '-')} {key.unit}".strip()
            default = f" [{key.default}]" if key.default else ""
            rows.append((flag, key.help + default))
        with formatter.section("Keys, as --KEY VALUE (a bare number is in the unit shown; --x.stroke is X's)"):
            formatter.write_dl(rows)


def split_arguments_and_keys(words: list[str] | None) -> tuple[list[str], dict[str, str]]:
    """Split the words that Typer did not recognise into positional arguments and application keys.

    A key is given as `--speed 0.3`, `--speed 300 mm/s` or `--speed=0.3`. Only `waive` may be repeated.
    """
    arguments: list[str] = []
    keys: dict[str, str] = {}
    remaining = deque(words or [])
    while remaining:
        word = remaining.popleft()
        if word in _OTHER_HELP_FLAGS:
            raise InputError(Message("admin_command.use_help"), field=word)
        if not word.startswith("--"):
            arguments.append(word)
            continue
        name, equals_sign, value = word[2:].partition("=")
        # Hyphens become underscores, but the one after an axis's role becomes a dot: --x-offset-y is x.offset_y.
        name = re.sub("^([xyz])_", r"\1.", name.lower().replace("-", "_"))
        if not equals_sign:
            value = _take_value(remaining)
        if name in keys and not name.endswith("waive"):
            raise InputError(Message("admin_command.given_twice"), field=word)
        keys[name] = f"{keys[name]},{value}" if name in keys else value
    return arguments, keys


def _take_value(remaining: deque[str]) -> str:
    """Remove a flag's value from the front of the remaining words, and return it. A flag without one gives "true".

    A number takes along the words that belong to it, such as its unit or the further terms of a sum.
    """
    from selector.application.parsing.quantity_parser import continues_quantity
    from selector.application.parsing.quantity_text import means_approximately

    if not remaining or remaining[0].startswith("--"):
        return "true"
    value = remaining.popleft()
    if remaining and means_approximately(value) and remaining[0][:1].isdigit():
        value = remaining.popleft()
    while remaining and value[:1] in _NUMBER_START_CHARACTERS:
        continues_sum = remaining[0] == "+" or value.endswith("+")
        if not (continues_quantity(remaining[0]) or continues_sum):
            break
        value += " " + remaining.popleft()
    return value
