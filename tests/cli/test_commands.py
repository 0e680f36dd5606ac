"""Tests of the commands: their flags and input files, their output formats and their exit statuses."""

import csv
import io
import json
import re
import subprocess
import sys

import pytest
from python_calamine import CalamineWorkbook

import selector
from tests.support import EXAMPLES, ROOT, example, run

LIFT = EXAMPLES / "lift.toml"
PRICES = EXAMPLES / "prices.csv"


@pytest.mark.parametrize(
    "words",
    [
        ["select", LIFT, "--all", "--prices", PRICES],
        ["select", LIFT, "--mass", "900"],
        ["select", LIFT, "--choose", "5VS080TBL0750AS1SA"],
        ["select", "--mass", "0.001", "--stroke", "20"],
        ["select", EXAMPLES / "xyz-gantry.toml", "--prices", PRICES],
        ["select", EXAMPLES / "applications.csv"],
        ["validate", EXAMPLES / "quote.csv", "--prices", PRICES],
        ["catalog", "list"],
        ["catalog", "show", "5ES065BS10P0750AS1"],
        ["catalog", "conflicts"],
        ["rules"],
        ["rules", "--quantities"],
    ],
)
def test_output_fits_80_columns_without_cutting_a_code(words):
    out = run(*words).out
    assert max(map(len, out.splitlines())) <= 80
    assert not re.search(r"\w-\n", out)  # no line is broken at a hyphen
    axis_codes = re.findall(r"\b5[EV]S\d[\w*]+", out)
    assert all(len(code) in (16, 18) for code in axis_codes)


def test_explain_gives_the_lifts_application_ranking_and_rejections():
    ran = run("select", LIFT, "--explain")
    assert (ran.status, ran.err) == (0, "")
    for wanted in ("50 kg, vertical", "Assumed", "62 configurations", "Most margin", "Lightest", "self-locking"):
        assert wanted in ran.words
    assert re.search(r"5ES065BS10P0750AS1 +3318 km +3\.42 % +8\.71 kg +Screw life", ran.out)
    assert re.search(r"5VS050TBL0750AS1 - .* Guide life: .*656 km.* 3000 km", ran.words)


def test_json_is_what_python_gives():
    assert run("select", LIFT, "--format", "json", "--all").json == selector.select(LIFT, all=True).to_dict()
    codes = ["5ES065BS10P0750AS1", "AM-5E-65-0400"]
    assert (
        run("validate", *codes, "--application", LIFT, "--format", "json").json
        == selector.validate(codes, LIFT).to_dict()
    )


def test_flags_take_units_and_override_the_file():
    flags = [
        "--mass",
        "110",
        "lbs",
        "--offset-y",
        "-2 in",
        "--speed=18 m/min",
        "--own_mass",
        "no",
        "--life",
        "5",
        "million",
        "cycles",
    ]
    stated = run("select", *flags, LIFT, "--format", "json").json["application"]
    assert [stated[key] for key in ("mass", "offset_y", "speed", "own_mass", "life", "stroke")] == [
        49.8951607, -50.8, 0.3, False, "5000000 cycles", 750,
    ]  # fmt: skip
    system = run(
        "select", "--layout", "xz", "--mass", "2", "--x.stroke", "300", "--z-stroke", "200", "--format", "json"
    )
    assert list(system.json["configurations"][0]["axes"]) == ["x", "z"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_reads_the_same_in_any_encoding(write, encoding):
    path = write("lift.toml", LIFT.read_text().replace("\n", "\r\n") + 'customer = "Müller"', encoding)
    assert selector.select(path).to_dict() == selector.select(example("lift", customer="Müller")).to_dict()


@pytest.mark.parametrize(
    ("text", "expected_error"),
    [
        ("mass = 50 kg", 'line 1: .*need quotes, as in mass = "50 kg"'),
        ("mass = 5\nmass = 6", "line 2: .*given twice"),
        ("mass = 5\nstroke = 500\nlife = 10.000", "life: .*ambiguous"),
        ("mass = 5\nstroke = 500\nsped = 1", "sped: unknown key; did you mean 'speed'"),
    ],
)
def test_a_bad_file_is_named_with_its_line_or_key(write, text, expected_error):
    ran = run("select", write("job.toml", text))
    assert (ran.status, ran.out) == (2, "")
    assert re.search(f"job.toml: {expected_error}", ran.err)


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["select", LIFT, "--mass", "900"], 1),
        (["select", "absent.toml"], 2),
        (["select"], 2),
        (["select", LIFT, "--top", "0"], 2),
        (["select", LIFT, "--report", "report.doc"], 2),
        (["select", LIFT, "--choose", "5ES050BS10P0750AS1"], 2),
        (["validate", "5ES", "065", "BS", "10P", "0750", "AS1", "XY", "S65-6E40"], 0),
        (["validate", "5ES065BS16P0750AS1"], 1),
        (["validate", "absent.csv"], 2),
        (["validate"], 2),
        (["catalog", "show", "nonsense"], 2),
        (["serve", "--host", "0.0.0.0"], 2),
    ],
)
def test_exit_status(words, status):
    ran = run(*words)
    assert (ran.status, ran.err.startswith("error: ")) == (status, status == 2)


