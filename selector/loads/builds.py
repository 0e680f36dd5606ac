"""The ways to complete one axis, as a table: a column for each open slot, and a row for each way."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from selector.loads.parts import Parts
from selector.mechanics.numbers import Indices


class Builds:
    def __init__(self, parts: Mapping[str, Sequence[Any]], columns: Mapping[str, Indices], count: int) -> None:
        """For each slot, its parts, and the place among them of each row's."""
        self.parts, self.columns, self.count = parts, columns, count
        self.may_not_fit = False
        """Whether the fit of some of these parts is unverified."""
        self._kept: dict[object, Any] = {}

    @classmethod
    def of(cls, domains: Mapping[str, Sequence[Any]], rows: Indices) -> "Builds":
        """A row has a place in each domain. They come out in the order of the domains, without the unused parts."""
        rows = rows[np.lexsort(rows.T[::-1])] if domains else rows
        parts, columns = {}, {}
        for (slot, domain), column in zip(domains.items(), rows.T, strict=True):
            used, columns[slot] = np.unique(column, return_inverse=True)
            parts[slot] = [domain[each] for each in used]
        return cls(parts, columns, len(rows))

    def completed(self, parts: Parts, row: int) -> Parts:
        return parts._replace(**{slot: self.parts[slot][column[row]] for slot, column in self.columns.items()})

    def kept(self, key: object, work_out: Callable[[], Any]) -> Any:
        """For what depends on these parts alone, since many axes and applications share one table."""
        if key not in self._kept:
            self._kept[key] = work_out()
        return self._kept[key]

    def distinct(self, slots: Collection[str]) -> tuple["Builds", Indices]:
        """The table of these slots alone, with each row once, and the row there of each row here."""

        def reduced() -> tuple[Builds, Indices]:
            columns = {slot: column for slot, column in self.columns.items() if slot in slots}
            numbers = np.ravel_multi_index(list(columns.values()), [len(self.parts[slot]) for slot in columns])
            _, first, places = np.unique(numbers, return_index=True, return_inverse=True)
            return Builds(self.parts, {slot: each[first] for slot, each in columns.items()}, len(first)), places

        found: tuple[Builds, Indices] = self.kept(("distinct", slots), reduced)
        return found
