"""Naming a database, reaching it, and the errors that are shown when that fails."""

import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
import sqlalchemy as sa
from hypothesis import given
from hypothesis import strategies as st

from selector import StoreError
from selector.catalog.store.database import Database, database_url
from selector.catalog.store.store import Store, open_store
from tests.support import COMMAND, run
from tests.support.servers import web_server

COUNT_WAITING_LOCKS = "SELECT count(*) FROM pg_locks WHERE NOT granted"


@pytest.fixture(autouse=True)
def stay_on_this_machine(monkeypatch, tmp_path):
    """Keep a misread name from being looked up as a host, or from leaving a file in the checkout."""
    resolve = socket.getaddrinfo

    def only_loopback(host, *rest, **options):
        if host != "127.0.0.1":
            host.encode("idna")
            raise socket.gaierror("not looked up")
        return resolve(host, *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", only_loopback)
    monkeypatch.chdir(tmp_path)


def open_database(database):
    return Database(database_url(database))


def execute(database, *statements):
    """Run SQL statements in one transaction."""
    with open_database(database).writing() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def listing_error(database):
    """Run `catalog list` on a database, assert that it fails, and return its error message on one line."""
    result = run("catalog", "list", "--database", database)
    assert (result.status, result.out) == (2, "")
    return " ".join(result.err.split())


@pytest.mark.parametrize(
    "name",
    [
        "host=127.0.0.1 user=me password=SECRET dbname=axes",
        " password = 'SECRET' host=/tmp",
        "dbname=SECRET",
        "Server=127.0.0.1;Uid=me;Pwd=SECRET",
        "postgresql:/me:SECRET@127.0.0.1/axes",
        "postgresql:me:SECRET@127.0.0.1",
        "Postgres:SECRET",
        "postgresql+psycopg:\\me:SECRET@127.0.0.1\\axes",
        "postgresql//me:SECRET@127.0.0.1/axes",
        "./postgresql:/me:SECRET@127.0.0.1/axes",
        "me:SECRET@127.0.0.1/axes",
        "sqlite:/SECRET.db",
    ],
)
def test_a_servers_settings_do_not_become_a_file(name, tmp_path):
    message = listing_error(name)
    assert ("postgresql://user:password@host/name" in message, "SECRET" in message) == (True, False)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "name",
    [
        "C:\\x.db",
        "C:x.db",
        "c:/Users/me@firm/x.db",
        "\\\\?\\C:\\me@firm\\x.db",
        "\\\\server\\share\\x.db",
        "/mnt/smb-share:server=files,user=me@firm/x.db",
        "postgresql.db",
        "postgres/passwords.db",
        "size=65 me@firm.db",
        "copy 12:30.db",
        "./host=a.db",
    ],
)
def test_an_unusual_path_is_still_taken_as_a_file(name, tmp_path):
    assert database_url(name).database == str(tmp_path / name)


@pytest.mark.parametrize("password", ["QQ@ZZ", "QQ@Z@Z", "QQ/ZZ", "QQ:ZZ", "QQ#ZZ", "QQ?Z=Z", "Q/Q?:#@Z:Z#", "QQ%40ZZ"])
def test_a_password_is_read_whole_and_never_shown(postgres, password):
    url = postgres.new_database().replace("tester@", f"tester:{password}@") + "_absent"
    assert database_url(url).password == password.replace("%40", "@")
    message = listing_error(url)
    assert ("does not exist" in message, "Q" in message, "Z" in message) == (True, False, False)


@pytest.mark.parametrize(
    "address",
    [
        "me:XX@ZZ/ZZ@{place}",
        "me:XX@ZZ?ZZ=ZZ@{place}",
        "me:XX@ZZ:ZZ/ZZ@{place}",
        "firm/me:XX@{place}",
        "me@{place}?password=XX@ZZ",
        "me@{place}?password=XX&ZZ=ZZ",
        "me@{place}?sslmode=disable?password=XX",
        "me@{place}&password=XX",
        "me@{place} password=XX",
    ],
)
def test_a_password_in_an_ambiguous_url_is_never_shown(postgres, address):
    message = listing_error("postgresql://" + address.format(place=postgres.new_database().partition("@")[2]))
    assert ("URL" in message, "XX" in message, "ZZ" in message) == (True, False, False)


@given(st.text("Z1@/:#?=&[] \n", min_size=1, max_size=8))
def test_any_password_is_read_whole_or_refused(password):
    try:
        url = database_url(f"postgresql://me:{password}@127.0.0.1:1/axes?sslmode=disable")
    except StoreError as error:
        assert "Z" not in str(error)
    else:
        assert (url.password, url.host, url.port, url.database) == (password, "127.0.0.1", 1, "axes")


def test_a_users_name_may_hold_an_at_sign():
    for url in ("me@firm:pw@127.0.0.1/axes", "me@firm@127.0.0.1/axes", "127.0.0.1/axes?user=me@firm"):
        parsed = database_url(f"postgresql://{url}")
        assert (parsed.username or parsed.query["user"], parsed.host) == ("me@firm", "127.0.0.1")


