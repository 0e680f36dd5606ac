"""THK's KR and Festo's ELGT, against their makers' figures, and what their folders need of the format."""

import math
import shutil
from decimal import Decimal

import pytest
from alembic import command
from fastapi.testclient import TestClient
from pytest import approx

from selector import InputError
from selector.api import import_catalogue, load_setup
from selector.catalog.model.codes import CodeError
from selector.catalog.store.database import Database, alembic_config, database_url
from selector.catalog.store.store import open_store
from selector.web.server import create_app
from selector.web.settings import Settings
from tests.support import EXAMPLES, check, judged, price_list, rules_broken, run, select, validate

KR = EXAMPLES / "thk-kr"
ELGT = EXAMPLES / "festo-elgt"
G = 9.81
# THK's catalogue, pages B-274 to B-290. Its examples leave out the block's mass.
THK_LIFT = {
    "mass": 30, "stroke": 1200, "speed": 0.5, "acceleration": 2.4, "orientation": "vertical", "offset_y": 40,
    "offset_z": 193, "force": 10, "own_mass": False, "guide_factor": 1.2, "screw_factor": 1.2,
}  # fmt: skip
LIGHT = {"mass": 5, "stroke": 200, "offset_z": 30, "dwell": 1}


@pytest.fixture(scope="module")
def ranges_database(tmp_path_factory):
    """Return a database into which both families have been imported."""
    database = str(tmp_path_factory.mktemp("ranges") / "catalogue.db")
    assert import_catalogue(open_store(database), [KR, ELGT]).remarks == []
    return database


@pytest.fixture(scope="module")
def ranges(ranges_database):
    return load_setup(database=ranges_database)


@pytest.fixture
def import_edited(tmp_path, sqlite):
    """Return a function that imports a folder after edits (file, old, new), and returns the setup and the remarks."""

    def edit_and_import(folder, *changes):
        copy = shutil.copytree(folder, tmp_path / "family")
        for name, old, new in changes:
            text = (copy / name).read_text()
            assert old in text
            (copy / name).write_text(text.replace(old, new))
        remarks = import_catalogue(open_store(sqlite), [copy]).remarks
        return load_setup(database=sqlite), remarks

    return edit_and_import


def test_thks_worked_example_of_a_vertical_axis_is_reproduced(ranges):
    axis = judged(ranges, "KR5520A+1380L", THK_LIFT)
    lives = [check(axis, rule).capacity for rule in ("guide_life", "screw_life", "bearing_life")]
    assert lives == approx([7610, 21_200, 196_000], rel=0.01)
    static_factors = [1 + check(axis, rule).margin for rule in ("guide_peak", "thrust", "bearing_load")]
    assert static_factors == approx([8.4, 24.5, 10.5], rel=0.03)
    assert check(axis, "buckling").capacity == approx(11_000, rel=0.01)


def test_a_static_rating_is_no_estimate_and_cannot_be_waived(ranges):
    peak = check(judged(ranges, "KR3306A+300L", LIGHT | {"offset_y": 9000, "waive": "guide_peak"}), "guide_peak")
    assert (peak.basis, peak.status) == ("datasheet", "fail")


def test_static_moments_alone_give_the_dynamic_ones(import_edited):
    setup, _ = import_edited(KR, ("axes.csv", "0.0283,0.0863,0.0863", ",,"))
    variant = setup.catalogue.codes.decode("KR5520A+1380L").variant
    assert variant.ratings == approx((38_100, 38_100, *(moment * 38_100 / 61_900 for moment in (2280, 870, 870))))
    assert variant.peak_ratings == (61_900, 61_900, 2280, 870, 870)


def test_the_fixed_bearing_limits_a_small_lifts_life(ranges):
    keys = {"mass": 40, "stroke": 200, "speed": 0.2, "orientation": "vertical", "life": 1000, "offset_z": 0}
    validation = validate(ranges, "KR3306A+300L", keys)
    assert rules_broken(validation) == [(1, "bearing_life")]
    assert validation.items[0].configurations[0].life_km == approx((1790 / (40.35 * G * 1.16)) ** 3 * 6, rel=0.02)


def test_only_stock_strokes_are_offered_and_checked(ranges):
    selection = select(ranges, {"mass": 10, "stroke": 810, "speed": 0.36, "series": "ELGT"})
    assert {configuration.chosen.axis.stroke_mm for configuration in selection.configurations} == {850, 900}
    failures = [rejection.failed for rejection in selection.rejected if rejection.axis == "ELGT-BS-90-900-10P"]
    assert failures == [["critical_speed"]]


