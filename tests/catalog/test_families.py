"""Families from folders: the example from Festo's figures, and a made-up one with another kind of code."""

import math
import shutil
from decimal import Decimal
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from pytest import approx

import selector
from selector import InputError
from selector.api import import_catalogue, load_setup
from selector.catalog.model.codes import CodeError
from selector.catalog.store.database import Database, database_url
from selector.catalog.store.store import open_store
from selector.web.server import create_app
from selector.web.settings import Settings
from tests.support import EXAMPLES, check, example, judged, price_list, rules_broken, run, select, validate

ORBIT = Path(__file__).parent / "orbit"
ELGD = EXAMPLES / "festo-elgd"
FAST = {"mass": 10, "stroke": 1500, "speed": 1.5, "acceleration": 5}
SLOW = {"mass": 8, "stroke": 300, "offset_z": 20}
BELT = "ELGD-TB-KF-80-1500-0H-PU2"
SCREW = "ELGD-BS-KF-60-500-0H-10P"
G = 9.81


@pytest.fixture
def orbit(sqlite):
    """Return a setup into which the made-up family has been imported."""
    import_catalogue(open_store(sqlite), [ORBIT])
    return load_setup(database=sqlite)


@pytest.fixture
def edited_orbit(tmp_path):
    """Return a function that copies the made-up family's folder, with one text replaced or one file added."""

    def copy_and_edit(name, old, new):
        copy = shutil.copytree(ORBIT, tmp_path / "orbit")
        text = (copy / name).read_text() if (copy / name).exists() else ""
        assert old in text
        (copy / name).write_text(text.replace(old, new, 1))
        return copy

    return copy_and_edit


def test_an_imported_family_serves_an_application_that_no_bundled_axis_can(setup, with_elgd):
    assert not select(setup, FAST).total
    configurations = select(with_elgd, FAST, rank="mass").configurations
    offered = [(configuration.axis, configuration.maker, configuration.unverified) for configuration in configurations]
    assert offered == [
        (BELT, "Festo", False),
        ("ELGD-TB-KF-120-1500-0H-PU2", "Festo", False),
    ]


def test_an_imported_belt_axis_moves_its_carriage_and_uses_its_makers_life_basis(with_elgd):
    belt = judged(with_elgd, BELT, FAST)
    thrust = 11.11 * 5
    radius = 0.04297 / 2
    assert (check(belt, "thrust").demand, check(belt, "thrust").capacity) == (approx(thrust), 800)
    pitch = 10 * 5 * 0.062 * (0.45 / 1.5) ** (1 / 3)
    assert belt.life_km == approx(5000 / (11.11 * G / 3500 + pitch / 42) ** 3)
    torque = thrust * radius + (752.16 + 112.63 * 1.5) * 1e-6 * 5 / radius
    assert (check(belt, "shaft_torque").demand, check(belt, "shaft_torque").capacity) == (approx(torque), 17.2)
    assert belt.drive.speed_rpm == approx(1.5 / radius * 60 / math.tau)


def test_what_a_family_does_not_rate_is_unverified(with_elgd):
    site = {"temperature": 20, "protection": "IP40"}
    screw = judged(with_elgd, SCREW, {"mass": 10, "stroke": 500} | site)
    unverified = [result.rule.id for result in screw.checks if result.status == "unverified"]
    assert (unverified, screw.life_km) == (["temperature", "protection", "screw_life", "shaft_torque"], None)
    speed = check(screw, "critical_speed")
    assert (speed.capacity, speed.basis) == (approx((0.694 - 0.121 * 40 / 60) * 6000), "datasheet")
    assert not any("Camozzi" in result.source or "5ES" in result.source for result in screw.checks)


def test_a_load_on_an_unrated_direction_can_fail_a_guide_and_never_pass_it(orbit):
    def status(**keys):
        return check(judged(orbit, "ORB/40K-300-25", SLOW | keys), "guide_life").status

    assert [status(), status(offset_y=10), status(offset_y=10, mass=90)] == ["pass", "unverified", "fail"]


def test_a_motor_on_an_axis_without_kits_is_sized_and_its_fit_left_open(with_elgd):
    driven = judged(with_elgd, f"{BELT}, DEMO-M100", FAST)
    assert [check(driven, rule).status for rule in ("motor_coupling", "motor_peak_torque")] == ["unverified", "fail"]


