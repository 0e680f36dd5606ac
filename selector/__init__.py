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

_MODULE_BY_LAZY_NAME = {
    "select": "selector.api",
    "validate": "selector.api",
    "Selection": "selector.selection",
    "Validation": "selector.quoting.validation",
}


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that `axis-selector --help` does not wait for SQLAlchemy."""
    if name not in _MODULE_BY_LAZY_NAME:
        raise AttributeError(f"module 'selector' has no attribute {name!r}")
    return getattr(import_module(_MODULE_BY_LAZY_NAME[name]), name)


def __dir__() -> list[str]:
    """List the public names, including those that have not been imported yet."""
    return __all__
