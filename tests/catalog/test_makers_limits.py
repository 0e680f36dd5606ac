"""Limits that a catalogue's row states: a kit's depth, a stock stroke's speed, mounting positions and sag."""

import shutil

import pytest
from pytest import approx

from selector import InputError
from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import open_store
from tests.support import EXAMPLES, check, judged, rules_broken, run, select, validate

LEVEL = {"mass": 20, "stroke": 500, "offset_z": 40, "speed": 0.2, "dwell": 1}


def setup_after_import(sqlite, *paths):
    """Import files or folders into the database, and return the resulting setup."""
    import_catalogue(open_store(sqlite), paths)
    return load_setup(database=sqlite)


@pytest.mark.parametrize(
    ("parts", "length_mm"),
    [
        ("5ES050BS10P0500AS1, PM-5E-50-0100", 764 + 37),
        ("5ES065BS10P0500AS1, PM-5E-65-0024", 813.5 + 42),
        ("5ES080BS10P0500AS1, PM-5E-80-0750", 910.5 + 41.5),
    ],
)
def test_a_parallel_kit_adds_its_depth_to_the_length(setup, parts, length_mm):
    assert check(judged(setup, parts, LEVEL | {"max_length": 765}), "max_length").demand == length_mm
    assert rules_broken(validate(setup, parts, LEVEL | {"max_length": length_mm - 1})) == [(1, "max_length")]


def test_a_parallel_kit_of_unknown_depth_leaves_the_length_unverified(sqlite, write):
    setup = setup_after_import(sqlite, write("kits.csv", "code,depth_mm\nPM-5E-50-0100,\n"))
    axis = judged(setup, "5ES050BS10P0500AS1, PM-5E-50-0100", LEVEL | {"max_length": 2000})
    assert check(axis, "max_length").status == "unverified"


@pytest.mark.parametrize(("speed", "status"), [(0.45, "unverified"), (0.5, "fail")])
def test_the_longest_rail_is_no_faster_than_a_shorter_one(sqlite, tmp_path, speed, status):
    family = shutil.copytree(EXAMPLES / "thk-kr", tmp_path / "kr")
    strokes = family / "strokes.csv"
    strokes.write_text(strokes.read_text().replace("511.5,600,670,4.5,0.395", "511.5,600,670,4.5,"))
    keys = {"mass": 2, "stroke": 500, "offset_z": 30, "speed": speed, "acceleration": 5}
    assert check(judged(setup_after_import(sqlite, family), "KR3306A+600L", keys), "speed").status == status  # 0.47 m/s


@pytest.mark.parametrize(
    ("posture", "complies"),
    [({}, True), ({"orientation": "vertical"}, False), ({"orientation": "side"}, False), ({"incline": 20}, False)],
)
def test_an_axis_for_horizontal_use_is_offered_in_no_other_position(sqlite, posture, complies):
    keys = {"mass": 20, "stroke": 2000, "speed": 1.5, "acceleration": 3, "series": "ELGT"}
    selection = select(setup_after_import(sqlite, EXAMPLES / "festo-elgt"), keys | posture)
    assert selection.complies == complies
    belts = [rejection.decisive for rejection in selection.rejected if rejection.axis.startswith("ELGT-TB")]
    assert belts == ([] if complies else ["mounting_position"] * 2)


def test_an_axis_may_list_several_positions_and_a_misspelt_one_is_refused(sqlite, write):
    setup = setup_after_import(sqlite, write("axes.csv", 'code,orientations\n5ES050BS10P****AS1,"Horizontal, side"\n'))
    failures = {}
    for orientation in ("side", "inverted"):
        validation = validate(setup, "5ES050BS10P0500AS1", LEVEL | {"mass": 2, "orientation": orientation})
        failures[orientation] = rules_broken(validation)
    assert failures == {"side": [], "inverted": [(1, "mounting_position")]}
    with pytest.raises(InputError, match=r"line 2.*horizontl.*horizontal"):
        setup_after_import(sqlite, write("axes.csv", "code,orientations\n5ES050BS10P****AS1,horizontl\n"))


def test_an_axis_that_states_a_sag_limit_is_held_to_it(with_elgd):
    keys = {"mass": 25, "stroke": 4000, "offset_z": 50, "support_span": 2300, "series": "ELGD"}
    sag = check(judged(with_elgd, "ELGD-TB-KF-80-4000-0H-PU2", keys), "deflection")
    assert (sag.demand, sag.capacity, sag.status) == (approx(1.10, rel=0.01), 0.5, "fail")
    assert select(with_elgd, keys).recommended.axis == "ELGD-TB-KF-120-4000-0H-PU2"


def test_new_columns_come_last_in_an_export(tmp_path):
    assert run("catalog", "export", tmp_path).status == 0
    header = (tmp_path / "kits.csv").read_text(encoding="utf-8-sig").splitlines()[0]
    assert header.endswith("length_mm,width_mm,source,depth_mm")