@pytest.mark.parametrize(
    ("choice", "offered"),
    [
        ({"maker": "festo"}, {"ELGD screw", "ELGD belt"}),
        ({"maker": "Camozzi"}, {"5E screw", "5V belt"}),
        ({"series": "elgd, 5v"}, {"ELGD screw", "ELGD belt", "5V belt"}),
        ({"series": "belt"}, {"ELGD belt", "5V belt"}),
        ({"motor_mount": "axial"}, {"5E screw"}),
        ({"mounting": "BGS"}, {"5E screw"}),
        ({"slot_nuts": 4}, {"5E screw", "5V belt"}),
    ],
)
def test_keys_narrow_the_choice_across_families(with_elgd, choice, offered):
    selection = select(with_elgd, SLOW | choice | {"orientation": "vertical"})
    variants = [configuration.chosen.axis.variant for configuration in selection.stream()]
    assert {f"{variant.series} {variant.drive}" for variant in variants} == offered


def test_an_unknown_series_or_maker_is_refused_in_keys_and_in_rules(write):
    for keys in ({"series": "ELGD"}, {"maker": "Camozi"}):
        with pytest.raises(InputError, match=r"is not (5E or 5V|Camozzi; did you mean)"):
            selector.select(SLOW | keys)
    rule = 'id = "a"\nsentence = "A."\ndemand = "guide_peak"\nlimit = 0.1\napplies_to = { "axis.series" = "5F" }'
    with pytest.raises(InputError, match=r"r\.toml: rule 'a': axis.series is 5E or 5V, never '5F'"):
        selector.select(SLOW, rules=write("r.toml", f"[[rule]]\n{rule}"))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("ELGD-BS-KF-60-0500-0H-10P", "no leading zeros"),
        ("ELGD-BS-KF-60-1200-0H-10P", "outside 50 to 1000 mm"),
        ("ELGD-BS-KF-60-500-0H-20P", "lead 20P exists only in size 80"),
        ("ELGD-BS-KF-60-500-OH-1OPX", "nearest: ELGD-BS-KF-60-500-0H-10P"),
    ],
)
def test_wrong_codes_of_an_imported_family_are_explained(with_elgd, typed, message):
    with pytest.raises(CodeError, match=message):
        with_elgd.catalogue.codes.decode(typed)


def test_another_makers_parts_do_not_fit(with_elgd):
    validation = validate(with_elgd, f"{BELT.lower().replace('-', ' ')}, AM-5E-80-0750, PCV-5E-C8-M5, TR-CG-10")
    assert rules_broken(validation) == [(2, "kit_series"), (3, "nut_series"), (4, "ring_series")]
    assert validate(with_elgd, BELT, FAST).findings == []


def test_a_third_family_passes_through_select_validate_and_a_report(orbit, sqlite, write, tmp_path):
    prices = write("p.csv", "code,price,price_per_mm\nORB/40K-****-2.5,100,0.5\nORB/40K-300-5,260,\nORB/MK-1,40,")
    options = ["--mass", 8, "--stroke", 300, "--offset-z", 20, "--prices", prices, "--database", sqlite]
    result = run("select", *options, "--rank", "price", "--format", "json", "--report", tmp_path / "r.html")
    first, second = result.json["configurations"][:2]
    assert (first["axis"], first["maker"], first["price"], second["price"]) == (
        "ORB/40K-300-2.5",
        "Nordwerk",
        "290.00",
        "300.00",
    )
    lives = {entry["rule"]: entry["capacity"] for entry in first["checks"]}
    pitch = 8 * 1 * 0.05 * (10 / 300) ** (1 / 3)
    assert lives["guide_life"] == approx(100 / ((8.4 * G / 1000 + pitch / 20) * 1.3) ** 3)
    assert lives["screw_life"] == approx((2000 / (8.4 * (10 / 300) ** (1 / 3))) ** 3 * 2.5)
    report = (tmp_path / "r.html").read_text()
    assert all(text in report for text in ("Nordwerk Orbit size 40, ball screw, lead 2.5 mm", "Made up as examples"))
    quote = write("q.csv", "code,price\norb/40k-300-2.5,250\nORB/MK-1,41")
    findings = run("validate", quote, *options, "--format", "json").json["findings"]
    errors = [(finding["line"], finding["rule"]) for finding in findings if finding["severity"] == "error"]
    assert errors == [(3, "price")]


def test_codes_that_differ_in_their_hyphens_alone_are_kept_apart(orbit):
    codes = orbit.catalogue.codes
    assert [codes.decode(code).stroke_mm for code in ("ORB/40K-100-25", "ORB/40K-1002-5")] == [100, 1002]
    with pytest.raises(CodeError, match="write it with its hyphens"):
        codes.decode("ORB/40K100 25".replace(" ", ""))
    prices = price_list(orbit, b"code,price\nORB/40K-100-25,1\nORB/40K-1002-5,2")
    assert prices.unit_price(codes.decode("ORB/40K-1002-5"), 1) == Decimal(2)


