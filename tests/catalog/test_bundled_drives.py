"""The motors and gearboxes that ship with the product, and those without flange dimensions."""

import pytest
from pytest import approx

from selector import InputError
from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import BUNDLED_DATA, open_store
from tests.support import EXAMPLES, check, example, judged, rules_broken, run, select, validate

LIFT = example("lift", motor="any")
BARE_MOTOR = "code,rated_torque_nm,peak_torque_nm,max_speed_rpm,inertia_kgmm2,mass_kg,brake\n{},3,9,6000,150,3,yes\n"


@pytest.fixture
def having(sqlite, write):
    def imported(*tables):
        import_catalogue(open_store(sqlite), [write(f"{at}.csv", text) for at, text in enumerate(tables)])
        return load_setup(database=sqlite)

    return imported


def motors_in(selection):
    return {each.chosen.motor.code for each in selection.configurations}


def test_a_fresh_install_sizes_a_whole_drive_train_and_names_its_sources(setup):
    selection = select(setup, LIFT | {"series": "5V"})
    best = selection.recommended
    assert (best.chosen.gearbox.code[:3], best.chosen.motor.brake, best.made_up) == ("MPE", True, [])
    assert "Mitsubishi's figures as copied by AxisPilot" in check(best, "motor_peak_torque").source
    assert "Bonfiglioli" in check(best, "gearbox_speed").source
    assert any("did not compare shaft lengths and screws" in note for note in best.notes)


def test_the_examples_are_the_bundled_tables():
    for example_name, name in (("mitsubishi-motors", "motors"), ("bonfiglioli-gearboxes", "gearboxes")):
        bundled = (BUNDLED_DATA / "common" / f"{name}.csv").read_text()
        assert (EXAMPLES / f"{example_name}.csv").read_text().endswith(bundled)


def test_they_leave_any_once_the_user_has_drives_and_can_still_be_named(with_motors):
    assert {code[:4] for code in motors_in(select(with_motors, LIFT, every=True))} == {"DEMO"}
    assert motors_in(select(with_motors, LIFT | {"motor": "HG-KR73B"})) == {"HG-KR73B"}


def test_gearboxes_alone_end_it_too(having):
    with pytest.raises(InputError, match="no motors"):
        select(having((EXAMPLES / "gearboxes.csv").read_text()), LIFT)


@pytest.mark.parametrize("code", ["HG-KR73B", "hg kr73b"])
def test_a_row_with_a_bundled_code_is_the_users_own_and_takes_nothing_from_ours(having, code):
    [motor] = having(BARE_MOTOR.format(code)).catalogue.motors
    assert (motor.is_bundled, motor.pilot_mm, motor.brake_torque_nm) == (False, None, None)
    assert motor.source == "imported by the user"


def test_the_very_same_rows_are_the_users_own_too(having):
    catalogue = having((EXAMPLES / "mitsubishi-motors.csv").read_text()).catalogue
    assert ([each.is_bundled for each in catalogue.motors], catalogue.gearboxes) == ([False] * 24, ())


def test_removing_the_users_own_brings_ours_back_which_cannot_be_removed(having):
    having(BARE_MOTOR.format("HG-KR73B"))
    assert len(having("code,remove\nHG-KR73B,yes\n").catalogue.motors) == 24
    with pytest.raises(InputError, match="cannot be removed"):
        having("code,remove\nHG-KR73B,yes\n")


@pytest.mark.parametrize("target", ["all", "all.xlsx"])
def test_an_export_does_not_make_them_the_users(sqlite, tmp_path, target):
    run("catalog", "export", tmp_path / target, "--database", sqlite)
    assert import_catalogue(open_store(sqlite), [tmp_path / target]).changes == []


def test_a_narrow_miss_is_told(setup):
    words = run("select", "--mass", 2, "--stroke", 200, "--motor", "HG-KR13").words
    assert "bolt circle of HG-KR13 is 46 mm, and that of AM-5E-50-0100 and PM-5E-50-0100 is 45 mm" in words
    assert not any("narrow miss" in each for each in select(setup, LIFT | {"motor": "HG-KR73B"}).assumptions)


def test_the_largest_belt_is_checked_by_an_estimate(setup):
    belt = check(judged(setup, "5VS080TBL0750AS1", example("lift")), "belt_force")
    assert (belt.demand, belt.capacity) == approx((1241, 3771), rel=0.005)
    assert (belt.basis, "Synchroflex" in belt.source) == ("estimate", True)


def test_drives_without_flange_dimensions_are_sized_and_their_fit_is_unverified(having):
    gearbox = "code,ratio,efficiency,rated_torque_nm,peak_torque_nm,max_speed_rpm,inertia_kgmm2,mass_kg\n"
    setup = having(BARE_MOTOR.format("BARE"), f"{gearbox}BOX,20,0.95,100,200,5000,50,3\n")
    selection = select(setup, LIFT, every=True)
    unknown = {point.rule for each in selection.configurations for point in each.open_points}
    assert {"motor_pilot", "motor_holes", "gearbox_flange", "gearbox_shaft"} <= unknown
    assert (selection.recommended, all(each.unverified for each in selection.configurations)) == (None, True)
    assert not select(setup._replace(strict=True), LIFT).complies
    quote = validate(setup, "5ES080BS16P0750AS1, AM-5E-80-0750, BARE, 4 x BGS-5E-M6")
    assert (quote.valid, rules_broken(quote, "warning")) == (True, [(3, "motor_pilot")])


def test_a_gantry_of_such_drives_is_answered_without_listing_every_system(having):
    motors = BARE_MOTOR.format("M0") + "".join(f"M{at},3,9,6000,150,{1 + at / 10},yes\n" for at in range(1, 9))
    setup = having(motors, (EXAMPLES / "gearboxes.csv").read_text())
    selection = select(setup, example("xyz-gantry", motor="any", motor_mass=None), top=1)
    assert (selection.configurations[0].unverified, selection.recommended) == (True, None)
