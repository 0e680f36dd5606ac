"""Shares out a stock of parts among demands that each accept some of them.

This is a maximum flow in a bipartite graph, found by shortest augmenting paths (Edmonds-Karp). Serving the demands one
by one would report a shortage where an earlier demand had taken the only part that a later one accepts.
"""

from collections import Counter, deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from selector.catalog.model.axes import Orderable

AcceptedParts = tuple[Orderable, ...]
"""The parts that can meet a demand, the preferred one first."""
_Shares = dict[AcceptedParts, Counter[Orderable]]
"""The pieces given so far to each pool of demands. Demands that accept the same parts form one pool."""


class _Transfer(NamedTuple):
    """One step of an augmenting path, in which a pool of demands receives pieces of a part."""

    receiver: AcceptedParts
    part: Orderable


def allocate(stock: Mapping[Orderable, int], demands: Sequence[tuple[AcceptedParts, int]]) -> list[Counter[Orderable]]:
    """Return the pieces that each demand gets, in the order of the demands.

    A demand is the parts that it accepts and the number of pieces that it needs. Among demands that accept the same
    parts, the earlier is served first.
    """
    needed_by_pool: Counter[AcceptedParts] = Counter()
    for accepted, needed in demands:
        needed_by_pool[accepted] += needed
    remaining = Counter(stock)
    shares: _Shares = {pool: Counter() for pool in needed_by_pool}
    for pool, needed in needed_by_pool.items():
        while (missing := needed - shares[pool].total()) and (path := _find_augmenting_path(pool, shares, remaining)):
            _move_pieces_along(path, missing, shares, remaining)
    return [_take_from_share(shares[accepted], accepted, needed) for accepted, needed in demands]


def _find_augmenting_path(start: AcceptedParts, shares: _Shares, remaining: Counter[Orderable]) -> list[_Transfer]:
    """Find the shortest chain in which each pool takes a part from the next, and the last takes one from the stock.

    The list is empty if there is no such chain.
    """
    queue: deque[tuple[AcceptedParts, list[_Transfer]]] = deque([(start, [])])
    seen = {start}
    while queue:
        pool, path = queue.popleft()
        for part in pool:
            longer_path = [*path, _Transfer(pool, part)]
            if remaining[part] > 0:
                return longer_path
            holders = [holder for holder, share in shares.items() if share[part] > 0 and holder not in seen]
            seen.update(holders)
            queue.extend((holder, longer_path) for holder in holders)
    return []


def _move_pieces_along(path: list[_Transfer], max_pieces: int, shares: _Shares, remaining: Counter[Orderable]) -> None:
    """Move as many pieces as every step of an augmenting path allows, updating `shares` and the `remaining` stock."""
    sources = [shares[transfer.receiver] for transfer in path[1:]] + [remaining]
    available = min(source[transfer.part] for source, transfer in zip(sources, path, strict=True))
    pieces = min(max_pieces, available)
    for source, transfer in zip(sources, path, strict=True):
        source[transfer.part] -= pieces
        shares[transfer.receiver][transfer.part] += pieces


def _take_from_share(share: Counter[Orderable], accepted: AcceptedParts, needed: int) -> Counter[Orderable]:
    """Remove up to `needed` pieces from a pool's share, the preferred parts first, and return them."""
    taken: Counter[Orderable] = Counter()
    for part in accepted:
        if pieces := min(share[part], needed - taken.total()):
            taken[part] = pieces
    share.subtract(taken)
    return taken
