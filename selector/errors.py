"""The errors and warnings that are shown to users as a message, without a traceback."""

import logging
from collections.abc import Iterable
from typing import NamedTuple

WARNINGS_LOGGER = "selector.warnings"
_PROBLEMS_SHOWN = 25


def warn(message: str) -> None:
    """Report a part of the user's files that is not used. Unless logging is configured, it goes to standard error."""
    logging.getLogger(WARNINGS_LOGGER).warning("%s", message)


class SelectorError(Exception):
    """The base class of all errors that the user can put right."""


class Problem(NamedTuple):
    """One fault in the input. `field` is the key, flag or line that holds it."""

    field: str
    message: str

    def __str__(self) -> str:
        """Return the message, preceded by the field if there is one."""
        return f"{self.field}: {self.message}" if self.field else self.message


class InputError(SelectorError):
    """Input that cannot be used. `source` names the file, where there is one."""

    def __init__(self, problems: str | Iterable[Problem], *, field: str = "", source: str = "") -> None:
        """Make an error from several problems, or from one message about `field`. Its text has a line for each."""
        self.problems = (Problem(field, problems),) if isinstance(problems, str) else tuple(problems)
        self.source = source
        prefix = f"{source}: " if source else ""
        lines = [f"{prefix}{problem}" for problem in self.problems[:_PROBLEMS_SHOWN]]
        if len(self.problems) > _PROBLEMS_SHOWN:
            lines.append(f"{prefix}and {len(self.problems) - _PROBLEMS_SHOWN} more")
        super().__init__("\n".join(lines))

    def with_default_source(self, source: str) -> "InputError":
        """Return a copy of the error that names this file as its source, unless it names one already."""
        return InputError(self.problems, source=self.source or source)


class StoreError(SelectorError):
    """A failure to reach, read or write the database."""