def test_a_fractional_lead_can_be_asked_for(orbit):
    selection = select(orbit, SLOW | {"lead": "2.5 mm"})
    assert [configuration.axis for configuration in selection.stream()] == ["ORB/40K-300-2.5"]
    with pytest.raises(InputError, match="one lead or two"):
        select(orbit, SLOW | {"lead": "2,5"})


def test_a_family_with_places_and_plates_makes_systems(edited_orbit, sqlite):
    folder = edited_orbit("family.toml", "slots", 'places = ["x", "y"]\nslots')
    head, *rows = (folder / "axes.csv").read_text().splitlines()
    (folder / "axes.csv").write_text("\n".join([f"{head},height_mm", *(f"{row},50" for row in rows)]))
    (folder / "plates.csv").write_text(
        "code,description,sizes,mass_kg,style,carried_series,carried_size,thickness_mm\nORB/XY,Plate,40,0.2,profile,ORB,40,10"
    )
    import_catalogue(open_store(sqlite), [folder])
    keys = {"layout": "xy", "mass": 0.5, "life": 50, "maker": "Nordwerk", "x": {"stroke": 200}, "y": {"stroke": 50}}
    system = selector.select(keys, database=sqlite).configurations[0]
    assert (system.axes["x"].chosen.plate.code, check(system.axes["y"], "cantilever_deflection").status) == (
        "ORB/XY",
        "unverified",
    )


def test_export_gives_a_family_back_and_removal_leaves_nothing(database, tmp_path, write):
    store = open_store(database)
    other = open_store(str(tmp_path / "other.db"))
    bundled_only = store.catalogue().fingerprint
    import_catalogue(store, [ELGD, ORBIT, write("fix.csv", "code,fx_n\nELGD-TB-KF-80-****-0H-PU2,700")])
    assert run("catalog", "export", tmp_path / "all", "--database", database).status == 0
    assert (tmp_path / "all/ELGD/family.toml").read_text() == (ELGD / "family.toml").read_text()
    import_catalogue(other, [tmp_path / "all"])
    assert other.catalogue().fingerprint == store.catalogue().fingerprint != bundled_only
    assert import_catalogue(store, [tmp_path / "all", ELGD]).changes == []
    assert "your own row" in run("catalog", "remove", "elgd", "--dry-run", "--database", database).out
    assert "ELGD" in store.catalogue().families
    statuses = [run("catalog", "remove", name, "--database", database).status for name in ("ELGD", "ORB", "5E")]
    assert statuses == [0, 0, 2]
    assert store.catalogue().fingerprint == bundled_only


def test_one_family_is_exported_with_its_corrections(orbit, sqlite, tmp_path, write):
    import_catalogue(open_store(sqlite), [write("fix.csv", "code,peak_torque_nm\nORB/MK-1,3")])
    run("catalog", "export", tmp_path / "one", "--series", "orb", "--database", sqlite)
    other = open_store(str(tmp_path / "other.db"))
    import_catalogue(other, [tmp_path / "one"])
    assert other.catalogue().codes.part("ORB/MK-1").peak_torque_nm == 3


def test_sql_can_find_the_kits_that_fit_an_axis(database):
    import_catalogue(open_store(database), [ORBIT])
    query = """SELECT DISTINCT f.maker, k.code FROM axes a JOIN families f ON f.series = a.series
        JOIN kits k ON k.series = a.series JOIN kits_sizes s ON (s.origin, s.code, s.size) = (k.origin, k.code, a.size)
        WHERE a.lead_mm = 2.5"""
    with Database(database_url(database)).reading() as connection:
        assert connection.exec_driver_sql(query).all() == [("Nordwerk", "ORB/MK-1")]
        if connection.dialect.name == "sqlite":
            assert connection.exec_driver_sql("PRAGMA foreign_key_check").all() == []


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (
            "family.toml",
            "distance_km",
            "distanse_km",
            "family.toml: life.distanse_km: unknown key; did you mean 'distance_km'",
        ),
        ("family.toml", 'maker = "Nordwerk"', "", "maker: is missing"),
        ("family.toml", '"orb"', '"5es"', "taken by Series 5E"),
        ("family.toml", "-{stroke}", "", "needs {stroke} once"),
        ("family.toml", "{lead}", "{pitch}", "'pitch' is not size"),
        ("family.toml", '["kit"]', "[]", "kits.csv: line 2: .*add 'kit' to the slots"),
        ("family.toml", "slots", 'places = ["z"]\nslots', "z a moving profile"),
        ("family.toml", "[life]", '[sources]\nPage = ["thrusts"]\n[life]', "sources: 'thrusts' is not a general rule"),
        ("axes.csv", "root_diameter_mm", "rated_life_km", "axes.csv: line 1: unknown column 'rated_life_km'"),
        ("axes.csv", "root_diameter_mm", "ratio", "unknown column 'ratio'"),
        ("axes.csv", "-2.5,", "-2.6,", "line 2: code: .*make ORB/40K-.*-2.5"),
        ("kits.csv", "ORB/MK-1", "AM-5E-50-0100", "belongs to another family"),
        ("kits.csv", "ORB/MK-1", "BGS-5E-M5", "already among the mountings"),
        (
            "rules.toml",
            "",
            '[[rule]]\nid = "a"\nsentence = "A."\ndemand = "trust"\nlimit = 1',
            "rules.toml: rule 'a': unknown quantity",
        ),
        ("rules.txt", "", "#", "rules.txt: would not be read"),
        ("family.toml", "{ speed = [[0, 1.2], [1,", "{ duty = [[0, 1.2], [35,", "write 0.35 for 35 %"),
        ("family.toml", "[life]", "[life]\nplaces = []", "life.places: belongs at the top"),
        ("rule.toml", "", "#", "rule.toml: would not be read"),
    ],
)
def test_a_fault_in_a_familys_folder_is_named_and_changes_nothing(edited_orbit, sqlite, name, old, new, message):
    with pytest.raises(InputError, match=message):
        import_catalogue(open_store(sqlite), [edited_orbit(name, old, new)])
    assert list(open_store(sqlite).catalogue().families) == ["5E", "5V"]


