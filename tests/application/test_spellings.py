"""Tests of the many ways in which people write values and keys. In the tables, `|` separates spellings."""

import json
import math
import tomllib

import pytest
from pytest import approx

from selector import InputError
from selector.application.keys import Application
from selector.application.reading import apply_changes, as_toml
from tests.support import example, job_for, run, select

BASE_KEYS = {"mass": 2, "stroke": 300}


@pytest.mark.parametrize(
    ("key", "expected", "spellings"),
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
        ("incline", 45, "100 %|45 Grad|45 degrés|45 градусов"),
        ("mass", 1133.98, "2500 lbs. Max|max. 2500 lb|up to 2500 lbs|≤2500 lb|2500 lbs (max.)|2500 lb or less"),
        ("mass", 1133.98, "2500 lbs max (1134 kg)|2500 lbs (1134 kg) max|max. ca. 2500 lb|2500 lb, maximum"),
        ("mass", 5, "max.5 kg|bis zu 5 kg|hasta 5 kg|jusqu’à 5 kg|5 kg maxi|fino a 5 kg|не более 5 кг|5 [kg]"),
        ("mass", 5, "von 2 bis 5 kg|de 2 a 5 kg|de 2 à 5 kg|da 2 a 5 kg|от 2 до 5 кг|up to 2-5 kg"),
        ("mass", 0.5, "~.5 kg|<.5 kg|max .5 kg"),
        ("mass", 1.4515, "3.2 Lbs [1.45 kg]|3.2 lb {1.45 kg}|3.2 lb [≈ 1.45 kg]|3.2 lb (= 1.45 kg)"),
        ("mass", 1529.57, "15 kN|15000 N|1500 daN|15 кН|15 kN (1530 kg)|10 kN + 5 kN"),
        ("move_time", 1.2, "1.2 s max.|< 1.2 s|within 1.2 seconds|höchstens 1,2 Sek.|min. 1.2 s|1.2 s min"),
        ("dwell", 120, "2 min|2 min.|min. 2 min|2 min min.|at least 120 s|2 мин"),
        ("repeatability", 0.002, "< 2 µm|≤ ±2 µm|±0.002 mm max|2 мкм"),
        ("stroke", 500, "at least 500 mm|500 mm min.|≥ 0.5 m|±250 mm max"),
        ("life", 772.16, "30,400,000 inches|30.4 million in|772160 m|30,400,000 in [772 km]|min. 772.16 km"),
        ("life", 304.8, "1 million feet|1M ft"),
        ("cycles_per_minute", 40, "40 times/min|40 times per min|40 times a minute|40x/min|40 Mal pro Minute"),
        ("cycles_per_minute", 40, "40 fois par minute|2400 volte all'ora|40 раз в минуту|40 /min min."),
        ("lead", 5.08, "5 TPI|5tpi|5 T.P.I.|5 threads per inch|5 turns/in|5 Gänge/Zoll"),
        ("no_load_torque", 0.15, "150 Nmm|150 N·mm|150 mNm|15 N-cm|15 cNm|150 Н·мм|0.15 newton metres"),
        ("no_load_torque", 1.35582, "1 ft-lb|1 lbf·ft|12 in-lbs|12 inch-pounds|192 ozf·in|13.8255 kgf·cm"),
        ("acceleration", 12.753, "1.3 g’s|1.3 G's|1.3 g´s|1.3 Gs"),
        ("hours_per_day", 8, "8 Std/Tag|8 Stunden am Tag|8 horas al día|8 h par jour|8 ore al giorno|8 ч в сутки"),
        ("days_per_year", 250, "250 Tage im Jahr|250 días al año|250 jours par an|250 giorni all'anno|250 дней в год"),
        ("temperature", 40, "max. 40 °C|40 Grad Celsius|104 °F (40 °C)|до 40 °С"),
    ],
)
def test_each_spelling_is_read(key, expected, spellings):
    for spelling in spellings.split("|"):
        stated = job_for(BASE_KEYS | {key: spelling}).stated()[key]
        assert float(str(stated).split()[0]) == approx(expected, rel=1e-4), spelling


@pytest.mark.parametrize(
    ("life", "spellings"),
    [
        ((5, "years"), "5 Jahre|5 años|5 anos|5 ans|5 anni|5 лет|mindestens 5 Jahre|> 5 years"),
        ((5e6, "cycles"), "5 Mio. Zyklen|5 millones de ciclos|5 millions de cycles|5 milioni di cicli|5 млн циклов"),
        ((2e4, "h"), "20000 Std|20 000 horas|20 mil horas|0,02 million d’heures|20mila ore|20 тыс. часов"),
    ],
)
def test_a_life_is_read_in_each_language(life, spellings):
    for spelling in spellings.split("|"):
        assert Application.read({"life": spelling}).life == life, spelling


