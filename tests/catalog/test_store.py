"""The store's migrations, imports, exports and price lists. A test that takes `database` runs on both kinds."""

import csv
import os
import shutil
import subprocess
import sys

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from pytest import approx

import selector
from selector import InputError, StoreError
from selector.api import import_catalogue, load_setup
from selector.catalog.importing.export import export_catalogue
from selector.catalog.store import store as store_module
from selector.catalog.store import tables
from selector.catalog.store.database import Database, alembic_config, current_revision, database_url
from selector.catalog.store.store import open_store
from tests.support import COMMAND, EXAMPLES, ROOT, check, example, judged, run

AXIS = "5ES065BS10P****AS1"
LIFT = "5ES065BS10P0750AS1, PM-5E-65-0400"


def write_changed_row(path, table, code, /, **changes):
    """Write a CSV file with one bundled row in which some columns are changed, and return its path."""
    with (store_module.BUNDLED_DATA / "camozzi-5e" / f"{table}.csv").open(encoding="utf-8") as file:
        [row] = [row for row in csv.DictReader(file) if row["code"] == code]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([(row | changes).keys(), (row | changes).values()])
    return path


def test_the_migrations_make_what_the_models_describe(database):
    with Database(database_url(database)).writing() as connection:
        config = alembic_config(connection)
        command.upgrade(config, "head")
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
        assert ScriptDirectory.from_config(config).get_heads() == [tables.REVISION]
        command.downgrade(config, "base")
        assert current_revision(connection) is None


def test_alembic_works_from_the_checkout(sqlite):
    environment = os.environ | {"SELECTOR_DATABASE": sqlite}
    subprocess.run([sys.executable, "-m", "alembic", "upgrade", "head"], cwd=ROOT, env=environment, check=True)
    assert selector.select(example("lift"), database=sqlite).total == 62


def test_first_runs_at_the_same_moment_all_succeed(database):
    arguments = [*COMMAND, "select", EXAMPLES / "lift.toml", "--database", database]
    processes = [subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) for _ in range(4)]
    assert all("62 configurations" in process.communicate()[0] for process in processes)


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_an_export_imports_without_a_change(database, tmp_path, name):
    store = open_store(database)
    import_catalogue(store, [EXAMPLES / "motors.csv"])
    export_catalogue(store.contents(), tmp_path / name)
    assert import_catalogue(store, [tmp_path / name]) == ([], [])
    other = open_store(str(tmp_path / "other.db"))
    assert len(import_catalogue(other, [tmp_path / name]).changes) == 6
    assert other.catalogue().fingerprint == store.catalogue().fingerprint


def test_a_corrected_rating_counts_and_is_marked_as_the_users(database, tmp_path):
    store = open_store(database)
    file = write_changed_row(tmp_path / "axes.csv", "axes", AXIS, static_load_n="1000")
    [change], _ = import_catalogue(store, [file], dry_run=True)
    assert change == ("change", "axes", AXIS, "static_load_n 1100 to 1000")
    assert check(judged(load_setup(database=database), LIFT, example("lift")), "thrust").status == "pass"
    import_catalogue(store, [file])
    lift = judged(load_setup(database=database), LIFT, example("lift"))
    assert (check(lift, "thrust").status, check(lift, "thrust").basis, check(lift, "speed").basis) == (
        "fail",
        "user",
        "datasheet",
    )
    [change], _ = import_catalogue(store, [write_changed_row(file, "axes", AXIS, remove="yes")])
    assert (change.action, store.catalogue().codes.by_key[AXIS].static_load_n) == ("restore", 1100)


def test_a_new_size_needs_only_rows_of_data(database, tmp_path):
    files = [
        write_changed_row(tmp_path / "a.csv", "axes", AXIS, code="5ES100BS10P****AS1", size="100"),
        write_changed_row(tmp_path / "k.csv", "kits", "AM-5E-65-0400", code="AM-5E-100-0400", sizes="100"),
        write_changed_row(tmp_path / "m.csv", "mountings", "BGS-5E-M6", sizes="50 65 80 100"),
    ]
    import_catalogue(open_store(database), files[:1])
    rejected = selector.select(example("lift"), database=database).rejected
    [rejection] = [rejection for rejection in rejected if "5ES100" in rejection.axis]
    assert "kit_size" in rejection.failed
    import_catalogue(open_store(database), files)
    [configuration] = selector.select(example("lift"), size=100, database=database).configurations
    assert configuration.codes == ["5ES100BS10P0750AS1", "AM-5E-100-0400", "BGS-5E-M6"]


def test_curves_replace_estimates_and_unverified_marks_within_their_range(database, write):
    points = [f"{AXIS},critical_speed,500,1", f"{AXIS},critical_speed,1000,0.4", "PM-5E-65-0400,kit_torque,0,6"]
    points.append("pm-5e-65-0400,kit_torque,3600,4")
    import_catalogue(open_store(database), [write("curves.csv", "\n".join(["part,curve,x,y", *points]))])
    setup = load_setup(database=database)
    lift = judged(setup, LIFT, example("lift"))
    assert (check(lift, "critical_speed").capacity, check(lift, "critical_speed").basis) == (approx(0.7 * 6000), "user")
    assert (check(lift, "kit_peak_torque").capacity, lift.unverified) == (approx(5), False)
    beyond = judged(setup, LIFT.replace("0750", "1200"), example("lift", speed=0.7))
    assert (check(beyond, "critical_speed").basis, beyond.unverified) == ("estimate", True)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fy_n": "-5"}, "line 2: fy_n: must be more than 0"),
        ({"mass_kg": ""}, "line 2: mass_kg: needed for"),
        ({"mass_kg": "heavy"}, "mass_kg: 'heavy' is not a number"),
        ({"size": "80"}, "make 5ES080BS10P"),
        ({"lead_mm": ""}, "make 5ES065BS00P"),
        ({"remove": "yes"}, "comes with its family and cannot be removed"),
    ],
)
def test_a_failed_import_changes_nothing(sqlite, tmp_path, changes, message):
    store = open_store(sqlite)
    before = store.catalogue().fingerprint
    with pytest.raises(InputError, match=message):
        import_catalogue(
            store, [EXAMPLES / "motors.csv", write_changed_row(tmp_path / "axes.csv", "axes", AXIS, **changes)]
        )
    assert store.catalogue().fingerprint == before


