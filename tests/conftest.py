"""Fixtures that all tests share: catalogues, databases and temporary files. It also configures Hypothesis."""

import os

import pytest
from hypothesis import HealthCheck, settings

from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import open_store
from tests.support import EXAMPLES
from tests.support.servers import Postgres

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("seeded"), derandomize=False, max_examples=3000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(scope="session", autouse=True)
def shared_database(tmp_path_factory):
    """Keep the tests away from the user's own database and settings. No test writes to this database."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("SELECTOR_")]:
            patch.delenv(name)
        patch.setenv("SELECTOR_DATABASE", str(tmp_path_factory.mktemp("shared") / "catalogue.db"))
        open_store().catalogue()  # made here, so that no test finds the note about a new database in its output
        yield


@pytest.fixture(scope="session")
def setup(shared_database):
    """Return the bundled catalogue and rules, without prices."""
    return load_setup()


@pytest.fixture(scope="session")
def priced(shared_database):
    """Return the bundled catalogue and rules, with the example prices."""
    return load_setup(prices=EXAMPLES / "prices.csv")


@pytest.fixture(scope="session")
def with_motors(tmp_path_factory):
    """Return a setup that also has the example motors, gearboxes and prices."""
    database = str(tmp_path_factory.mktemp("motors") / "catalogue.db")
    import_catalogue(open_store(database), [EXAMPLES / "motors.csv", EXAMPLES / "gearboxes.csv"])
    return load_setup(database=database, prices=EXAMPLES / "prices.csv")


@pytest.fixture(scope="session")
def elgd_database(tmp_path_factory):
    """Return the path of a database with the example family, ELGD, and the example motors. No test writes to it."""
    database = str(tmp_path_factory.mktemp("elgd") / "catalogue.db")
    import_catalogue(open_store(database), [EXAMPLES / "festo-elgd", EXAMPLES / "motors.csv"])
    return database


@pytest.fixture(scope="session")
def with_elgd(elgd_database):
    """Return a setup that also has the example family and the example motors."""
    return load_setup(database=elgd_database)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def sqlite(tmp_path):
    """Return the path of an SQLite database that does not exist yet."""
    return str(tmp_path / "catalogue.db")


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    """Return the address of an empty database, once for SQLite and once for PostgreSQL."""
    if request.param == "sqlite":
        return request.getfixturevalue("sqlite")
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def write(tmp_path):
    """Return a function that writes text or bytes to a temporary file of a given name, and returns its path."""

    def write_file(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write_file
