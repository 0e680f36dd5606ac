"""Renders a report with as many of a company's templates as fit, and warns about the others.

A template fits if the report renders with it and keeps its essential content. While the report fails, the likeliest
cause is set aside. Then each template that was set aside is tried again, so a wrong guess costs only time, and a
warning gives the fault that this very file causes.
"""

import re
import traceback
from collections.abc import Callable, Collection, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import (
    BaseLoader,
    BytecodeCache,
    Environment,
    FileSystemLoader,
    TemplateNotFound,
    TemplateSyntaxError,
    nodes,
)
from jinja2.bccache import Bucket

from selector.errors import warn
from selector.i18n.languages import current_equivalent
from selector.i18n.messages import Message
from selector.rendering.essentials import ReportContent
from selector.rendering.template_globals import GLOBALS_WITH_RELEASED_NAMES
from selector.rendering.templates import builtin_loader, environment, say

# Jinja's error for a macro that an imported template lacks. The group is the macro's name.
_MISSING_MACRO = re.compile(r"TemplateModule object' has no attribute '(\w+)'")


class _RenderAttempt(NamedTuple):
    """The outcome of rendering with some templates set aside. The report is usable if `fault` is None."""

    html: str
    used: dict[str, str]
    """The path of each of the company's templates that was loaded, by name, in the order of loading."""
    fault: Message | None = None
    raised_in: str | None = None
    """The name of the company's innermost template in the traceback."""


class CompanyTemplates:
    """A folder of templates that replace the built-in ones. Several threads may render with it at once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._jinja = environment()
        self._jinja.globals |= GLOBALS_WITH_RELEASED_NAMES | {"say": _say_in_any_release}
        self._jinja.bytecode_cache = _MemoryBytecodeCache()
        self._warned: set[tuple[str, str]] = set()

    def render(self, report: str, context: Mapping[str, Any], builtin_html: str) -> str:
        """Render the template `report`. `builtin_html` is the same report from the built-in templates alone."""
        reference = ReportContent(builtin_html)
        attempts: dict[frozenset[str], _RenderAttempt] = {}

        def attempt_without(names: Collection[str]) -> _RenderAttempt:
            """Render with these templates set aside, or recall the outcome of having done so."""
            key = frozenset(names)
            if key not in attempts:
                attempts[key] = self._attempt(report, context, reference, key)
            return attempts[key]

        set_aside: list[str] = []
        while (attempt := attempt_without(set_aside)).fault and attempt.used:
            set_aside.append(attempt.raised_in or _likeliest_cause(attempt, set_aside, attempt_without))

        def fault_if_restored(name: str) -> Message | None:
            """Return the fault that this template causes while the others stay set aside, or None if it fits."""
            return attempt_without({*set_aside} - {name}).fault

        while fitting := next((name for name in set_aside if not fault_if_restored(name)), None):
            set_aside.remove(fitting)
        for name in set_aside:
            self._warn_once(report, name, fault_if_restored(name))
        attempt = attempt_without(set_aside)
        return builtin_html if attempt.fault else attempt.html

    def _attempt(
        self, report: str, context: Mapping[str, Any], reference: ReportContent, set_aside: Collection[str]
    ) -> _RenderAttempt:
        """Render a report with some templates set aside, and check that it keeps the reference's essential content."""
        loader = _CompanyTemplateLoader(self._folder, set_aside)
        jinja = self._jinja.overlay(loader=loader)
        try:
            html = jinja.get_template(report).render(context)
            fault = _orphan_block_fault(jinja, report) or reference.omission_in(ReportContent(html))
        except Exception as error:  # a template calls our code, so its mistakes can raise anything
            return _failed_attempt(error, loader.used)
        return _RenderAttempt(html, loader.used, fault)

    def _warn_once(self, report: str, name: str, fault: Message | None) -> None:
        """Warn that a template was set aside, but once for each kind of report and not for a server's every request."""
        if (report, name) not in self._warned:
            self._warned.add((report, name))
            warn(Message("admin_report.set_aside", file=str(self._folder / name), about=fault))


def _likeliest_cause(
    failed: _RenderAttempt, set_aside: list[str], attempt_without: Callable[[Collection[str]], _RenderAttempt]
) -> str:
    """Choose the template to set aside where no traceback names one, preferably one whose absence is enough."""
    names = list(reversed(failed.used))
    removes_the_fault = (name for name in names if not attempt_without([*set_aside, name]).fault)
    changes_the_fault = (name for name in names if attempt_without([*set_aside, name]).fault != failed.fault)
    return next(removes_the_fault, None) or next(changes_the_fault, names[0])


