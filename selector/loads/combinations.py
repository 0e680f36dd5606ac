"""A table of the combinations of parts that can complete one axis, so that rules can check them all as arrays."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from selector.loads.parts import Parts
from selector.mechanics.arrays import FloatArray, IndexArray

T = TypeVar("T")


class CombinationTable:
    """A table with a column for each slot and a row for each combination.

    `domains[slot]` lists the slot's possible parts, and `columns[slot]` holds each row's index into that list. Many
    axes and applications share one table, so it is never changed.
    """

    def __init__(
        self,
        domains: Mapping[str, Sequence[Any]],
        columns: Mapping[str, IndexArray],
        count: int,
        *,
        has_unverified_fits: bool = False,
    ) -> None:
        self.domains = domains
        self.columns = columns
        self.count = count
        self.has_unverified_fits = has_unverified_fits
        """Whether a motor or gearbox in it lacks a figure that its fit depends on."""
        self._memo: dict[Hashable, Any] = {}

    @classmethod
    def from_rows(
        cls, domains: Mapping[str, Sequence[Any]], rows: IndexArray, *, has_unverified_fits: bool = False
    ) -> "CombinationTable":
        """Make a sorted table from an array of shape (rows, slots), which holds indices into the domains."""
        if domains:
            rows = rows[np.lexsort(rows.T[::-1])]
        columns = dict(zip(domains, np.ascontiguousarray(rows.T), strict=True))
        return cls(domains, columns, len(rows), has_unverified_fits=has_unverified_fits)

    def complete(self, parts: Parts, row: int) -> Parts:
        """Return these parts with the table's slots filled as in this row."""
        return parts._replace(**{slot: self.domains[slot][column[row]] for slot, column in self.columns.items()})

    def memoized(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Compute a value once for this table. It must depend on nothing but the table's parts and the key."""
        if key not in self._memo:
            self._memo[key] = compute()
        value: T = self._memo[key]
        return value

    def used_parts(self, slot: str) -> tuple[list[Any], IndexArray]:
        """Return the parts of this slot's domain that any row has, and each row's index among them."""

        def compute() -> tuple[list[Any], IndexArray]:
            used, row_map = np.unique(self.columns[slot], return_inverse=True)
            return [self.domains[slot][index] for index in used], row_map

        return self.memoized(("used parts", slot), compute)

    def figures(self, slot: str, name: str, missing: float) -> FloatArray:
        """Return a catalogue figure of each row's part in this slot, or `missing` where the part lacks it."""

        def compute() -> FloatArray:
            parts, row_map = self.used_parts(slot)
            values = [getattr(part, name, None) for part in parts]
            return np.array([missing if value is None else value for value in values], np.float64)[row_map]

        return self.memoized((slot, name, missing), compute)

    def project(self, slots: tuple[str, ...]) -> tuple["CombinationTable", IndexArray]:
        """Return a table of those columns that are among these slots, and for each row here its row there.

        A rule about those slots needs checking only on that smaller table. At least one of them must be a column.
        """
        return self.memoized(("projection", slots), lambda: self._compute_projection(slots))

    def _compute_projection(self, slots: tuple[str, ...]) -> tuple["CombinationTable", IndexArray]:
        """Compute what `project` returns and remembers."""
        columns = {slot: column for slot, column in self.columns.items() if slot in slots}
        domains = {slot: self.domains[slot] for slot in columns}
        numbers = np.ravel_multi_index(list(columns.values()), [len(domain) for domain in domains.values()])
        if "motor" not in columns and "gearbox" not in columns:
            # The constraint solver has checked this very table, so its results are found again.
            return product_table(domains), np.asarray(numbers)
        _, first_rows, row_map = np.unique(numbers, return_index=True, return_inverse=True)
        distinct = {slot: column[first_rows] for slot, column in columns.items()}
        return CombinationTable(domains, distinct, len(first_rows)), row_map


def product_table(domains: Mapping[str, Sequence[Any]]) -> CombinationTable:
    """Return the table of all combinations of these domains. Equal domains give the same object."""
    return _product_table(tuple([(slot, tuple(domain)) for slot, domain in domains.items()]))


@lru_cache(maxsize=1024)
def _product_table(domains: tuple[tuple[str, tuple[Any, ...]], ...]) -> CombinationTable:
    """Build the table of all combinations, given each slot with its parts."""
    sizes = [len(domain) for _, domain in domains]
    count = math.prod(sizes)
    indices = np.indices(sizes, dtype=np.intp).reshape(len(sizes), count)
    return CombinationTable(dict(domains), dict(zip(dict(domains), indices, strict=True)), count)