def test_a_table_of_applications_goes_on_past_a_bad_row(write, tmp_path):
    table = write("jobs.csv", "Name;Masse;Stroke [in]\n=A1;20;19,5\nbad;x;10\nheavy;90000;10\nlast;5;4")
    ran = run(
        "select", table, "--format", "csv", "--output", tmp_path / "out.xlsx", "--prices", PRICES, "--rank", "price"
    )
    rows = list(csv.DictReader(io.StringIO(ran.out)))
    assert [(row["name"], row["status"], row["axis"][11:15]) for row in rows] == [
        ("'=A1", "ok", "0496"), ("bad", "error", ""), ("heavy", "nothing complies", ""), ("last", "ok", "0102"),
    ]  # fmt: skip
    assert ran.status == 2
    assert "jobs.csv: line 3: mass" in ran.err
    assert "made up" in rows[0]["remarks"]
    workbook = CalamineWorkbook.from_path(tmp_path / "out.xlsx")
    results = workbook.get_sheet_by_index(0).to_python()
    bills = workbook.get_sheet_by_index(1).to_python()
    assert (results[1][1], len(bills)) == ("=A1", 1 + 2 * 3)
    assert len(run("select", table, "--format", "json").json["results"]) == 4


@pytest.mark.parametrize("name", ["bill.csv", "bill.xlsx"])
def test_a_written_bill_is_a_valid_quote(tmp_path, name):
    run("select", EXAMPLES / "xyz-gantry.toml", "--bom", tmp_path / name, "--prices", PRICES)
    validation = selector.validate(tmp_path / name, EXAMPLES / "xyz-gantry.toml", prices=PRICES)
    assert [finding for finding in validation.findings if "doubtful" not in finding.message] == []
    assert validation.items[0].status == "passes"


def test_an_input_is_never_overwritten(write):
    quote = write("quote.csv", "code\nFR-5V-50\n")
    assert (run("validate", quote, "--output", quote).status, quote.read_text()) == (2, "code\nFR-5V-50\n")


def test_help_does_not_load_the_heavy_libraries():
    command = [sys.executable, "-X", "importtime", "-m", "selector", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True)
    assert "validate" in ran.stdout
    # -X importtime writes a line for each module, with its name after a bar.
    assert not re.search(r"\| +(sqlalchemy|pydantic|jinja2|rich)\b", ran.stderr)


def test_a_customer_called_total_is_served_and_a_row_of_totals_is_named(write):
    table = write("lines.csv", "name,customer,mass,stroke\nLift,Total,20,500\nFeeder,Acme,10,300\nTotal,,30,800")
    result = run("select", table, "--format", "json")
    assert [row["name"] for row in json.loads(result.out)["results"]] == ["Lift", "Feeder"]
    assert "line 4: taken as a total" in result.err
