"""Shares out a stock of parts among demands that each accept some of them.

This is a maximum flow in a bipartite graph, found by shortest augmenting paths (Edmonds-Karp). Serving the demands one
by one would report a shortage where an earlier demand had taken the only part that a later one accepts.
"""

from collections import Counter, deque
from collections.abc import Mapping, Sequence

from selector.catalog.model.axes import Orderable

Accepted = tuple[Orderable, ...]
"""The parts that can meet a demand, the preferred one first."""
_Shares = dict[Accepted, Counter[Orderable]]


def allocate(stock: Mapping[Orderable, int], demands: Sequence[tuple[Accepted, int]]) -> list[Counter[Orderable]]:
    """Return the pieces that each demand gets. Of demands that accept the same parts, the earlier is served first."""
    pooled: Counter[Accepted] = Counter()
    for accepted, count in demands:
        pooled[accepted] += count
    left = Counter(stock)
    shares: _Shares = {accepted: Counter() for accepted in pooled}
    for accepted, count in pooled.items():
        while (missing := count - shares[accepted].total()) and (path := _augmenting_path(accepted, shares, left)):
            _augment(path, missing, shares, left)
    return [_take(shares[accepted], accepted, count) for accepted, count in demands]


def _augmenting_path(start: Accepted, shares: _Shares, left: Counter[Orderable]) -> list[tuple[Accepted, Orderable]]:
    """Find a chain in which each demand takes a part from the next, and the last takes one from the stock."""
    queue: deque[tuple[Accepted, list[tuple[Accepted, Orderable]]]] = deque([(start, [])])
    seen = {start}
    while queue:
        demand, path = queue.popleft()
        for part in demand:
            longer = [*path, (demand, part)]
            if left[part] > 0:
                return longer
            holders = [holder for holder, share in shares.items() if share[part] > 0 and holder not in seen]
            seen.update(holders)
            queue.extend((holder, longer) for holder in holders)
    return []


def _augment(path: list[tuple[Accepted, Orderable]], most: int, shares: _Shares, left: Counter[Orderable]) -> None:
    givers = [*(shares[demand] for demand, _ in path[1:]), left]
    count = min(most, *(giver[part] for giver, (_, part) in zip(givers, path, strict=True)))
    for giver, (demand, part) in zip(givers, path, strict=True):
        giver[part] -= count
        shares[demand][part] += count


def _take(share: Counter[Orderable], accepted: Accepted, count: int) -> Counter[Orderable]:
    taken: Counter[Orderable] = Counter()
    for part in accepted:
        if pieces := min(share[part], count - taken.total()):
            taken[part] = pieces
    share.subtract(taken)
    return taken
