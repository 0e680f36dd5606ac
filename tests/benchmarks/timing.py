"""Times several contenders in turns, and prints their ratios."""

import gc
import statistics
import time


def race(contenders, rounds):
    """Return the median seconds of each contender. They take turns, so that a noisy spell hits them all."""
    times = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, work in contenders.items():
            gc.collect()
            start = time.perf_counter()
            work()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(samples) for name, samples in times.items()}


def show(seconds, against):
    for name, time_s in seconds.items():
        print(f"  {name:<52}{time_s * 1000:>10.1f} ms{time_s / seconds[against]:>9.2f}×")
