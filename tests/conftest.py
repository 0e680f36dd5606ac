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
    """Keeps the tests away from the user's own database and settings. No test writes to this one."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("SELECTOR_")]:
            patch.delenv(name)
        patch.setenv("SELECTOR_DATABASE", str(tmp_path_factory.mktemp("shared") / "catalogue.db"))
        open_store().catalogue()  # made here, so that no test finds the note about a new database in its output
        yield


@pytest.fixture(scope="session")
def setup(shared_database):
    return load_setup()


@pytest.fixture(scope="session")
def priced(shared_database):
    return load_setup(prices=EXAMPLES / "prices.csv")


@pytest.fixture(scope="session")
def with_motors(tmp_path_factory):
    database = str(tmp_path_factory.mktemp("motors") / "catalogue.db")
    import_catalogue(open_store(database), [EXAMPLES / "motors.csv", EXAMPLES / "gearboxes.csv"])
    return load_setup(database=database, prices=EXAMPLES / "prices.csv")


@pytest.fixture(scope="session")
def elgd_database(tmp_path_factory):
    """With the example family and the example motors. No test writes to it."""
    database = str(tmp_path_factory.mktemp("elgd") / "catalogue.db")
    import_catalogue(open_store(database), [EXAMPLES / "festo-elgd", EXAMPLES / "motors.csv"])
    return database


@pytest.fixture(scope="session")
def with_elgd(elgd_database):
    return load_setup(database=elgd_database)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def sqlite(tmp_path):
    return str(tmp_path / "catalogue.db")


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return request.getfixturevalue("sqlite")
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def write(tmp_path):
    def write_file(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write_file
