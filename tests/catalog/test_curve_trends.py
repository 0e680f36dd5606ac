"""Curves that go against their physical trend: refused on import, and used with caution where already stored."""

import shutil

import pytest
from pytest import approx

from selector.api import import_catalogue, load_setup
from selector.catalog.model.records import CurvePoint
from selector.catalog.store.layers import USER
from selector.catalog.store.store import open_store
from selector.errors import InputError
from tests.support import EXAMPLES, check, judged, run

AXIS = "5ES065BS10P****AS1"
POINTS_WITH_TYPO = {600: 0.76, 750: 0.95, 900: 0.40}


@pytest.fixture
def import_curve(sqlite, write):
    """Return a function that imports one curve, given as {x: y}, and returns the import's report."""

    def import_points(points, curve="critical_speed", part=AXIS):
        load = 500 if curve == "deflection" else 0
        rows = "".join(f"{part},{curve},{load},{x},{y}\n" for x, y in points.items())
        return import_catalogue(open_store(sqlite), [write("curves.csv", "part,curve,load_n,x,y\n" + rows)])

    return import_points


@pytest.fixture
def store_unchecked(sqlite):
    """Return a function that stores a curve as release 1.2.0 did, without checking its trend."""

    def store(points, curve="critical_speed", load_n=0.0):
        def add(contents):
            for x, y in points.items():
                contents.add(USER, CurvePoint(part=AXIS, curve=curve, load_n=load_n, x=x, y=y, source="my graph"))

        open_store(sqlite).change(add)

    return store


@pytest.mark.parametrize(
    ("curve", "part", "points", "message"),
    [
        ("critical_speed", AXIS, POINTS_WITH_TYPO, "rises from 0.76 m/s at 600 mm to 0.95 m/s at 750 mm"),
        ("buckling", AXIS.lower(), {500: 900, 700: 1000}, "rises from 900 N at 500 mm to 1000 N at 700 mm"),
        ("belt_force", "5VS065TBL****AS1", {0: 900, 1: 990}, "rises from 900 N at 0 m/s to 990 N at 1 m/s"),
        ("tooth_force", "AT10", {0: 70, 100: 86}, "rises from 70 N/cm at 0 rpm to 86 N/cm at 100 rpm"),
        ("deflection", AXIS, {500: 0.4, 900: 0.2}, "falls from 0.4 mm at 500 mm to 0.2 mm at 900 mm"),
    ],
)
def test_the_refusal_names_the_file_the_lines_and_both_points(import_curve, sqlite, curve, part, points, message):
    with pytest.raises(InputError, match=rf"curves.csv: line 3: .*{message}.*curves.csv, line 2"):
        import_curve(points, curve, part)
    assert not any(point.edited for point in open_store(sqlite).catalogue().curves)


@pytest.mark.parametrize(
    ("curve", "part", "points"),
    [
        ("critical_speed", AXIS, {900: 0.4, 300: 1, 500: 1}),
        ("motor_torque", "HG-KR23", {0: 2, 1000: 1, 3000: 1.8}),
        ("kit_power", "PM-5E-65-0400", {500: 100, 3000: 500}),
    ],
)
def test_level_unsorted_and_torque_curves_are_accepted(import_curve, curve, part, points):
    assert [change.action for change in import_curve(points, curve, part).changes] == ["add"]


def test_a_rise_between_two_files_is_refused(sqlite, write):
    files = [write(f"{x}.csv", f"part,curve,x,y\n{AXIS},critical_speed,{x},{y}") for x, y in POINTS_WITH_TYPO.items()]
    with pytest.raises(InputError, match=r"750.csv: line 2: .*600.csv, line 2"):
        import_catalogue(open_store(sqlite), files)


def test_a_rise_in_a_familys_folder_is_refused(sqlite, tmp_path):
    folder = shutil.copytree(EXAMPLES / "festo-elgd", tmp_path / "family")
    (folder / "curves.csv").write_text(
        "part,curve,x,y\n"
        + "".join(f"ELGD-BS-KF-60-****-0H-10P,critical_speed,{x},{y}\n" for x, y in POINTS_WITH_TYPO.items())
    )
    with pytest.raises(InputError, match=r"curves.csv: line 3: .* rises from 0.76"):
        import_catalogue(open_store(sqlite), [folder])


@pytest.mark.parametrize(
    ("stored", "new", "message"),
    [
        ({450: 1, 600: 0.76}, {750: 0.95, 900: 0.4}, "line 2: .* The point at 600 mm is from an earlier import"),
        ({750: 0.95, 900: 0.4}, {450: 1, 600: 0.76}, "line 3: .* The point at 750 mm is from an earlier import"),
    ],
)
def test_a_rise_against_stored_points_is_refused_until_they_are_corrected(import_curve, stored, new, message):
    import_curve(stored)
    with pytest.raises(InputError, match=message):
        import_curve(new)
    assert [change.action for change in import_curve(POINTS_WITH_TYPO | {750: 0.55}).changes] == ["change"]


def test_a_stored_rise_opens_with_a_warning_and_gives_no_unsafe_pass(store_unchecked, import_curve, sqlite, caplog):
    def critical_speed_check():
        keys = {"mass": 5, "stroke": 750, "speed": 0.7, "acceleration": 5}
        return check(judged(load_setup(database=sqlite), "5ES065BS10P0750AS1, AM-5E-65-0400", keys), "critical_speed")

    store_unchecked(POINTS_WITH_TYPO)
    result = critical_speed_check()
    assert (result.status, result.capacity) == ("fail", approx(0.40 * 6000))  # 6000 rpm for 1 m/s at a lead of 10 mm
    assert all("rises from 0.76 m/s at 600 mm" in text for text in (result.to_dict()["source"], caplog.text))
    import_curve(POINTS_WITH_TYPO | {750: 0.55})
    assert critical_speed_check().capacity == approx(0.55 * 6000)


@pytest.mark.parametrize(
    ("curve", "load_n", "stored", "used"),
    [
        ("critical_speed", 0.0, {600: 0.76, 750: 0.55, 900: 4.0}, {600: 0.76, 750: 0.55}),
        ("buckling", 0.0, {300: 900, 500: 2000, 700: 1500, 900: 400}, {300: 900, 500: 400, 700: 400, 900: 400}),
        ("deflection", 500.0, {300: 0.1, 600: 0.04, 900: 1.2}, {300: 0.1, 600: 1.2, 900: 1.2}),
    ],
)
def test_a_stored_curve_against_its_trend_is_replaced_by_a_cautious_one(
    store_unchecked, sqlite, curve, load_n, stored, used
):
    store_unchecked(stored, curve, load_n)
    [cautious] = open_store(sqlite).catalogue().curves_for(AXIS, curve)
    assert dict(cautious.points) == used


def test_a_stored_rise_is_exported_as_entered_and_can_be_removed(store_unchecked, sqlite, tmp_path, write):
    store_unchecked(POINTS_WITH_TYPO)
    import_catalogue(open_store(sqlite), [EXAMPLES / "motors.csv"])
    run("catalog", "export", tmp_path / "all", "--database", sqlite)
    assert "750,0.95,my graph" in (tmp_path / "all/curves.csv").read_text()
    removal = write("remove.csv", f"part,curve,x,y,remove\n{AXIS},critical_speed,750,0.95,yes")
    import_catalogue(open_store(sqlite), [removal])
    assert open_store(sqlite).catalogue().curves_for(AXIS, "critical_speed") == []
