"""An emergency stop on a path. All axes brake at once and halt one by one, and then no longer offset each other."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from selector.application.cycle import Phase


def emergencies(row: Sequence[Phase], stops: Sequence[float | None]) -> Iterator[tuple[float, float, list[Phase]]]:
    """Each state that a stop from these phases passes through, after the shares of them between which it can come."""
    braking = {at: stop for at, stop in enumerate(stops) if stop and row[at].direction}

    def halts_after_s(at: int, share: float) -> float:
        return abs(row[at].start_speed_m_s * (1 - share) + row[at].end_speed_m_s * share) / braking[at]

    shares = {0.0, 1.0}
    for one, other in combinations(braking, 2):  # the order changes where two would halt together
        first, last = (halts_after_s(one, share) - halts_after_s(other, share) for share in (0, 1))
        if first * last < 0:
            shares.add(first / (first - last))
    spans: dict[frozenset[int], tuple[float, float]] = {}
    for start, end in pairwise(sorted(shares)):
        times_s = {at: round(halts_after_s(at, (start + end) / 2), 9) for at in braking}
        for now_s in times_s.values():
            halted = frozenset(at for at in braking if times_s[at] < now_s)
            spans[halted] = (spans.get(halted, (start,))[0], end)
    for halted, (start, end) in spans.items():
        now = (
            each._replace(start_speed_m_s=0, end_speed_m_s=0) if at in halted else each for at, each in enumerate(row)
        )
        yield start, end, list(map(Phase.stopped, now, stops))