@pytest.mark.parametrize(
    ("key", "expected_error", "spellings"),
    [
        ("mass", "side open", "> 20 kg|20 kg min.|at least 20 kg|ab 20 kg|от 20 кг|20 kg or more|20 kg (min)"),
        ("mass", "side open", "> 44 lb (20 kg)|44 lb (> 20 kg)|44 lb (20 kg) min"),
        ("force", "side open", "over 500 N"),
        ("dwell", "side open", "2 s max|< 2 min"),
        ("offset_y", "side open", "> 50 mm|< -50 mm"),
        ("emergency_deceleration", "side open", "> 2 g"),
        ("counterweight", "side open", "max 20 kg|min 20 kg"),
        ("temperature", "side open", "> 40 °C|below -10 °C"),
        ("mass", "needs its unit", "max 20|20 max"),
        ("temperature", "needs its unit", "104 max"),
        ("speed", "Was mm/s meant", "max 300"),
        ("mass", "two values that differ", "3.2 lbs [3.2 kg]"),
        ("temperature", "two values that differ", "104 °F (60 °C)"),
        ("mass", "ambiguous", "1.234 N"),
        ("life", "a length or millions", "5M|5 m|5 MM"),
        ("life", "is a time, not a life", "5 min"),
        ("reduction", "outside the range", "0:3|3/0|999:0.1"),
        ("reduction", "not known", "1:2:3"),
    ],
)
def test_a_value_that_could_undersize_the_axis_is_refused(key, expected_error, spellings):
    for spelling in spellings.split("|"):
        with pytest.raises(InputError, match=f"{key}: .*{expected_error}"):
            Application.read({key: spelling})


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ({"mass": "15 kN"}, "mass: 1530 kg, the mass that weighs '15 kN'"),
        ({"bodies": "98.0665 N"}, "bodies.1.mass: 10 kg, the mass that weighs '98.0665 N'"),
        ({"move_time": "1.2 s max."}, "move_time: 1.2 s, the limit in '1.2 s max.'"),
        ({"repeatability": "< ±2 µm"}, "repeatability: 0.002 mm, the limit in '< ±2 µm'"),
        ({"lead": "10, 5 TPI"}, "lead: 5.08 mm, from '5 TPI' on a single-start screw"),
        ({"life": "5 Mio. Hübe"}, "life: each stroke counts as a whole cycle, out and back"),
    ],
)
def test_the_answer_says_how_a_value_was_read(keys, note):
    assert note in job_for(BASE_KEYS | keys).assumptions


@pytest.mark.parametrize(
    ("typed", "turns"),
    [
        *((form, 3) for form in ("3:1", "1:3", "1/3", "⅓", "30:90", "90 / 30", "i = 1:3", "3", 3)),
        *((form, 2.5) for form in ("1:2,5", "2½")),
        *((form, 0.5) for form in ("0.5", "i = 0,5", 0.5)),
        ("3:10", 10 / 3),
    ],
)
def test_only_a_plain_decimal_is_a_step_up(typed, turns):
    job = job_for(BASE_KEYS | {"reduction": typed})
    assert job.application.reduction == approx(turns)
    [note] = [entry for entry in job.assumptions if entry.startswith("reduction:")]
    assert f"{turns:.4g}:1" in note
    assert ("motor turns faster" if turns > 1 else "motor turns slower") in note
    assert job_for(tomllib.loads(as_toml(job))).application == job.application
    assert job_for(json.loads(json.dumps(job.stated()))).application == job.application


def test_an_axis_of_a_system_says_how_its_reduction_was_read():
    job = job_for(apply_changes(example("xy-cantilever"), {"y.reduction": "1:3"}))
    assert job.duties["y"].application.reduction == 3
    assert "y.reduction: 3:1, so the motor turns faster than the axis's shaft" in job.assumptions
    assert job_for(tomllib.loads(as_toml(job))).duties["y"].application == job.duties["y"].application


def test_a_third_is_a_reduction_that_overspeeds_the_motor():
    # 0.5 m/s on a lead of 10 mm is 3000 rpm, which makes 9000 rpm at a motor that is rated for 6000.
    command = "select --mass 10 --stroke 275 --speed 0.5 --acceleration 2 --lead 10 --series 5E --motor HG-KR43"
    answer = run(*command.split(), "--reduction", "1/3").words
    assert "Nothing complies" in answer
    assert "9000 rpm" in answer


