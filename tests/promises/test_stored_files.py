"""Files stored with any release still open whole. Add a folder for a new format; never edit an old one."""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic import command
from pytest import approx

import selector
from selector.api import import_catalogue
from selector.catalog.store.database import Database, alembic_config, database_url
from selector.catalog.store.store import open_store
from tests.support import check, example, run


@pytest.fixture
def stored(tmp_path):
    """Return a temporary copy of the files of release 1.0.0."""
    return copy_release_files("1.0.0", tmp_path)


def copy_release_files(release, tmp_path):
    """Copy the files stored with a release into a temporary folder, and return that."""
    return shutil.copytree(Path(__file__).parent / release, tmp_path / "stored")


@pytest.mark.parametrize("prices", ["stored", "prices.csv"])
@pytest.mark.parametrize("release", ["1.0.0", "1.1.0", "1.2.0"])
def test_the_files_of_each_release_give_their_result(tmp_path, release, prices):
    stored = copy_release_files(release, tmp_path)
    selection = selector.select(
        stored / "application.toml",
        rank="price",
        rules=stored / "rules.toml",
        prices=stored / prices if "." in prices else prices,
        database=stored / "catalogue.db",
    )
    best = selection.configurations[0]
    assert best.codes == ["5ES065BS10P0750AS1", "AM-5E-65-0400", "BGS-5E-M6"]
    assert (best.price, best.currency) == (Decimal("0.9") * (800 + 375) + 200 + 4 * 15, "EUR")
    assert (best.life_km, check(best, "thrust_reserve").capacity) == approx((3318, 1045), rel=1e-3)
    assert (check(best, "kit_peak_torque").capacity, check(best, "buckling").status) == (20, "waived")


def test_the_database_of_1_0_0_keeps_its_users_rows(stored):
    store = open_store(str(stored / "catalogue.db"))
    catalogue = store.catalogue()
    assert (len(catalogue.motors), len(catalogue.gearboxes), len(store.catalogue_and_prices()[1].rows)) == (6, 4, 5)
    assert catalogue.curves_for("PM-5E-65-0400", "kit_torque")[0].points == ((0, 6), (3600, 4))


def test_the_system_of_1_0_0_opens(stored):
    assert selector.select(stored / "system.toml", top=1).configurations[0].axes["y"].chosen.plate.code.endswith("6E40")


def copy_into(database, sqlite_file):
    """Migrate an empty database to revision 0001, and fill it with the rows that release 1.0.0 wrote into the file."""
    source = sa.create_engine(f"sqlite:///{sqlite_file}", poolclass=sa.NullPool)
    with Database(database_url(database)).writing() as target, source.connect() as old:
        command.upgrade(alembic_config(target), "0001")
        tables = sa.MetaData()
        tables.reflect(old)
        for table in (table for table in tables.sorted_tables if table.name != "alembic_version"):
            if rows := [row._asdict() for row in old.execute(table.select())]:
                target.execute(table.insert(), rows)


def assert_has_the_users_rows(database):
    catalogue = open_store(database).catalogue()
    part = catalogue.codes.part
    assert (part("OWN-KIT").series, part("OWN-KIT").sizes, part("BGS-5E-M6").sizes) == (
        None,
        (80, 100),
        (50, 65, 80, 100),
    )
    assert (part("AM-5E-65-0400").peak_torque_nm, len(catalogue.motors), len(catalogue.gearboxes)) == (20, 6, 4)
    assert catalogue.curves_for("PM-5E-65-0400", "kit_torque")[0].points == ((0, 6), (3600, 4))
    [found] = selector.select(example("lift"), size=100, database=database).configurations
    assert (found.codes, found.life_km) == (["5ES100BS10P0750AS1", "OWN-KIT", "BGS-5E-M6"], approx(3318, rel=1e-3))


def test_a_database_of_1_0_0_migrates_whole_on_both_kinds_and_back(stored, database):
    copy_into(database, stored / "extended.db")
    assert_has_the_users_rows(database)
    assert len(open_store(database).catalogue_and_prices("stored")[1].rows) == 5
    with Database(database_url(database)).writing() as connection:
        command.downgrade(alembic_config(connection), "0001")
        assert connection.exec_driver_sql("SELECT sizes FROM kits WHERE code = 'OWN-KIT'").scalar() == "80 100"
    assert_has_the_users_rows(database)


def test_an_export_of_1_0_0_brings_the_users_rows_and_no_others(stored, database):
    changes, remarks = import_catalogue(open_store(database), [stored / "export"])
    unread = [remark for remark in remarks if "your own motors" not in remark]
    assert ([change.key for change in changes if change.action == "change"], unread) == (
        ["AM-5E-65-0400", "BGS-5E-M6"],
        [],
    )
    assert_has_the_users_rows(database)


@pytest.mark.parametrize("imports", [[], ["export"], ["family", "export"]])
@pytest.mark.parametrize("release", ["1.1.0", "1.2.0"])
def test_the_database_export_and_family_of_later_releases_open_whole(tmp_path, sqlite, release, imports):
    stored = copy_release_files(release, tmp_path)
    store = open_store(sqlite if imports else str(stored / "catalogue.db"))
    for name in imports:
        import_catalogue(store, [stored / name])
    catalogue = store.catalogue()
    assert (len(catalogue.motors), len(catalogue.gearboxes)) == (6, 4)
    assert catalogue.codes.decode("ORB/40K-300-5").variant.family.maker == "Nordwerk"
    assert release == "1.1.0" or catalogue.codes.decode("KR3306A+150L").stroke_mm == 61.5


def test_the_tooling_path_and_wording_of_1_1_0_open(tmp_path, monkeypatch):
    stored = copy_release_files("1.1.0", tmp_path)
    best = selector.select(stored / "tooling.toml", top=1).configurations[0]
    assert check(best, "thrust").demand == approx((12 + 6) * 2 + 20)
    assert selector.select(stored / "system.toml", top=1).configurations[0].axes["x"].axis[-7:-3] == "0300"
    monkeypatch.setenv("SELECTOR_TRANSLATIONS", str(stored / "translations"))
    assert run("select", stored / "tooling.toml", "--language", "de").out.startswith("Unsere Wahl")


def test_the_keys_quote_and_wording_of_1_2_0_open(tmp_path, monkeypatch):
    stored = copy_release_files("1.2.0", tmp_path)
    best = selector.select(stored / "lift.toml", top=1).configurations[0]
    assert (best.chosen.axis.stroke_mm, best.duty.target_km) == (500 + 2 * 10, approx(5 * 52 * 5 * 1000 * 2 * 0.5e-3))
    monkeypatch.setenv("SELECTOR_TRANSLATIONS", str(stored / "translations"))
    assert "Сошлись 2 строки" in run("validate", stored / "quote.csv", "--language", "ru").out