def test_new_bundled_data_arrives_and_the_users_rows_survive(database, tmp_path, monkeypatch):
    store = open_store(database)
    import_catalogue(store, [EXAMPLES / "motors.csv", write_changed_row(tmp_path / "a.csv", "axes", AXIS, fy_n="8000")])
    newer = shutil.copytree(store_module.BUNDLED_DATA, tmp_path / "data")
    (newer / "camozzi-5e/axes.csv").write_bytes(
        (newer / "camozzi-5e/axes.csv").read_bytes().replace(b",8300,8300,", b",8400,8400,")
    )
    with monkeypatch.context() as patch:
        patch.setattr(store_module, "BUNDLED_DATA", newer)
        patch.setattr(store_module, "_bundled_digest", lambda: "newer")
        patch.setattr(store_module, "__version__", "99.0.0")
        parts = store.catalogue().codes.by_key
    assert (parts[AXIS].fy_n, parts["5ES065BS05P****AS1"].fy_n, len(store.catalogue().motors)) == (8000, 8400, 6)
    assert store.catalogue().codes.by_key["5ES065BS05P****AS1"].fy_n == 8400  # a colleague's older release leaves it so


def test_price_lists_are_stored_replaced_and_removed(database, write):
    def run_on_database(*arguments):
        return run(*arguments, "--database", database)

    assert run_on_database("prices", "import", EXAMPLES / "prices.csv", "--name", "demo").status == 0
    own_list = write("own.csv", "code;price;valid_to\nFR-5V-65;0,10 €;31.12.2099")
    assert run_on_database("prices", "import", own_list).status == 0
    listed = run_on_database("prices", "list", "--format", "json").json
    assert [(stored["name"], stored["made_up"]) for stored in listed] == [("own", False), ("demo", True)]
    catalogue, prices = open_store(database).catalogue_and_prices()
    assert str(prices.line_price(catalogue.codes.decode("FR-5V-65"), 3)) == "0.30"
    assert "1501.50 EUR" in run_on_database("select", EXAMPLES / "lift.toml", "--prices", "demo").out
    assert run_on_database("prices", "remove", "own").status == 0
    assert open_store(database).catalogue_and_prices()[1].name == "demo"
    assert "no price list 'own'" in run_on_database("prices", "remove", "own").err


@pytest.mark.parametrize(
    ("statement", "message"),
    [("UPDATE alembic_version SET version_num = '9999'", "newer release"), ("DROP TABLE motors", "damaged")],
)
def test_a_newer_or_damaged_database_is_refused(database, statement, message):
    with Database(database_url(database)).writing() as connection:
        store_module.Store(Database(database_url(database)))._bring_up_to_date(connection)
        connection.exec_driver_sql(statement)
    with pytest.raises(StoreError, match=message):
        open_store(database).catalogue()


def test_a_file_that_is_no_database_is_left_alone(write):
    path = write("notes.db", "my notes, " * 200)
    result = run("catalog", "list", "--database", path)
    assert result.status == 2
    assert "is damaged, or is not ours" in result.err
    assert path.read_text() == "my notes, " * 200


def test_an_unwritable_location_is_reported(write):
    result = run("catalog", "list", "--database", write("file", "") / "catalogue.db")
    assert (result.status, "name another place with --database" in result.err) == (2, True)


def test_a_password_stays_out_of_messages(postgres):
    url = postgres.new_database().replace("tester@", "tester:hunter2@") + "_absent"
    result = run("catalog", "list", "--database", url)
    assert (result.status, "cannot be reached" in result.err, "hunter2" in result.err) == (2, True, False)


def test_a_correction_needs_only_the_columns_that_it_changes(sqlite, write):
    store = open_store(sqlite)
    [change], _ = import_catalogue(store, [write("fix.csv", "code;peak_torque_nm\nfr-5v-65;99,5")])
    assert change == ("change", "kits", "FR-5V-65", "peak_torque_nm 125 to 99.5")
    assert import_catalogue(store, [write("undo.csv", "code,remove\nFR-5V-65,yes")]).changes[0].action == "restore"


def test_a_curve_in_other_units_is_refused_and_its_end_caps_the_estimate(sqlite, write):
    points = f"\n{AXIS},critical_speed,300,0.5\n{AXIS},critical_speed,600,0.1"
    with pytest.raises(InputError, match="must be in m/s"):
        import_catalogue(open_store(sqlite), [write("c.csv", "part,curve,x [mm],y [mm/s]" + points)])
    import_catalogue(open_store(sqlite), [write("c.csv", "part,curve,x,y" + points)])
    assert check(judged(load_setup(database=sqlite), LIFT, example("lift")), "critical_speed").capacity == approx(600)