def test_qualifiers_and_multiples_need_no_quotes_on_the_command_line():
    command = "select --mass 25 lbs. Max --stroke 300 --life 5 millions de cycles --hours-per-day 8 h par jour"
    stated = run(*command.split(), "--format", "json").json["application"]
    assert stated == {"mass": approx(11.3398), "stroke": 300, "life": "5000000 cycles", "hours_per_day": 8}


def test_a_range_in_words_keeps_its_columns_unit(write):
    table = write("jobs.csv", "mass [lb],stroke\n5 to 10,300\nvon 5 bis 10,300\n")
    results = run("select", table, "--format", "json").json["results"]
    assert [result["application"]["mass"] for result in results] == approx([4.5359237] * 2)


def test_approximate_and_plus_minus_values_need_no_quotes_and_keep_a_columns_unit(write):
    command = "select --mass about 80 g --stroke ±1 mm --lead 10 mm/rev --cycles-per-minute 6 min-1 --format json"
    stated = run(*command.split()).json["application"]
    assert stated == {"mass": 0.08, "stroke": "2 mm", "lead": 10, "cycles_per_minute": 6}
    table = write("jobs.csv", "mass [lb],stroke [in]\nabout 10,±5\n")
    stated = run("select", table, "--format", "json").json["results"][0]["application"]
    assert stated == approx({"mass": 4.5359237, "stroke": 254})


@pytest.mark.parametrize(
    ("key", "expected_hint"),
    [
        ("shock_factor", "screw_factor (for the screw's life alone"),
        ("service_factor", "min_margin (required of every check"),
        ("days_per_month", "days_per_year (working days in a whole year"),
        ("max_margin", "min_margin ("),
        ("reliability", "repeatability (needed, plus or minus"),
        ("readability", "repeatability ("),
        ("production", "protection ("),
        ("traction", "friction ("),
        ("lift", "life ("),
    ],
)
def test_another_word_is_not_taken_for_a_misspelling(key, expected_hint):
    with pytest.raises(InputError) as refusal:
        job_for(BASE_KEYS | {key: 2})
    assert expected_hint in str(refusal.value)
    assert "did you mean" not in str(refusal.value)


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("scew_factor", "screw_factor"),
        ("day_per_year", "days_per_year"),
        ("repeatibility", "repeatability"),
        ("repetibility", "repeatability"),
        ("accelaration", "acceleration"),
        ("temprature", "temperature"),
        ("storke", "stroke"),
        ("lief", "life"),
        ("wieght", "mass"),
    ],
)
def test_a_misspelt_key_gets_a_suggestion(typed, key):
    with pytest.raises(InputError, match=f"did you mean '{key}'"):
        job_for(BASE_KEYS | {typed: 2})


def test_a_life_in_years_shows_its_days_and_hours():
    arguments = ("select", "--mass", 2, "--stroke", 300, "--life", "5 years", "--hours-per-day", 8)
    assert "5 years of 5 days at 8 h a day" in run(*arguments, "--days-per-year", 5).words
    assert "5 years of 365 days at 8 h a day" in run(*arguments).words


@pytest.mark.parametrize("format", ["table", "csv"])
def test_a_table_lists_the_defaults_used_for_empty_cells(write, format):
    table = write("jobs.csv", "name,mass,stroke,speed,friction\nFull,2,300,0.3,0.1\nEmpty,2,300,,\n")
    full, empty = run("select", table, "--format", format).words.split("Empty")
    for default in ("speed: 0.1 m/s", "friction: 0"):
        assert default not in full
        assert default in empty


@pytest.mark.parametrize("flange", ["NEMA23", "NEMA 24", "nema-23"])
def test_a_nema_flange_is_found_by_its_pattern(setup, flange):
    selection = select(setup, BASE_KEYS | {"motor_flange": flange})
    assert selection.total == select(setup, BASE_KEYS | {"motor_flange": "0024"}).total > 0
    assert "shaft of 8 mm" in run("select", "--mass", 2, "--stroke", 300, "--motor-flange", flange).words


def test_an_unknown_flange_is_refused_unless_another_is_known(setup):
    with pytest.raises(InputError, match="motor_flange: no kit has the flange NEMA17 or 0999; there are 0024, 0100"):
        select(setup, BASE_KEYS | {"motor_flange": "NEMA17, 999"})
    selection = select(setup, BASE_KEYS | {"motor_flange": "NEMA17, 400"})
    assert selection.total
    assert "No kit has the flange NEMA17" in " ".join(selection.assumptions)
