"""Loads price lists from the database, and saves them to it."""

import datetime
from decimal import Decimal
from typing import NamedTuple

import sqlalchemy as sa

from selector.catalog.model.codes import CodeBook
from selector.catalog.model.prices import PriceList, PriceRow
from selector.catalog.store import tables
from selector.errors import InputError
from selector.i18n.messages import Message

NEWEST_FIRST = tables.price_lists.c.imported_at.desc()


class PriceListHeader(NamedTuple):
    """A row of the table `price_lists`, which describes a list apart from its prices."""

    name: str
    currency: str | None
    made_up: bool
    imported_at: datetime.datetime
    """The time of the import, in UTC but without a time zone."""


def find_price_list(connection: sa.Connection, name: str | None) -> PriceListHeader | None:
    """Return the header of the named list, or raise InputError if none has that name.

    If `name` is None, return that of the list imported last, or None if no list is stored.
    """
    query = tables.price_lists.select().order_by(NEWEST_FIRST)
    headers = [PriceListHeader(*row) for row in connection.execute(query)]
    if name is None:
        return headers[0] if headers else None
    for header in headers:
        if header.name == name:
            return header
    if not headers:
        raise InputError(Message("admin_database.no_price_lists", name=name), field="prices")
    stored = [header.name for header in headers]
    raise InputError(Message("admin_database.no_such_price_list", name=name, stored=stored), field="prices")


def load_price_list(connection: sa.Connection, header: PriceListHeader, codes: CodeBook) -> PriceList:
    """Read a stored list's rows, and return it as a price list for today and for this catalogue's codes."""
    table = tables.prices
    query = sa.select(*(table.c[name] for name in PriceRow._fields))
    query = query.where(table.c.list_name == header.name).order_by(table.c.position)
    rows = [
        PriceRow(code, Decimal(price), Decimal(price_per_mm), min_quantity, Decimal(discount), valid_from, valid_to)
        for code, price, price_per_mm, min_quantity, discount, valid_from, valid_to in connection.execute(query)
    ]
    return PriceList(header.name, rows, codes, currency=header.currency, made_up=header.made_up)


def price_rows_to_save(prices: PriceList) -> list[dict[str, object]]:
    """Return a list's rows as values for the table `prices`, with amounts of money as text."""
    rows = []
    for position, row in enumerate(prices.rows):
        values = {name: str(value) if isinstance(value, Decimal) else value for name, value in row._asdict().items()}
        rows.append(values | {"list_name": prices.name, "position": position})
    return rows


def delete_price_list(connection: sa.Connection, name: str) -> None:
    """Delete the named list and its rows, if there is one."""
    connection.execute(tables.prices.delete().where(tables.prices.c.list_name == name))
    connection.execute(tables.price_lists.delete().where(tables.price_lists.c.name == name))
