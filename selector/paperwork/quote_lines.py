"""A quote as it has been read."""

from decimal import Decimal
from pathlib import PurePath
from typing import NamedTuple

from selector.errors import Problem
from selector.paperwork.columns import TableReading
from selector.text import printable
from selector.wording import Message, reworded


class QuoteLine(NamedTuple):
    line: int
    code: str
    """As it was typed."""
    quantity: int | None = None
    price: Decimal | None = None
    """For one, after any discount."""
    currencies: frozenset[str] = frozenset()
    description: str = ""
    item: str = ""
    keys: tuple[tuple[str, str], ...] = ()
    faults: tuple[str, ...] = ()
    mentions: tuple[str, ...] = ()
    """Codes of ours in its text that it is not about."""
    sheet: str = ""
    is_ours: bool = True
    """False for freight, totals and other makers' parts."""


class Quote(NamedTuple):
    name: str
    lines: list[QuoteLine]
    remarks: tuple[str, ...] = ()
    typed: bool = False
    """Codes typed one by one are all meant to be ours; a file may have freight and motors too."""
    title: str = ""
    readings: tuple[TableReading, ...] = ()
    unread_amounts: tuple[Problem, ...] = ()
    """These stop the verdict where a price list is in use."""

    @property
    def short_name(self) -> str:
        """Without the folders, which are nobody else's business."""
        return reworded(self.name) if isinstance(self.name, Message) else printable(PurePath(self.name).name)
