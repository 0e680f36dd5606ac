"""How often Python looks for garbage, in the processes that are ours: the command line and the server's workers."""

import gc


def collect_less_often() -> None:
    """Imports and searches make many objects that stay alive. Going through them so often can double the time."""
    gc.set_threshold(500_000)
