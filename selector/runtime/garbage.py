"""How often Python looks for garbage, in the processes that are ours: the command line and the server's workers."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_less_often() -> None:
    """Imports and searches make many objects that stay alive. Going through them so often can double the time."""
    gc.set_threshold(500_000)


def exempt_long_lived_objects() -> None:
    """Keep all that exists now, such as modules and the catalogue, out of later collections, which makes them quick."""
    gc.collect()
    gc.freeze()


@contextmanager
def collecting_afterwards() -> Iterator[None]:
    """Free a search's reference cycles as soon as its work ends.

    Python counts objects and not bytes, so a few cycles that hold large arrays would not set off a collection.
    """
    try:
        yield
    finally:
        gc.collect()