def test_a_stroke_brings_its_own_length_mass_speed_and_code(ranges):
    keys = LIGHT | {"stroke": 500, "series": "KR", "size": 33, "lead": 6}
    [axis] = select(ranges, keys).configurations
    assert (axis.axis, axis.chosen.axis.stroke_mm, axis.chosen.axis.length_mm) == ("KR3306A+600L", 511.5, 670)
    assert (axis.mass_kg, check(axis, "speed").capacity) == (4.5, 0.395)
    # The row of the 500 mm rail has no speed.
    assert check(judged(ranges, "KR3306A+500L", LIGHT), "speed").capacity == 0.395
    assert check(judged(ranges, "kr 3306 a+400 l", LIGHT), "speed").capacity == 0.47
    rejected = select(ranges, keys | {"stroke": 512}).rejected
    assert [rejection.axis for rejection in rejected if rejection.failed == ["stroke"]] == ["KR3306A+600L"]


@pytest.mark.parametrize(
    ("code", "nearest"),
    [
        ("ELGT-BS-90-837-10P", "ELGT-BS-90-800-10P, ELGT-BS-90-900-10P"),
        ("ELGT-BS-90-850-10P", "ELGT-BS-90-800-10P, ELGT-BS-90-900-10P"),
        ("ELGT-BS-120-50-10P", "ELGT-BS-120-100-10P"),
        ("KR5520A+1226L", "KR5520A+1180L, KR5520A+1280L"),
        ("KR5520A+2000L", "KR5520A+1380L"),
    ],
)
def test_a_stroke_that_is_not_made_cannot_be_ordered(ranges, code, nearest):
    with pytest.raises(CodeError) as refusal:
        ranges.catalogue.codes.decode(code)
    assert str(refusal.value).endswith(f"nearest: {nearest}")
    assert not validate(ranges, code).valid


def test_prices_go_by_the_code_and_by_a_fractional_stroke(ranges):
    prices = price_list(ranges, b"code,price,price_per_mm\nKR3306A+****L,500,2\nKR3310A+150L,480,\n")
    selection = select(ranges._replace(prices=prices), LIGHT | {"stroke": 60, "series": "KR", "size": 33}, rank="price")
    assert [(configuration.axis, configuration.price) for configuration in selection.configurations] == [
        ("KR3310A+150L", 480),
        ("KR3306A+150L", Decimal(500 + 123)),
    ]


@pytest.mark.parametrize("series", ["KR", "ELGT"])
def test_each_range_earns_a_recommendation(ranges, series):
    best = select(ranges, LIGHT | {"series": series}).recommended
    assert (best.open_points, any("has no such limit" in note for note in best.notes)) == ([], True)


def test_a_limit_outside_the_method_is_checked_where_a_figure_is_given(ranges):
    assert check(judged(ranges, "ELGT-TB-120-200-CS", LIGHT), "shaft_torque").capacity == 15.92
    assert "shaft_torque" not in [result.rule.id for result in judged(ranges, "ELGT-BS-90-200-10P", LIGHT).checks]


def test_an_unknown_guide_offset_has_a_cautious_value(ranges):
    # At 15 m/s², 40 kg give 600 N at 30 mm above a guide that lies 45 mm deep, or at most 90.
    axis = judged(ranges, "ELGT-BS-90-200-20P", LIGHT | {"mass": 40, "speed": 0.5, "acceleration": 15, "life": 10})
    peak = check(axis, "guide_peak")
    weight = 41.645 * G / 5600
    assert (peak.demand, peak.cautious[0]) == approx((weight + 600 * 0.075 / 51, weight + 600 * 0.12 / 51))
    assert any("guide_offset_mm" in point.message for point in axis.open_points)
    assert check(axis, "guide_life").basis == "estimate"


def test_an_unknown_inertia_is_estimated_and_says_so(ranges):
    axis = judged(ranges, "KR5520A+1380L", THK_LIFT)
    screw_kg = 7850 * math.pi * 0.01**2 * 1.489
    assert axis.drive.inertia_kgmm2 == approx(screw_kg * 10**2 / 2 + 30 * (20 / math.tau) ** 2)
    assert any("inertia is not published" in note for note in axis.notes)


def test_a_zero_that_stands_for_an_unknown_figure_is_pointed_out(import_edited):
    setup, remarks = import_edited(ELGT, ("axes.csv", "1.628,12.52", "1.628,0"))
    assert "inertia_kgmm2 is 0" in remarks[0]
    assert any("gives 0 for inertia" in note for note in judged(setup, "ELGT-BS-90-200-10P", LIGHT).notes)


