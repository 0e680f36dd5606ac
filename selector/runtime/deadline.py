"""Cooperative cancellation of work that has run too long, or that nobody waits for any more.

The server gives each request a `Deadline`, and long work polls it by calling `stop_if_overdue`. Outside the server
there is no limit.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Overdue(BaseException):
    """The signal that the current deadline has passed.

    It does not derive from Exception, so that no file reader catches it and takes it for a fault in its file.
    """


class Deadline:
    """The time by which a piece of work must end. A new deadline never expires until it is given a time."""

    def __init__(self) -> None:
        self._expiry_time = math.inf

    def expire_in(self, seconds: float) -> None:
        """Bring the deadline forward to this many seconds from now, but never put it off. Any thread may call this."""
        self._expiry_time = min(self._expiry_time, time.monotonic() + seconds)

    @property
    def seconds_left(self) -> float:
        """Return the time until the deadline, which is negative once it has passed and infinite if none is set."""
        return self._expiry_time - time.monotonic()


_CURRENT_DEADLINE: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


@contextmanager
def enforce_deadline(deadline: Deadline) -> Iterator[None]:
    """Make this the deadline that `stop_if_overdue` checks within the block. Raises Overdue if it has passed."""
    token = _CURRENT_DEADLINE.set(deadline)
    try:
        stop_if_overdue()
        yield
    finally:
        _CURRENT_DEADLINE.reset(token)


def seconds_left() -> float:
    """Return the time until the current deadline, or infinity if there is none."""
    return deadline.seconds_left if (deadline := _CURRENT_DEADLINE.get()) else math.inf


def stop_if_overdue() -> None:
    """Raise Overdue if the current deadline has passed.

    The steps that all long work repeats call this: applying rules, matching text and formatting a message.
    """
    if (deadline := _CURRENT_DEADLINE.get()) and deadline.seconds_left <= 0:
        raise Overdue
