"""Provides `cached_property` without the lock that it has in Python 3.11.

That lock is shared by all instances, so in a server a slow request would hold up all the others.
"""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

__all__ = ["cached_property"]

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property  # noqa: TID251
else:

    class cached_property:
        """A property that is computed on first access, and then stored in the instance's dictionary."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute = compute
            self.__doc__ = compute.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            """Compute the value and store it on the instance, where it hides this descriptor from later look-ups."""
            if instance is None:
                return self
            value = self._compute(instance)
            instance.__dict__[self._compute.__name__] = value
            return value
