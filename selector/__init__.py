"""Select linear axes, and validate quotes. What is exported here is the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from selector.errors import InputError, SelectorError, StoreError
from selector.version import __version__

if TYPE_CHECKING:
    from selector.api import select, validate
    from selector.quoting.validation import Validation
    from selector.selection import Selection

__all__ = ["InputError", "Selection", "SelectorError", "StoreError", "Validation", "__version__", "select", "validate"]

_HOMES = {"select": "api", "validate": "api", "Selection": "selection", "Validation": "quoting.validation"}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `axis-selector --help` does not wait for SQLAlchemy."""
    if name not in _HOMES:
        raise AttributeError(f"module 'selector' has no attribute {name!r}")
    return getattr(import_module(f"selector.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
