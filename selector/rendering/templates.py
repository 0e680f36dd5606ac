"""The Jinja2 environment that reports and web pages share."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from jinja2 import BaseLoader, ChoiceLoader, FileSystemLoader, PrefixLoader, StrictUndefined, pass_context
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from selector.i18n import text
from selector.i18n.languages import current_reader
from selector.i18n.messages import (
    KEY_LABELS,
    Message,
    capitalised,
    for_current_reader,
    format_value,
    join_texts,
    key_name,
    rule_name,
)
from selector.rendering import alternatives, charts, descriptions, views
from selector.rendering.drawings import drawing_of
from selector.rendering.reserve import load_reserve
from selector.rendering.worked_steps import bending_steps, motion_steps, unchecked_steps, working_of
from selector.results.assumptions import defaults_that_matter
from selector.runtime.resources import resource_folder
from selector.version import __version__


def say(english: str, /, **values: object) -> Message:
    """A template has its own words, so that a company can write one without touching ours."""
    return Message.from_wording(english, english, values)


def plural(one: str, other: str, count: int, /, **values: object) -> Message:
    return Message.from_wording(one, (one, other), values | {"count": count})


def _whole_codes(message: str) -> Markup:
    """Keeps a line from breaking at a code's hyphens."""
    return Markup(
        re.sub(
            r"\b[A-Z]{1,4}(?:-[A-Z0-9/]{1,8}){1,3}\b",
            r'<span class="nowrap">\g<0></span>',
            str(escape(for_current_reader(message))),
        )
    )


def _field_links(message: str) -> Markup:
    """Replace each key that a message tells the user to set, as in `z.standoff`, with a link to its field."""

    def link(match: re.Match[str]) -> str:
        if match["name"] not in KEY_LABELS:
            return match[0]
        return Markup('<a href="#{0}" data-goto="{0}">{1}</a>').format(match["key"], key_name(match["key"]))

    return Markup(re.sub(r"`(?P<key>(?:[xyz]\.)?(?P<name>\w+))`", link, str(escape(for_current_reader(message)))))


def _css_text(words: str) -> Markup:
    """For a string in a style sheet, where HTML's escapes are not read."""
    return Markup(re.sub(r"""["'<>&\\\n]""", lambda each: f"\\{ord(each[0]):x} ", str(words)))


_FILTERS: dict[str, Callable[..., object]] = {
    "figure": text.figure, "percent": text.percent, "money": text.money, "counted": text.counted,
    "bare": text.figure_without_unit, "field_links": _field_links,
    "day": text.format_day, "localised": text.localised, "whole_codes": _whole_codes, "css_text": _css_text,
    "worded": format_value, "joined": join_texts, "capitalised": capitalised, "rule": rule_name, "key": key_name,
    "text": lambda value: format_value(value, "text"),
}  # fmt: skip


def _at_rendering(work: Callable[..., object]) -> Callable[..., object]:
    """Jinja would apply a plain filter to a constant as it compiles, in the first reader's language for good."""
    return pass_context(lambda _, *values, **named: work(*values, **named))


def builtin_loader() -> BaseLoader:
    """Load the built-in templates, both as `NAME` and as `builtin/NAME`, by which a replacement can extend one."""
    builtin = FileSystemLoader(resource_folder("reports"))
    return ChoiceLoader([builtin, PrefixLoader({"builtin": builtin})])


def environment(first_folders: Sequence[Path] = ()) -> SandboxedEnvironment:
    """Make an environment that looks for a template in these folders first, and then among the built-in ones."""
    jinja = SandboxedEnvironment(
        loader=ChoiceLoader([FileSystemLoader(first_folders), builtin_loader()]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=for_current_reader,
    )
    jinja.filters |= {name: _at_rendering(each) for name, each in _FILTERS.items()}
    jinja.globals |= {
        "say": say,
        "plural": plural,
        "reader": current_reader,
        "unit": descriptions.unit_name,
        "facts": descriptions,
        "views": views,
        "charts": charts,
        "upgrade_path": alternatives,
        "staircase": alternatives,  # its name in companies' copies of the templates of release 1.2.0
        "defaults_that_matter": defaults_that_matter,
        "drawing_of": drawing_of,
        "load_reserve": load_reserve,
        "working_of": working_of,
        "motion_steps": motion_steps,
        "unchecked_steps": unchecked_steps,
        "bending_steps": bending_steps,  # for a company's templates
        "version": __version__,
    }
    return jinja
