"""The Jinja2 environment that reports and web pages share."""

import re
from collections.abc import Sequence
from pathlib import Path

from jinja2 import ChoiceLoader, FileSystemLoader, PrefixLoader, StrictUndefined
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from selector import text
from selector.rendering import charts, descriptions, views
from selector.rendering.worked_steps import bending_steps, motion_steps, working_of
from selector.resources import resource_folder
from selector.version import __version__
from selector.wording import worded


def _whole_codes(message: str) -> Markup:
    """Keeps a line from breaking at a code's hyphens."""
    return Markup(
        re.sub(r"\b[A-Z]{1,4}(?:-[A-Z0-9/]{1,8}){1,3}\b", r'<span class="nowrap">\g<0></span>', str(escape(message)))
    )


def environment(first_folders: Sequence[Path] = ()) -> SandboxedEnvironment:
    """A template in one of these folders replaces ours. It can still extend ours as `builtin/NAME`."""
    ours = FileSystemLoader(resource_folder("reports"))
    loader = ChoiceLoader([FileSystemLoader(first_folders), ours, PrefixLoader({"builtin": ours})])
    jinja = SandboxedEnvironment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    jinja.filters |= {"figure": text.figure, "percent": text.percent, "money": text.money, "counted": text.counted}
    jinja.filters |= {"whole_codes": _whole_codes, "worded": worded}
    jinja.globals |= {
        "facts": descriptions,
        "views": views,
        "charts": charts,
        "working_of": working_of,
        "motion_steps": motion_steps,
        "bending_steps": bending_steps,
        "version": __version__,
    }
    return jinja
