"""The options that commands share, and the application's keys as flags."""

import re
from collections import deque
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from selector.errors import InputError
from selector.i18n.messages import Message


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


class Rank(StrEnum):
    margin = "margin"
    fit = "fit"
    price = "price"
    mass = "mass"


class PageSize(StrEnum):
    a4 = "a4"
    letter = "letter"


def _option(help: str, metavar: str | None = None, **more: Any) -> Any:
    return typer.Option(help=help, metavar=metavar, show_default=False, **more)


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the result.", case_sensitive=False)]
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


class CommandWithKeys(TyperCommand):
    """Lists the application's keys under the options."""

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        from selector.application.keys import Application
        from selector.application.system import SystemKeys, role_keys

        keys = Application.declared() | SystemKeys.declared() | role_keys()
        with formatter.section("Keys, as --KEY VALUE (a bare number is in the unit shown; --x.stroke is X's)"):
            formatter.write_dl(
                [
                    (
                        f"--{name.replace('_', '-')} {key.unit}".strip(),
                        key.help + (f" [{key.default}]" if key.default else ""),
                    )
                    for name, key in keys.items()
                ]
            )


def split_words(words: list[str] | None) -> tuple[list[str], dict[str, Any]]:
    """The arguments, and the keys given as `--speed 0.3`, `--speed 300 mm/s` or `--speed=0.3`."""
    arguments: list[str] = []
    keys: dict[str, Any] = {}
    waiting = deque(words or [])
    while waiting:
        word = waiting.popleft()
        if word in ("-h", "-?", "/?"):
            raise InputError(Message("admin_command.use_help"), field=word)
        if not word.startswith("--"):
            arguments.append(word)
            continue
        name, has_value, value = word[2:].partition("=")
        name = re.sub("^([xyz])_", r"\1.", name.lower().replace("-", "_"))
        if not has_value:
            value = _take_value(waiting)
        if name in keys and not name.endswith("waive"):
            raise InputError(Message("admin_command.given_twice"), field=word)
        keys[name] = f"{keys[name]},{value}" if name in keys else value
    return arguments, keys


def _take_value(waiting: deque[str]) -> str:
    """With the words that belong to it, such as its unit. A flag without a value is true."""
    from selector.application.parsing.quantity_parser import continues_quantity
    from selector.application.parsing.quantity_text import means_approximately

    if not waiting or waiting[0].startswith("--"):
        return "true"
    value = waiting.popleft()
    if waiting and means_approximately(value) and waiting[0][:1].isdigit():
        value = waiting.popleft()
    while (
        waiting
        and value[:1] in "0123456789.,-+±~≈"
        and (continues_quantity(waiting[0]) or "+" in (waiting[0], value[-1:]))
    ):
        value += " " + waiting.popleft()
    return value
