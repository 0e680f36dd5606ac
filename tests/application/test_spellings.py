"""Values and keys as people really give them."""

import math

import pytest
from pytest import approx

from selector import InputError
from tests.support import job_for, run, select

BASE = {"mass": 2, "stroke": 300}


@pytest.mark.parametrize(
    ("key", "meant", "spellings"),
    [
        ("mass", 0.08, "about 80g|approx. 80 g|ca. 80 g|etwa 80 Gramm|unos 80 g|environ 80 g|80 g circa|около 80 г"),
        ("mass", 0.2, "about 100-200 g|≈0,2 kg"),
        ("stroke", 60, "~6cm|~ 6 cm|±30|+/-3 cm|about ±30 mm"),
        ("stroke", 2, "±1 mm"),
        ("force", 5 * 9.80665, "5kg|5 кг|5 kilos|5 chili|5000 g"),
        ("lead", 10, "10 mm/rev|10 mm/U|10 mm pro Umdrehung|10 mm por vuelta|10 mm/tr|10 mm al giro|10 мм/об"),
        ("cycles_per_minute", 6, "6min-1|6 min⁻¹|6 1/min|6 мин-1|360 h-1|6 Takte pro Minute|6 cicli al minuto"),
        ("cycles_per_minute", 6, "6 ciclos por minuto|6 cycles par minute|6 циклов в минуту|6 per min"),
        ("incline", math.degrees(0.01), "1%|1 Prozent|1 por ciento|1 pour cent|1 per cento|1 процент|1 per cent"),
        ("incline", 45, "100 %"),
    ],
)
def test_each_spelling_is_read(key, meant, spellings):
    for spelling in spellings.split("|"):
        stated = job_for(BASE | {key: spelling}).stated()[key]
        assert float(str(stated).split()[0]) == approx(meant, rel=1e-4), spelling


def test_they_need_no_quotes_on_the_command_line_and_keep_a_columns_unit(write):
    words = "select --mass about 80 g --stroke ±1 mm --lead 10 mm/rev --cycles-per-minute 6 min-1 --format json"
    stated = run(*words.split()).json["application"]
    assert stated == {"mass": 0.08, "stroke": "2 mm", "lead": 10, "cycles_per_minute": 6}
    table = write("jobs.csv", "mass [lb],stroke [in]\nabout 10,±5\n")
    stated = run("select", table, "--format", "json").json["results"][0]["application"]
    assert stated == approx({"mass": 4.5359237, "stroke": 254})


@pytest.mark.parametrize(
    ("key", "near"),
    [
        ("shock_factor", "screw_factor (for the screw's life alone"),
        ("service_factor", "min_margin (that every check must leave"),
        ("days_per_month", "days_per_year (working days in a whole year"),
        ("max_margin", "min_margin ("),
    ],
)
def test_another_word_is_not_taken_for_a_misspelling(key, near):
    with pytest.raises(InputError) as refusal:
        job_for(BASE | {key: 2})
    assert near in str(refusal.value)
    assert "did you mean" not in str(refusal.value)


@pytest.mark.parametrize(("typed", "key"), [("scew_factor", "screw_factor"), ("day_per_year", "days_per_year")])
def test_a_misspelling_still_is(typed, key):
    with pytest.raises(InputError, match=f"did you mean '{key}'"):
        job_for(BASE | {typed: 2})


def test_a_life_in_years_shows_its_days_and_hours():
    words = ("select", "--mass", 2, "--stroke", 300, "--life", "5 years", "--hours-per-day", 8)
    assert "5 years of 5 days at 8 h a day" in run(*words, "--days-per-year", 5).words
    assert "5 years of 365 days at 8 h a day" in run(*words).words


@pytest.mark.parametrize("format", ["table", "csv"])
def test_a_table_says_what_stood_in_for_an_empty_cell(write, format):
    table = write("jobs.csv", "name,mass,stroke,speed,friction\nFull,2,300,0.3,0.1\nEmpty,2,300,,\n")
    full, empty = run("select", table, "--format", format).words.split("Empty")
    assert [("speed: 0.1 m/s" in each, "friction: 0" in each) for each in (full, empty)] == [
        (False, False),
        (True, True),
    ]


@pytest.mark.parametrize("flange", ["NEMA23", "NEMA 24", "nema-23"])
def test_a_nema_flange_is_found_by_its_pattern(setup, flange):
    selection = select(setup, BASE | {"motor_flange": flange})
    assert selection.total == select(setup, BASE | {"motor_flange": "0024"}).total > 0
    assert "shaft of 8 mm" in run("select", "--mass", 2, "--stroke", 300, "--motor-flange", flange).words


def test_a_flange_that_no_kit_has(setup):
    with pytest.raises(InputError, match="motor_flange: no kit has the flange NEMA17 or 0999; there are 0024, 0100"):
        select(setup, BASE | {"motor_flange": "NEMA17, 999"})
    selection = select(setup, BASE | {"motor_flange": "NEMA17, 400"})
    assert selection.total
    assert "No kit has the flange NEMA17" in " ".join(selection.assumptions)
