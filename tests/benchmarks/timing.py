import gc
import statistics
import time


def race(contenders, rounds):
    """The median seconds of each. They take turns, so that a noisy spell hits them all."""
    times = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, work in contenders.items():
            gc.collect()
            start = time.perf_counter()
            work()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(each) for name, each in times.items()}


def show(seconds, against):
    for name, each in seconds.items():
        print(f"  {name:<52}{each * 1000:>10.1f} ms{each / seconds[against]:>9.2f}×")