def test_other_imports_name_the_columns_that_they_leave_out(sqlite, write):
    file = write("fix.csv", "code,rated_life_km,ratio,fy_n\n5VS050TBL****AS1,5000,3,3000")
    result = run("catalog", "import", file, "--database", sqlite)
    assert "Columns not read: 'rated_life_km' and 'ratio'" in result.words
    assert "fy_n 3400 to 3000" in result.words


def test_the_terminal_and_the_page_name_the_maker(elgd_database):
    flags = [word for key, value in FAST.items() for word in (f"--{key}", value)]
    out = run("select", *flags, "--database", elgd_database).out
    assert ("Festo ELGD, the axis alone" in out, max(map(len, out.splitlines())) <= 80) == (True, True)
    with TestClient(create_app(Settings(database=elgd_database)), base_url="http://127.0.0.1") as client:
        page = client.get("/", params=SLOW | {"choose": "ELGD-BS-KF-60-300-0H-5P"}).text
        assert all(
            text in page for text in ("Festo ELGD", '<option value="Festo"', "Checks of ELGD-BS-KF-60-300-0H-5P")
        )
        assert "AxisPilot" in client.get("/catalog").text
        report = client.post("/api/v1/select/report?format=html", json=SLOW | {"series": "ELGD", "lead": 5}).text
        assert "Linear axes by Festo" in report
        assert [family["maker"] for family in client.get("/api/v1/families").json()] == ["Camozzi", "Camozzi", "Festo"]


def test_a_moving_profile_is_offered_only_upright(edited_orbit, sqlite):
    import_catalogue(open_store(sqlite), [edited_orbit("family.toml", 'moving = "carriage"', 'moving = "profile"')])
    validation = validate(load_setup(database=sqlite), "ORB/40K-300-5, ORB/MK-1", SLOW)
    assert rules_broken(validation) == [(1, "profile_upright")]


def test_a_makers_name_may_have_a_comma(edited_orbit, sqlite):
    import_catalogue(open_store(sqlite), [edited_orbit("family.toml", "Nordwerk", "Nordwerk Co., Ltd.")])
    assert selector.select(SLOW, maker="Nordwerk Co., Ltd.", database=sqlite).total == 3


def test_an_import_says_what_will_have_no_effect(edited_orbit, orbit, sqlite, write):
    import_catalogue(open_store(sqlite), [write("fix.csv", "code,peak_torque_nm\nORB/MK-1,3")])
    folder = edited_orbit("kits.csv", "kit,40,", "kit,34,")
    result = run("catalog", "import", folder, "--database", sqlite)
    assert "sizes 40 to 34 (no effect while your own row for it stands)" in result.words
    into_fresh_database = run("catalog", "import", folder, "--database", f"{sqlite}2")
    assert "no kit for size 40" in into_fresh_database.words


def test_a_rating_that_no_rule_checks_is_named_at_import(sqlite, tmp_path):
    folder = shutil.copytree(ELGD, tmp_path / "elgd", ignore=shutil.ignore_patterns("rules.toml"))
    assert "No rule checks fx_n" in import_catalogue(open_store(sqlite), [folder]).remarks[0]


def test_a_family_without_places_is_refused_for_a_system_with_that_reason(with_elgd):
    with pytest.raises(InputError, match="maker: Festo cannot be used in a system"):
        select(with_elgd, example("xy-cantilever", maker="Festo"))
