"""Tunes Python's garbage collector in the processes that are ours: the command line and the server's workers."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS_BETWEEN_COLLECTIONS = 500_000


def collect_less_often() -> None:
    """Raise the number of allocations after which the garbage collector runs.

    Imports and searches make many objects that stay alive. Scanning them at the default rate can double the run time.
    """
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)


def exempt_long_lived_objects() -> None:
    """Keep all that exists now, such as modules and the catalogue, out of later collections, which makes them quick."""
    gc.collect()
    gc.freeze()


@contextmanager
def collecting_afterwards() -> Iterator[None]:
    """Collect garbage when the block ends, so that a search's reference cycles are freed at once.

    Python counts objects and not bytes, so a few cycles that hold large arrays would not set off a collection.
    """
    try:
        yield
    finally:
        gc.collect()
