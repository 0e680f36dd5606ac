"""Migrations and imports are atomic. Processes are really killed, at statements chosen by a seeded draw."""

import os
import random
import signal
import subprocess
import sys

import pytest
import sqlalchemy as sa

import selector
from selector.catalog.store.database import Database, database_url
from selector.catalog.store.store import open_store
from tests.support import COMMAND, EXAMPLES, example

KILLS = int(os.environ.get("KILLS", 3))

# Runs the command line, and dies without warning after its n-th statement that writes.
SELF_KILLING_SCRIPT = """
import os, signal, sys
import sqlalchemy as sa
from selector.cli import main

remaining = int(sys.argv.pop(1))

@sa.event.listens_for(sa.Engine, "after_cursor_execute")
def count(connection, cursor, statement, *_):
    global remaining
    remaining -= statement.split()[0] in ("CREATE", "INSERT", "UPDATE", "DELETE")
    if remaining == 0:
        os.kill(os.getpid(), signal.SIGKILL)

main()
"""


def run_and_kill(statement, database, *arguments):
    """Run a command that kills itself after this many writing SQL statements, and assert that it died."""
    command = [sys.executable, "-c", SELF_KILLING_SCRIPT, str(statement), *arguments, "--database", database]
    assert subprocess.run(command, capture_output=True).returncode == -signal.SIGKILL


def kill_points(statements):
    """Return the numbers of KILLS statements to die at, among this many.

    The last statement is always one of them, since it is the worst: all is written, and nothing committed.
    """
    return [*random.Random(7).sample(range(1, statements), min(KILLS, statements) - 1), statements]


def test_a_killed_migration_leaves_nothing_behind(database):
    for statement in kill_points(32):
        run_and_kill(statement, database, "catalog", "list")
        with Database(database_url(database)).reading() as connection:
            assert sa.inspect(connection).get_table_names() == []
    assert selector.select(example("lift"), database=database).total == 62


def test_a_killed_import_leaves_the_old_state(database):
    store = open_store(database)
    before = store.catalogue().fingerprint
    for statement in kill_points(12):
        run_and_kill(statement, database, "catalog", "import", EXAMPLES / "motors.csv", EXAMPLES / "gearboxes.csv")
        assert type(store)(store.database).catalogue().fingerprint == before


@pytest.fixture
def two_lists(write):
    """Return two price lists, priced at 1 and at 2, that are longer than SQLite's cache holds by default."""
    others = "".join(f"OTHER-{number},1\n" for number in range(30_000))
    return [
        write(f"{price}.csv", f"code,price\nFR-5V-65,{price}\n{others}5VS065TBL****AS1,{price}\n") for price in (1, 2)
    ]


def picker_price(database):
    """Return the price of the cheapest configuration for the example picker, by the stored price list."""
    cheapest = selector.select(example("picker"), rank="price", database=database).configurations[0]
    return cheapest.price


def test_a_killed_price_import_leaves_the_old_list(database, two_lists):
    subprocess.run([*COMMAND, "prices", "import", two_lists[0], "--name", "list", "--database", database], check=True)
    for statement in kill_points(5):
        run_and_kill(statement, database, "prices", "import", two_lists[1], "--name", "list")
        assert [stored.rows for stored in open_store(database).price_lists()] == [30_002]
    assert picker_price(database) == 2


def test_selecting_during_an_import_sees_the_old_list_or_the_new(database, two_lists):
    command = [*COMMAND, "prices", "import", "--name", "list", "--database", database]
    subprocess.run([*command, two_lists[0]], check=True)
    seen = {picker_price(database)}
    with subprocess.Popen([*command, two_lists[1]]) as importing:
        while importing.poll() is None:
            seen.add(picker_price(database))
    assert (importing.returncode, seen | {picker_price(database)}) == (0, {2, 4})
