"""The sandboxed Jinja2 environment, with its filters, that reports and web pages share."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from jinja2 import BaseLoader, ChoiceLoader, FileSystemLoader, PrefixLoader, StrictUndefined, pass_context
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from selector.i18n import text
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
from selector.rendering.template_globals import TEMPLATE_GLOBALS
from selector.runtime.resources import resource_folder

# An order code with hyphens, such as PM-5E-65-0400.
_HYPHENATED_CODE = re.compile(r"\b[A-Z]{1,4}(?:-[A-Z0-9/]{1,8}){1,3}\b")
# A key in backticks, with or without an axis's prefix, such as `z.standoff`.
_QUOTED_KEY = re.compile(r"`(?P<key>(?:[xyz]\.)?(?P<name>\w+))`")
# A character that could end a CSS string or the style element around it.
_CSS_SPECIAL_CHARACTER = re.compile(r"""["'<>&\\\n]""")


def say(english: str, /, **values: object) -> Message:
    """Make a translatable message from an English text in a template, with values for its placeholders.

    A template holds its own words instead of message ids, so that a company can write one without touching ours.
    """
    return Message.from_wording(english, english, values)


def plural(one: str, other: str, count: int, /, **values: object) -> Message:
    """Make a translatable message from the English singular and plural in a template, to be chosen by `count`."""
    return Message.from_wording(one, (one, other), values | {"count": count})


def _keep_codes_whole(message: str) -> Markup:
    """Convert a message to HTML in which no line breaks at the hyphens of an order code."""
    html = str(escape(for_current_reader(message)))
    return Markup(_HYPHENATED_CODE.sub(r'<span class="nowrap">\g<0></span>', html))


def _link_keys_to_fields(message: str) -> Markup:
    """Replace each key that a message tells the user to set, as in `z.standoff`, with a link to its field."""

    def link(match: re.Match[str]) -> str:
        if match["name"] not in KEY_LABELS:
            return match[0]
        return Markup('<a href="#{0}" data-goto="{0}">{1}</a>').format(match["key"], key_name(match["key"]))

    return Markup(_QUOTED_KEY.sub(link, str(escape(for_current_reader(message)))))


def _escape_for_css(words: str) -> Markup:
    """Escape a text for a string in a style sheet, where HTML's escapes are not read."""
    return Markup(_CSS_SPECIAL_CHARACTER.sub(lambda match: f"\\{ord(match[0]):x} ", str(words)))


_FILTERS: dict[str, Callable[..., object]] = {
    "bare": text.figure_without_unit,
    "capitalised": capitalised,
    "counted": text.counted,
    "css_text": _escape_for_css,
    "day": text.format_day,
    "field_links": _link_keys_to_fields,
    "figure": text.figure,
    "joined": join_texts,
    "key": key_name,
    "localised": text.localised,
    "money": text.money,
    "percent": text.percent,
    "rule": rule_name,
    "text": lambda value: format_value(value, "text"),
    "whole_codes": _keep_codes_whole,
    "worded": format_value,
}


def _without_constant_folding(function: Callable[..., object]) -> Callable[..., object]:
    """Wrap a filter so that it runs at every rendering.

    Jinja would apply a plain filter to a constant as it compiles, and so keep the first reader's language for good.
    """
    return pass_context(lambda _context, *args, **kwargs: function(*args, **kwargs))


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
    jinja.filters |= {name: _without_constant_folding(function) for name, function in _FILTERS.items()}
    jinja.globals |= TEMPLATE_GLOBALS | {"say": say, "plural": plural}
    return jinja