def _failed_attempt(error: Exception, used: dict[str, str]) -> _RenderAttempt:
    """Make the outcome of a rendering that raised an error, with its line if it arose in a company's template."""
    name_by_path = {path: name for name, path in used.items()}
    locations = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    cause = str(error) or type(error).__name__
    if isinstance(error, TemplateSyntaxError):
        locations.append((error.filename or "", error.lineno))
        cause = error.message or cause
    elif isinstance(error, TemplateNotFound):
        cause = Message("admin_report.no_template", name=error.name)
    elif missing := _MISSING_MACRO.search(cause):
        cause = Message("admin_report.no_macro", macro=missing[1])
    elif isinstance(error, _UnreadableTemplateError):
        return _RenderAttempt("", used, error.fault, error.name)
    for path, line in reversed(locations):
        if path in name_by_path:
            fault = Message("admin_report.fault_at", name=name_by_path[path], line=line, about=cause)
            return _RenderAttempt("", used, fault, name_by_path[path])
    return _RenderAttempt("", used, Message("admin_report.breaks_builtin", about=cause))


def _orphan_block_fault(jinja: Environment, report: str) -> Message | None:
    """Describe a block that a template fills and none of its parents has, or return None. Jinja drops it silently."""
    assert jinja.loader is not None
    chain: dict[str, nodes.Template] = {}
    name: str | None = report
    while name and name not in chain:
        chain[name] = jinja.parse(jinja.loader.get_source(jinja, name)[0])
        extends = chain[name].find(nodes.Extends)
        name = extends.template.value if extends and isinstance(extends.template, nodes.Const) else None
    if extends and not name:  # the parent is only known while rendering
        return None
    inherited_blocks: set[str] = set()
    for parent, child in pairwise(reversed(chain)):
        inherited_blocks |= {block.name for block in chain[parent].find_all(nodes.Block)}
        for block in chain[child].body:
            if isinstance(block, nodes.Block) and block.name not in inherited_blocks:
                return Message("admin_report.no_block", child=child, block=block.name, parent=parent)
    return None


def _say_in_any_release(english: str, /, **values: object) -> Message:
    """Make a message as `say` does, but also translate the English texts in a copy of an earlier release's template."""
    return say(current_equivalent(english), **values)


class _UnreadableTemplateError(Exception):
    """The error for a company's template that cannot be read as text."""

    def __init__(self, name: str, fault: Message) -> None:
        self.name = name
        self.fault = fault


class _CompanyTemplateLoader(BaseLoader):
    """A loader for the company's templates, except those set aside, and otherwise the built-in ones."""

    def __init__(self, folder: Path, set_aside: Collection[str]) -> None:
        self._folder = folder
        self._set_aside = set_aside
        self.used: dict[str, str] = {}
        """The path of each of the company's templates that was loaded, by name."""

    def get_source(self, environment: Environment, template: str) -> tuple[str, str | None, Callable[[], bool] | None]:
        """Return a template's source, its path and a test of whether it is still current, as Jinja expects."""
        if template not in self._set_aside:
            try:
                source, path, is_current = FileSystemLoader(self._folder, "utf-8-sig").get_source(environment, template)
            except TemplateNotFound:
                pass
            except (OSError, UnicodeError) as error:
                self.used[template] = str(self._folder / template)
                cause = error.strerror if isinstance(error, OSError) else Message("admin_report.not_utf8")
                raise _UnreadableTemplateError(
                    template, Message("admin_report.unreadable", name=template, about=cause)
                ) from None
            else:
                self.used[template] = path
                return source, path, is_current
        try:
            return builtin_loader().get_source(environment, template)
        except TemplateNotFound:
            if template not in self._set_aside:
                raise
            # Nothing of ours replaces it. Leaving it empty saves the letterhead that includes it.
            return "", None, None


class _MemoryBytecodeCache(BytecodeCache):
    """A cache through which all attempts share compiled templates. Jinja discards an entry whose source has changed."""

    def __init__(self) -> None:
        self._compiled: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        """Fill Jinja's bucket with its compiled template, if that is in the cache."""
        if compiled := self._compiled.get(bucket.key):
            bucket.bytecode_from_string(compiled)

    def dump_bytecode(self, bucket: Bucket) -> None:
        """Store the compiled template that Jinja's bucket holds."""
        self._compiled[bucket.key] = bucket.bytecode_to_string()
