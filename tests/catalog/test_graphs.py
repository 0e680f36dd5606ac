"""The sheet for the makers' graphs, filled in as a user would."""

import pytest
import xlsxwriter
from pytest import approx
from python_calamine import CalamineWorkbook

from selector.api import load_setup
from tests.support import check, example, judged, run, select

LIFT = "5ES065BS10P0750AS1, AM-5E-65-0400"


@pytest.fixture
def sheet(tmp_path, sqlite):
    run("catalog", "graphs", tmp_path / "graphs.xlsx", "--database", sqlite)
    return tmp_path / "graphs.xlsx"


def rows_of(path):
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.fixture
def entered(sheet, sqlite):
    """Enters what `read_off` gives for each row, and imports the sheet."""

    def enter(read_off):
        rows = [row | {"y": read_off(row)} for row in rows_of(sheet)]
        with xlsxwriter.Workbook(sheet) as workbook:
            page = workbook.add_worksheet()
            for number, cells in enumerate([rows[0].keys(), *(row.values() for row in rows)]):
                page.write_row(number, 0, cells)
        return run("catalog", "import", sheet, "--database", sqlite)

    return enter


def test_the_sheet_lists_each_graph_once_with_our_figures(sheet):
    rows = rows_of(sheet)
    # Seven screws, and three sizes each of buckling, deflection, parallel kit and belt. At 6 s a point, 15 minutes.
    assert (len({row["graph"] for row in rows}), len(rows) <= 150) == (7 + 4 * 3, True)
    [row] = [each for each in rows if (each["graph"], each["x"]) == ("Top speed, size 65, lead 10", 1500)]
    assert row["part"] == "5ES065BS10P****AC1; 5ES065BS10P****AS1"
    assert "graph of top speed against stroke" in row["where"]
    speeds = [15.1e7 * 9.9 / length**2 / 6000 for length in (1510 + 261 / 2, 1530 + 261)]
    assert [row["likely"], row["cautious"]] == approx(speeds, rel=0.005)


def test_importing_it_ends_the_doubts_that_point_to_it(entered, setup, sqlite, tmp_path):
    doubts = [each for each in judged(setup, LIFT, example("lift")).open_points if each.kind == "doubtful"]
    assert ["catalog graphs" in each.message for each in doubts] == [False, True]  # once for both
    ran = entered(lambda row: row["likely"] and round(row["likely"] * 1.01, 3))
    assert (ran.status, "not read" in ran.out, "no point between" in ran.words) == (0, False, False)
    mine = load_setup(database=sqlite)
    for codes in (LIFT, LIFT.replace("AS1", "AC1")):
        assert {check(judged(mine, codes, example("lift")), rule).basis for rule in ("buckling", "critical_speed")} == {
            "user"
        }
    assert not any(each.doubtful and not each.ranks_last for each in select(mine, example("lift")).configurations)
    run("catalog", "graphs", rest := tmp_path / "rest.xlsx", "--database", sqlite)
    assert {row["curve"] for row in rows_of(rest)} == {"deflection", "kit_torque"}


def test_an_untouched_sheet_changes_nothing_and_is_never_overwritten(entered, sheet, sqlite):
    assert entered(lambda _: None).status == 0
    assert not any(each.edited for each in load_setup(database=sqlite).catalogue.curves)
    assert "is there already" in run("catalog", "graphs", sheet, "--database", sqlite).err


@pytest.mark.parametrize(
    ("curve", "times"),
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
def test_another_unit_is_refused(entered, sqlite, curve, times):
    ran = entered(lambda row: (row["cautious"] or 1) * times if row["curve"] == curve else None)
    assert (ran.status, "looks like another unit" in ran.err, "line " in ran.err) == (2, True, True)
    assert not any(each.edited for each in load_setup(database=sqlite).catalogue.curves)


def test_rows_left_out_in_the_middle_get_a_warning(entered):
    ends = [("Top speed, size 65, lead 10", x) for x in (200, 1500)]
    assert (
        "no point between 200 and 1500 mm"
        in entered(lambda row: row["likely"] if (row["graph"], row["x"]) in ends else None).words
    )


def test_a_top_speed_that_rises_with_the_stroke_is_refused(entered, sheet, sqlite):
    typed = {("Top speed, size 80, lead 16", x): y for x, y in ((600, 0.76), (750, 0.95), (900, 0.40))}
    line = 2 + [(row["graph"], row["x"]) for row in rows_of(sheet)].index(("Top speed, size 80, lead 16", 750))
    ran = entered(lambda row: typed.get((row["graph"], row["x"])))
    said = " ".join(ran.err.split())
    assert (ran.status, "graphs.xlsx" in said, f"line {line}:" in said) == (2, True, True)
    assert "rises from 0.76 m/s at 600 mm to 0.95 m/s at 750 mm" in said
    assert not any(point.edited for point in load_setup(database=sqlite).catalogue.curves)
