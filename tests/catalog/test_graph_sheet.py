"""The sheet for the makers' graphs, filled in as a user would."""

import csv
import shutil

import pytest
import xlsxwriter
from pytest import approx
from python_calamine import CalamineWorkbook

from selector.api import load_setup
from tests.support import EXAMPLES, check, example, judged, run, select

LIFT = "5ES065BS10P0750AS1, AM-5E-65-0400"


@pytest.fixture
def sheet(tmp_path, sqlite):
    """Return the path of a fresh graph sheet for the bundled catalogue."""
    run("catalog", "graphs", tmp_path / "graphs.xlsx", "--database", sqlite)
    return tmp_path / "graphs.xlsx"


def read_sheet(path):
    """Return the rows of a workbook's first sheet, as dicts by heading."""
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.fixture
def fill_in_and_import(sheet, sqlite):
    """Return a function that enters `read_off(row)` as each row's y, imports the sheet, and returns the outcome."""

    def enter(read_off):
        rows = [row | {"y": read_off(row)} for row in read_sheet(sheet)]
        with xlsxwriter.Workbook(sheet) as workbook:
            page = workbook.add_worksheet()
            for number, cells in enumerate([rows[0].keys(), *(row.values() for row in rows)]):
                page.write_row(number, 0, cells)
        return run("catalog", "import", sheet, "--database", sqlite)

    return enter


def test_the_sheet_lists_each_graph_once_with_our_estimates(sheet):
    rows = read_sheet(sheet)
    # Seven screws, and three sizes each of buckling, deflection, parallel kit and belt. At 6 s a point, 15 minutes.
    assert (len({row["graph"] for row in rows}), len(rows) <= 150) == (7 + 4 * 3, True)
    [row] = [row for row in rows if (row["graph"], row["x"]) == ("Top speed, size 65, lead 10", 1500)]
    assert row["part"] == "5ES065BS10P****AC1; 5ES065BS10P****AS1"
    assert "graph of top speed against stroke" in row["where"]
    speeds = [15.1e7 * 9.9 / length**2 / 6000 for length in (1510 + 261 / 2, 1530 + 261)]
    assert [row["likely"], row["cautious"]] == approx(speeds, rel=0.005)


def test_importing_the_sheet_resolves_the_doubtful_checks_that_refer_to_it(fill_in_and_import, setup, sqlite, tmp_path):
    doubts = [point for point in judged(setup, LIFT, example("lift")).open_points if point.kind == "doubtful"]
    assert ["catalog graphs" in point.message for point in doubts] == [False, True]  # once for both
    result = fill_in_and_import(lambda row: row["likely"] and round(row["likely"] * 1.01, 3))
    assert (result.status, "not read" in result.out, "no point between" in result.words) == (0, False, False)
    with_curves = load_setup(database=sqlite)
    for codes in (LIFT, LIFT.replace("AS1", "AC1")):
        lift = judged(with_curves, codes, example("lift"))
        assert {check(lift, rule).basis for rule in ("buckling", "critical_speed")} == {"user"}
    configurations = select(with_curves, example("lift")).configurations
    assert not any(configuration.doubtful and not configuration.ranks_last for configuration in configurations)
    run("catalog", "graphs", rest := tmp_path / "rest.xlsx", "--database", sqlite)
    assert {row["curve"] for row in read_sheet(rest)} == {"deflection", "kit_torque"}


def test_an_untouched_sheet_changes_nothing_and_is_never_overwritten(fill_in_and_import, sheet, sqlite):
    assert fill_in_and_import(lambda _: None).status == 0
    assert not any(point.edited for point in load_setup(database=sqlite).catalogue.curves)
    assert "is there already" in run("catalog", "graphs", sheet, "--database", sqlite).err


@pytest.mark.parametrize(
    ("curve", "factor"),
    [
        ("critical_speed", 1000),
        ("critical_speed", 60),
        ("critical_speed", 3.28),
        ("buckling", 0.001),
        ("buckling", 0.1),
        ("belt_force", 0.2248),
        ("kit_torque", 400),
    ],
)
def test_another_unit_is_refused(fill_in_and_import, sqlite, curve, factor):
    result = fill_in_and_import(lambda row: (row["cautious"] or 1) * factor if row["curve"] == curve else None)
    assert (result.status, "looks like another unit" in result.err, "line " in result.err) == (2, True, True)
    assert not any(point.edited for point in load_setup(database=sqlite).catalogue.curves)


def test_rows_left_out_in_the_middle_get_a_warning(fill_in_and_import):
    ends = [("Top speed, size 65, lead 10", x) for x in (200, 1500)]
    result = fill_in_and_import(lambda row: row["likely"] if (row["graph"], row["x"]) in ends else None)
    assert "no point between 200 and 1500 mm" in result.words


def test_a_top_speed_that_rises_with_the_stroke_is_refused(fill_in_and_import, sheet, sqlite):
    typed = {("Top speed, size 80, lead 16", x): y for x, y in ((600, 0.76), (750, 0.95), (900, 0.40))}
    line = 2 + [(row["graph"], row["x"]) for row in read_sheet(sheet)].index(("Top speed, size 80, lead 16", 750))
    result = fill_in_and_import(lambda row: typed.get((row["graph"], row["x"])))
    error = " ".join(result.err.split())
    assert (result.status, "graphs.xlsx" in error, f"line {line}:" in error) == (2, True, True)
    assert "rises from 0.76 m/s at 600 mm to 0.95 m/s at 750 mm" in error
    assert not any(point.edited for point in load_setup(database=sqlite).catalogue.curves)


@pytest.mark.parametrize("carriage_mm", [500, 600])
def test_a_long_carriage_without_a_root_diameter_gets_only_positive_strokes(tmp_path, sqlite, carriage_mm):
    folder = shutil.copytree(EXAMPLES / "festo-elgt", tmp_path / "family")
    with (folder / "family.toml").open("a") as file:
        file.write('\n[look_up]\n"the graph of compressive load" = ["buckling"]\n')
    axes = list(csv.DictReader((folder / "axes.csv").read_text().splitlines()))
    changes = {"carriage_length_mm": carriage_mm, "length_mm": carriage_mm + 100, "root_diameter_mm": ""}
    with (folder / "axes.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, axes[0])
        writer.writeheader()
        writer.writerows(axis | changes for axis in axes)
    imported = run("catalog", "import", folder, "--database", sqlite)
    assert imported.status == 0, imported.err
    run("catalog", "graphs", path := tmp_path / "graphs.xlsx", "--database", sqlite)
    rows = [row for row in read_sheet(path) if "ELGT" in row["part"] and row["curve"] == "buckling"]
    assert min(row["x"] for row in rows) > 0