@pytest.mark.parametrize(
    ("cells", "column", "label", "screw_length_m"),
    [("0,", "inertia_kgmm2", "inertia", 0.2), (",0", "inertia_per_stroke_kgmm2_mm", "inertia per stroke", 0.23)],
)
def test_a_stated_zero_is_kept_beside_an_estimated_inertia(import_edited, cells, column, label, screw_length_m):
    setup, remarks = import_edited(ELGT, ("axes.csv", "12.52,0.03453", cells))
    axis = judged(setup, "ELGT-BS-90-200-10P", LIGHT)
    # Only the empty figure is estimated: for the stroke of 200 mm, or for the 230 mm at zero stroke.
    radius_mm = 1.3 * 11.3 / 2
    screw_kg = 7850 * math.pi * (radius_mm / 1000) ** 2 * screw_length_m
    assert axis.drive.inertia_kgmm2 == approx(screw_kg * radius_mm**2 / 2 + (5 + 1.628) * (10 / math.tau) ** 2)
    assert any(f"{column} is 0" in remark for remark in remarks)
    assert any(f"gives 0 for {label}," in note and "may be higher" in note for note in axis.notes)
    assert any("inertia is not published" in note for note in axis.notes)


def test_a_size_may_end_in_letters(import_edited):
    setup, _ = import_edited(
        KR, ("axes.csv", "KR4610A+****L,46,", "KR45H10A+****L,45h,"), ("strokes.csv", "KR4610", "KR45H10")
    )
    for size in ("45H", "45h", 45):
        configurations = select(setup, LIGHT | {"size": size}).configurations
        assert [configuration.axis for configuration in configurations] == ["KR45H10A+340L"]
    assert "size 45H" in setup.catalogue.codes.decode("KR45H10A+540L").description
    with pytest.raises(CodeError, match="has no lead 12"):
        setup.catalogue.codes.decode("KR45H12A+540L")


@pytest.mark.parametrize(
    ("folder", "name", "old", "new", "message"),
    [
        (KR, "family.toml", '["KR {size} {lead:2} A +{stroke}L"]', "[]", "code.patterns: must not be empty$"),
        (KR, "family.toml", "+{stroke}L", "+{rail}L", "code.patterns: 'rail' is not size, [^\n]*$"),
        (KR, "family.toml", "[0.25, 1.2]", "[0.25]", "speed: has a point with too few numbers"),
        (KR, "family.toml", "= 50", '= "far"', "distance_km: must be a number"),
        (KR, "family.toml", '["acceleration", "shaft_torque"]', '"acceleration"', "not_in_method: must be a list"),
        (KR, "family.toml", '"shaft_torque"', '"temperature"', "'temperature' is no limit of the axis"),
        (KR, "family.toml", '"guide"', '"rail"', "offsets_from: must be 'carriage', 'centre_line' or 'guide'"),
        (KR, "axes.csv", "0.0283,", "28.3,", "line 6: a moment factor is in 1/mm"),
        (KR, "strokes.csv", "826,980,1089", "826,980,", "line 6: length_mm: needed for KR5520"),
        (KR, "strokes.csv", "826,980,", "826,1080,", "two strokes of KR5520A.* have the same code"),
        (KR, "strokes.csv", "826,980,", "826,980L,", "line 28: in_code: is the number"),
        (KR, "strokes.csv", "KR5520A+****L,826", "KR5521A+****L,826", "line 28: KR5521A.* is not an axis"),
        (ELGT, "strokes.csv", "50,50,800", "50,50,820", "line 2: the steps from stroke_mm do not arrive"),
        (ELGT, "strokes.csv", "50,50,800", "50,1,9000", "line 2: has more than the limit of 2000 steps"),
        (ELGT, "strokes.csv", "50,50,800", "50,50,", "line 2: step_mm and up_to_mm go together"),
    ],
)
def test_refusals_are_in_plain_words(import_edited, folder, name, old, new, message):
    with pytest.raises(InputError, match=message):
        import_edited(folder, (name, old, new))


def test_a_range_comes_back_whole_from_its_export_on_both_kinds_of_database(database, tmp_path):
    import_catalogue(open_store(database), [KR, ELGT])
    assert run("catalog", "export", tmp_path / "all", "--database", database).status == 0
    assert import_catalogue(open_store(database), [tmp_path / "all"]).changes == []
    assert judged(load_setup(database=database), "KR3306A+150L", LIGHT | {"stroke": 61.5}).mass_kg == 1.7
    with pytest.raises(SystemExit, match="cannot hold"), Database(database_url(database)).writing() as connection:
        command.downgrade(alembic_config(connection), "0002")


def test_reports_and_pages_show_both_ranges(ranges_database, tmp_path):
    for series, expected in (("KR", "the length that gives a stroke of 211.5 mm"), ("ELGT", "ELGT-")):
        options = ("--series", series, "--report", report := tmp_path / "report.html", "--database", ranges_database)
        run("select", "--mass", 5, "--stroke", 200, "--size", "33,90", *options)
        assert expected in report.read_text(encoding="utf-8")
    with TestClient(create_app(Settings(database=ranges_database)), base_url="http://localhost") as client:
        assert "61.5–511.5" in client.get("/catalog").text
        assert "61.5, 111.5" in client.get("/catalog", params={"code": "KR3306A+150L"}).text
