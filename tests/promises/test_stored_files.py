"""What users stored with each release still opens whole. Add a folder for a new format; never edit an old one."""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest
from pytest import approx

import selector
from selector.catalog.store import open_store
from tests.support import check


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(Path(__file__).parent / "1.0.0", tmp_path / "stored")


@pytest.mark.parametrize("prices", ["stored", "prices.csv"])
def test_the_files_of_1_0_0_give_their_result(stored, prices):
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
    assert (len(catalogue.motors), len(catalogue.gearboxes), len(store.prices().rows)) == (6, 4, 5)
    assert catalogue.curves_for("PM-5E-65-0400", "kit_torque")[0].points == ((0, 6), (3600, 4))


def test_the_system_of_1_0_0_opens(stored):
    assert selector.select(stored / "system.toml", top=1).configurations[0].axes["y"].chosen.plate.code.endswith("6E40")
