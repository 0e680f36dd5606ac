"""Tests of what a running server, or any long-lived store, does when its database is lost or a request fails."""

import os
import shutil
import threading
import weakref

import pytest
from fastapi.testclient import TestClient

import selector
from selector.catalog.store import tables
from selector.catalog.store.database import Database, database_url
from selector.catalog.store.store import _shared_store, open_store
from selector.errors import StoreError
from selector.web import server, service
from selector.web.settings import Settings
from tests.support import EXAMPLES, ROOT, example, run
from tests.web.test_api import client_for

# The example price list has this kit at 189.00.
OVERPRICED = "code,quantity,price\nAM-5E-65-0400,1,999.00\n"
PATHS = ("/health", "/", "/quote", "/catalog", "/results?mass=20&stroke=500", "/api/v1/catalog", "/api/v1/rules")
LOSSES = {
    "deleted": lambda path: path.unlink(),
    "moved": lambda path: path.rename(path.with_name("moved.db")),
    "folder gone": lambda path: shutil.rmtree(path.parent),
    "empty file": lambda path: path.write_bytes(b""),
}


@pytest.fixture
def priced_file(tmp_path):
    """Return a SQLite file that holds the example prices, in a folder whose name needs escaping in a URL."""
    path = tmp_path / "data #1, 100%?" / "catalogue.db"
    assert run("prices", "import", EXAMPLES / "prices.csv", "--database", path).status == 0
    return path


def contents_of(folder):
    """Return the bytes of every file under a folder by its path, and False for every subfolder."""
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def post_overpriced_quote(client):
    return client.post("/api/v1/validate", json={"quote": OVERPRICED})


def statuses_of_all_routes(client):
    """Request the pages and API routes that need the database, and return the set of their statuses."""
    answers = [
        post_overpriced_quote(client),
        client.post("/quote", data={"quote": OVERPRICED}),
        *map(client.get, PATHS),
    ]
    return {answer.status_code for answer in answers}


def execute(database, *statements):
    """Run SQL statements on a database, in one transaction."""
    with Database(database_url(database)).writing() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


@pytest.mark.parametrize("loss", LOSSES)
def test_without_its_file_a_server_answers_503_makes_nothing_and_recovers(priced_file, tmp_path, loss, caplog):
    client = client_for(database=str(priced_file))
    backup = priced_file.read_bytes()
    before = post_overpriced_quote(client).json()
    assert before["valid"] is False
    LOSSES[loss](priced_file)
    remaining_files = contents_of(tmp_path)
    assert statuses_of_all_routes(client) == {503}
    assert contents_of(tmp_path) == remaining_files
    assert "removed or emptied while in use" in caplog.text
    priced_file.parent.mkdir(exist_ok=True)
    priced_file.write_bytes(backup)
    assert (statuses_of_all_routes(client), post_overpriced_quote(client).json()) == ({200}, before)


def test_an_older_releases_backup_may_come_back(priced_file):
    client = client_for(database=str(priced_file))
    priced_file.unlink()
    assert client.get("/health").status_code == 503
    shutil.copyfile(ROOT / "tests/promises/1.0.0/catalogue.db", priced_file)
    assert client.get("/health").status_code == 200


def test_without_its_tables_a_server_answers_503_makes_nothing_and_recovers(postgres):
    database = postgres.new_database()
    run("prices", "import", EXAMPLES / "prices.csv", "--database", database)
    client = client_for(database=database)
    before = post_overpriced_quote(client).json()
    execute(database, "ALTER SCHEMA public RENAME TO backup", "CREATE SCHEMA public")
    assert statuses_of_all_routes(client) == {503}
    execute(database, "DROP SCHEMA public RESTRICT")  # refused if anything was made in it
    execute(database, "ALTER SCHEMA backup RENAME TO public")
    assert (before["valid"], post_overpriced_quote(client).json()) == (False, before)


@pytest.mark.parametrize(
    "statements",
    [["DROP TABLE prices"], [f"DELETE FROM {table.name}" for table in reversed(tables.metadata.sorted_tables)]],
    ids=["one table dropped", "all tables emptied"],
)
def test_a_database_that_is_partly_gone_gives_503(database, statements):
    client = client_for(database=database)
    assert client.get("/health").status_code == 200
    execute(database, *statements)
    assert statuses_of_all_routes(client) == {503}


@pytest.mark.parametrize("prices", [None, str(EXAMPLES / "prices.csv")])
def test_a_worker_that_starts_after_the_loss_makes_nothing(sqlite, monkeypatch, prices):
    monkeypatch.setenv("SELECTOR_SERVER_SETTINGS", Settings(database=sqlite, prices=prices).model_dump_json())
    monkeypatch.setattr("sys.setswitchinterval", lambda _: None)
    monkeypatch.setattr(server, "collect_less_often", lambda: None)
    client = TestClient(server.app_for_worker(), base_url="http://127.0.0.1")
    assert (statuses_of_all_routes(client), os.path.exists(sqlite)) == ({503}, False)  # noqa: PTH110
    shutil.copyfile(os.environ["SELECTOR_DATABASE"], sqlite)
    assert post_overpriced_quote(client).json()["valid"] is (prices is None)


@pytest.mark.parametrize("loss", LOSSES)
def test_a_program_neither_reads_nor_writes_a_lost_database(priced_file, tmp_path, loss):
    store = open_store(str(priced_file))
    LOSSES[loss](priced_file)
    remaining_files = contents_of(tmp_path)
    _shared_store.cache_clear()  # as happens when a program uses many databases
    for use in (
        store.catalogue,
        lambda: store.change(lambda _: None),
        lambda: selector.select(example("lift"), database=priced_file),
    ):
        with pytest.raises(StoreError, match="removed or emptied while in use"):
            use()
    assert contents_of(tmp_path) == remaining_files


@pytest.mark.parametrize(
    ("error_class", "english", "german"),
    [(ZeroDivisionError, "internal error", "interner Fehler"), (MemoryError, "out of memory", "Arbeitsspeicher")],
)
def test_an_unexpected_error_gets_our_page_or_json(monkeypatch, caplog, error_class, english, german):
    client = client_for()
    live_objects = weakref.WeakSet()

    def fail(*_, **__):
        """Raise the error from a frame that holds an object, which must be freed afterwards."""
        working_data = threading.Event()
        live_objects.add(working_data)
        raise error_class("a private detail")

    with monkeypatch.context() as patch:
        patch.setattr(service.Service, "setup", fail)
        answer = client.post("/api/v1/select", json=example("lift"))
        page = client.get("/?mass=20&stroke=500", headers={"Accept-Language": "de"})
    [error] = answer.json()["errors"]
    assert (answer.status_code, error["field"], english in error["message"]) == (500, "request", True)
    assert (page.status_code, 'role="alert"' in page.text, german in page.text) == (500, True, True)
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    assert "a private detail" not in answer.text + page.text
    assert "a private detail" in caplog.text
    assert not live_objects
    assert client.post("/api/v1/select", json=example("lift")).status_code == 200
