"""The motors and gearboxes that ship with the product, and those without flange dimensions."""

import pytest
from pytest import approx

from selector import InputError
from selector.api import import_catalogue, load_setup
from selector.catalog.store.store import BUNDLED_DATA, open_store
from tests.support import EXAMPLES, check, example, judged, rules_broken, run, select, validate

LIFT = example("lift", motor="any")
MOTOR_WITHOUT_FLANGE = (
    "code,rated_torque_nm,peak_torque_nm,max_speed_rpm,inertia_kgmm2,mass_kg,brake\n{},3,9,6000,150,3,yes\n"
)


@pytest.fixture
def import_tables(sqlite, write):
    """Return a function that imports CSV texts into one database, and returns the resulting setup."""

    def import_and_load(*tables):
        import_catalogue(open_store(sqlite), [write(f"{index}.csv", text) for index, text in enumerate(tables)])
        return load_setup(database=sqlite)

    return import_and_load


def motor_codes(selection):
    """Return the codes of the motors in a selection's configurations."""
    return {configuration.chosen.motor.code for configuration in selection.configurations}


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


def test_any_means_only_the_users_motors_but_bundled_ones_can_be_chosen_by_code(with_motors):
    assert {code[:4] for code in motor_codes(select(with_motors, LIFT, every=True))} == {"DEMO"}
    assert motor_codes(select(with_motors, LIFT | {"motor": "HG-KR73B"})) == {"HG-KR73B"}


def test_importing_only_gearboxes_also_removes_the_bundled_motors_from_any(import_tables):
    with pytest.raises(InputError, match="no motors"):
        select(import_tables((EXAMPLES / "gearboxes.csv").read_text()), LIFT)


@pytest.mark.parametrize("code", ["HG-KR73B", "hg kr73b"])
def test_a_row_with_a_bundled_code_is_the_users_own_and_inherits_nothing(import_tables, code):
    [motor] = import_tables(MOTOR_WITHOUT_FLANGE.format(code)).catalogue.motors
    assert (motor.is_bundled, motor.pilot_mm, motor.brake_torque_nm) == (False, None, None)
    assert motor.source == "imported by the user"


def test_rows_identical_to_the_bundled_ones_become_the_users_own(import_tables):
    catalogue = import_tables((EXAMPLES / "mitsubishi-motors.csv").read_text()).catalogue
    assert ([motor.is_bundled for motor in catalogue.motors], catalogue.gearboxes) == ([False] * 24, ())


def test_removing_the_users_motor_restores_the_bundled_ones_which_cannot_be_removed(import_tables):
    import_tables(MOTOR_WITHOUT_FLANGE.format("HG-KR73B"))
    assert len(import_tables("code,remove\nHG-KR73B,yes\n").catalogue.motors) == 24
    with pytest.raises(InputError, match="cannot be removed"):
        import_tables("code,remove\nHG-KR73B,yes\n")


@pytest.mark.parametrize("target", ["all", "all.xlsx"])
def test_reimporting_an_export_does_not_make_bundled_drives_the_users(sqlite, tmp_path, target):
    run("catalog", "export", tmp_path / target, "--database", sqlite)
    assert import_catalogue(open_store(sqlite), [tmp_path / target]).changes == []


def test_a_bolt_circle_that_almost_fits_is_reported(setup):
    output = run("select", "--mass", 2, "--stroke", 200, "--motor", "HG-KR13").words
    assert "bolt circle of HG-KR13 is 46 mm, and that of AM-5E-50-0100 and PM-5E-50-0100 is 45 mm" in output
    assumptions = select(setup, LIFT | {"motor": "HG-KR73B"}).assumptions
    assert not any("narrow miss" in assumption for assumption in assumptions)


def test_the_largest_belt_is_checked_by_an_estimate(setup):
    belt = check(judged(setup, "5VS080TBL0750AS1", example("lift")), "belt_force")
    assert (belt.demand, belt.capacity) == approx((1241, 3771), rel=0.005)
    assert (belt.basis, "Synchroflex" in belt.source) == ("estimate", True)


def test_drives_without_flange_dimensions_are_sized_and_their_fit_is_unverified(import_tables):
    gearbox = "code,ratio,efficiency,rated_torque_nm,peak_torque_nm,max_speed_rpm,inertia_kgmm2,mass_kg\n"
    setup = import_tables(MOTOR_WITHOUT_FLANGE.format("BARE"), f"{gearbox}BOX,20,0.95,100,200,5000,50,3\n")
    selection = select(setup, LIFT, every=True)
    unknown = {point.rule for configuration in selection.configurations for point in configuration.open_points}
    assert {"motor_pilot", "motor_holes", "gearbox_flange", "gearbox_shaft"} <= unknown
    assert selection.recommended is None
    assert all(configuration.unverified for configuration in selection.configurations)
    assert not select(setup._replace(strict=True), LIFT).complies
    quote = validate(setup, "5ES080BS16P0750AS1, AM-5E-80-0750, BARE, 4 x BGS-5E-M6")
    assert (quote.valid, rules_broken(quote, "warning")) == (True, [(3, "motor_pilot")])


def test_a_gantry_of_such_drives_is_answered_without_listing_every_system(import_tables):
    motors = MOTOR_WITHOUT_FLANGE.format("M0") + "".join(f"M{n},3,9,6000,150,{1 + n / 10},yes\n" for n in range(1, 9))
    setup = import_tables(motors, (EXAMPLES / "gearboxes.csv").read_text())
    selection = select(setup, example("xyz-gantry", motor="any", motor_mass=None), top=1)
    assert (selection.configurations[0].unverified, selection.recommended) == (True, None)