def test_a_new_database_is_announced_once(database):
    command = [*COMMAND, "catalog", "list", "--database", database.replace("tester@", "tester:SECRET@")]
    first, second = (subprocess.run(command, capture_output=True, text=True, check=True).stderr for _ in range(2))
    shown = database.replace("tester@", "tester:***@")
    assert (first, second) == (f"note: made a new catalogue database at {shown}\n", "")


def test_a_new_database_is_announced_though_the_command_is_refused(sqlite, caplog):
    assert run("prices", "remove", "ours", "--database", sqlite).status == 2
    assert [(record.name, record.levelname) for record in caplog.records] == [("selector", "WARNING")]


def test_the_default_database_is_made_silently(monkeypatch, tmp_path, caplog):
    monkeypatch.delenv("SELECTOR_DATABASE")
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path)
    open_store().catalogue()
    assert ((tmp_path / "catalogue.db").exists(), caplog.records) == (True, [])


def test_nothing_is_left_in_a_session_that_a_pooler_would_share(postgres):
    store = open_store(postgres.new_database())
    store.catalogue()
    with store.database.writing() as connection:
        for _ in range(10):
            assert connection.exec_driver_sql("SELECT count(*) FROM pg_prepared_statements").scalar() == 0


def database_with_setting(postgres, setting):
    """Return the URL of a new PostgreSQL database whose sessions start with this setting."""
    database = postgres.new_database()
    execute(database, f"ALTER DATABASE {database.rpartition('/')[2]} SET {setting}")
    return database


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
@pytest.mark.parametrize("is_first_start", [True, False])
def test_a_writer_sees_the_work_of_the_one_that_it_waited_for(postgres, level, is_first_start):
    database = database_with_setting(postgres, f"default_transaction_isolation = '{level}'")
    first = Store(open_database(database))
    second = Store(open_database(database))
    if not is_first_start:
        first.catalogue()
    with ThreadPoolExecutor() as pool:
        with first.database.writing() as connection:
            waiting = pool.submit(second.change, lambda _: None)
            while not waiting.done() and not connection.exec_driver_sql(COUNT_WAITING_LOCKS).scalar():
                time.sleep(0.01)
            first._bring_up_to_date(connection)
            connection.exec_driver_sql("UPDATE catalogue_state SET generation = 'first'")
        waiting.result()
    assert second.catalogue().fingerprint == open_store().catalogue().fingerprint


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("pgbouncer=true", "unknown to PostgreSQL: pgbouncer"),
        ("autocommit=true", "unknown to PostgreSQL: autocommit"),
        ("connect_timeout=soon", "connect_timeout"),
        ("port=any", "an option whose value cannot be read"),
        ("options=-csearch_path%3Dabsent", "refused a request: no schema"),
        ("options=-cdefault_transaction_read_only%3Don", "refused a request: cannot execute"),
    ],
)
def test_a_wrong_option_is_not_reported_as_damage(postgres, option, message):
    error = listing_error(f"{postgres.new_database()}?{option}")
    assert (message in error, "damaged" in error) == (True, False)


def test_a_host_that_cannot_be_encoded_is_reported_as_unreachable():
    assert "cannot be reached" in listing_error("postgresql://me@a..b/axes")


def test_a_database_without_an_encoding_works(postgres):
    database = postgres.new_database("--encoding=SQL_ASCII", "--locale=C", "--template=template0")
    assert open_store(database).catalogue().fingerprint == open_store().catalogue().fingerprint


def test_an_unknown_error_is_not_reported_as_damage(database):
    with pytest.raises(StoreError, match="refused a request"):
        execute(database, "SELECT no_such_function()")


@pytest.mark.parametrize("statement", ["DROP TABLE catalogue_state", "DROP TABLE alembic_version"])
def test_our_own_database_without_a_table_is_damaged(database, statement):
    open_store(database).catalogue()
    execute(database, statement)
    assert "is damaged" in listing_error(database)


@pytest.mark.parametrize("revision", ["ae1027a6acf", "0001", "0002", None])
def test_another_programs_database_is_left_alone(database, revision):
    execute(database, "CREATE TABLE prices (amount integer)")
    if revision:
        execute(database, f"CREATE TABLE alembic_version AS SELECT '{revision}' AS version_num")
    assert "belongs to another program" in listing_error(database)
    with open_database(database).reading() as connection:
        assert set(sa.inspect(connection).get_table_names()) <= {"prices", "alembic_version"}


def test_health_answers_while_a_table_is_locked(database):
    lock = "LOCK TABLE catalogue_state" if "://" in database else "BEGIN EXCLUSIVE"
    with web_server("--database", database) as address, httpx.Client(trust_env=False, timeout=45) as client:
        with sa.create_engine(database_url(database), poolclass=sa.NullPool).connect() as other:
            other.exec_driver_sql(lock)
            assert client.get(f"{address}/health").status_code == 503
        assert client.get(f"{address}/health").status_code == 200


def test_a_large_write_does_not_lock_readers_out(sqlite):
    open_store(sqlite).catalogue()
    with open_database(sqlite).writing() as connection:
        connection.exec_driver_sql("CREATE TABLE large AS SELECT zeroblob(20000000)")
        assert open_store(sqlite).price_lists() == []
