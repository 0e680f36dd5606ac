"""Ends work that has run too long, or that nobody waits for any more. Outside the server there is no limit."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Overdue(BaseException):
    """No Exception, so that no reader takes it for a fault in its file."""


class Deadline:
    def __init__(self) -> None:
        self._at = math.inf

    def expire_in(self, seconds: float) -> None:
        """It never moves later. Another thread may call this."""
        self._at = min(self._at, time.monotonic() + seconds)

    @property
    def seconds_left(self) -> float:
        return self._at - time.monotonic()


_CURRENT: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


@contextmanager
def within(deadline: Deadline) -> Iterator[None]:
    token = _CURRENT.set(deadline)
    try:
        stop_if_overdue()
        yield
    finally:
        _CURRENT.reset(token)


def seconds_left() -> float:
    return deadline.seconds_left if (deadline := _CURRENT.get()) else math.inf


def stop_if_overdue() -> None:
    """Called from the steps that all long work repeats: applying rules, matching text and wording a message."""
    if (deadline := _CURRENT.get()) and deadline.seconds_left <= 0:
        raise Overdue
