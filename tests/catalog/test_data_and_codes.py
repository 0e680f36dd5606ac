"""The bundled data, checked against itself, and the decoding of its order codes."""

import math
from collections import Counter

import pytest
from pytest import approx

from selector.catalog.model.codes import CodeError


def test_the_catalogue_has_every_bundled_part(setup):
    catalogue = setup.catalogue
    assert Counter(axis.drive for axis in catalogue.axes) == {"screw": 14, "none": 6, "belt": 5}
    assert Counter(kit.code[:2] for kit in catalogue.kits) == {"AM": 6, "PM": 7, "FR": 3}
    assert Counter(mounting.family for mounting in catalogue.mountings) == {"BGS": 2, "BGA": 2, "X-P": 3}
    assert Counter(plate.style for plate in catalogue.plates) == {
        "carriage_on_carriage": 3, "profile": 3, "long_arm": 6, "left": 6, "right": 6, "cylinder": 8 + 7, "flange": 6,
    }  # fmt: skip
    assert Counter(accessory.kind for accessory in catalogue.accessories) == {
        "ring": 6,
        "nut": 6,
        "holder": 2,
        "magnet": 1,
    }
    drives = (*catalogue.motors, *catalogue.gearboxes)
    assert all("Camozzi" in part.source for part in catalogue.codes.by_key.values() if part not in drives)


def test_figures_that_the_datasheets_give_twice_agree(setup):
    """Catch a mistyped figure by the formula that relates its column to another."""
    catalogue = setup.catalogue
    for axis in (axis for axis in catalogue.axes if axis.drive == "screw"):
        assert axis.max_speed_rpm * axis.lead_mm / 60_000 == approx(axis.max_speed_m_s)
        at_2000_km = axis.dynamic_load_n * (axis.lead_mm / 2000) ** (1 / 3)
        assert axis.fx_n == approx(min(at_2000_km, axis.static_load_n), rel=0.02)
        spanish = [float(reading.value) for reading in catalogue.readings_for(axis.code) if reading.editions == "es"]
        printed = spanish[0] if spanish else axis.shaft_torque_nm
        assert printed == approx(axis.static_load_n * axis.lead_mm / (2000 * math.pi * 0.9), rel=0.01)
    for axis in (axis for axis in catalogue.axes if axis.drive == "belt"):
        assert axis.pulley_diameter_mm * math.pi == approx({50: 150, 65: 180, 80: 240}[axis.size], rel=1e-3)
        fixed = {"50A": 3.37, "65A": 6.14, "80A": 12.16, "65H": 6.28, "80H": 13.05}[f"{axis.size}{axis.version}"]
        assert axis.mass_kg - axis.moving_mass_kg == approx(fixed)


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("5es065bs10p0750as1", "5ES065BS10P0750AS1"),
        (" 5ES 065 BS 10P 0750 AS1 ", "5ES065BS10P0750AS1"),
        ("5VSO65TBLO75OAS1-SA", "5VS065TBL0750AS1SA"),
        ("XY S50-6E32", "XY-S50-6E32"),
        ("АМ–5Е–65–0400", "AM-5E-65-0400"),
        ("sms-5v-65/80", "SMS-5V-65/80"),
    ],
)
def test_codes_are_decoded_as_people_type_them(setup, typed, code):
    assert setup.catalogue.codes.decode(typed).code == code


@pytest.mark.parametrize(
    ("typed", "rule", "message"),
    [
        ("5ES065BS16P0750AS1", "not_orderable", "16P exists only in size 80"),
        ("5ES065BS00P0750AS1", "not_orderable", "lead 00P does not go with version A"),
        ("5ES065BS10P0750DS1", "not_orderable", "lead 10P does not go with version D"),
        ("5VS050TBL0750HS1", "not_orderable", "version H exists only in size 65 and 80"),
        ("5ES065BS10P0750HS1", "not_orderable", "5E has no version H"),
        ("5ES065BS05P1200AS1", "not_orderable", "outside 15 to 1000 mm"),
        ("5ES080BS16P0030AS1", "not_orderable", "outside 40 to 2000 mm"),
        ("5ES060BS10P0750AS1", "not_orderable", "no size 60"),
        ("5ES065BS10P750AS1", "not_orderable", "takes 4 digits"),
        ("5ES065BS10P0750AS1SA", "not_orderable", "no shock absorbers"),
        ("5ES065TBL0750AS1", "not_orderable", "no Series 5E with toothed belt"),
        ("5ES065BS10P0750AS2", "not_orderable", "has no 2, only 1"),
        ("SES065BS10P0750AS1", "unknown_code", "nearest: 5ES065BS10P0750AS1"),
        ("BGS-5E-M8", "unknown_code", "BGS-5E-M6"),
        ("Freight", "foreign", "not in the catalogue"),
        ("MTB-040-2-0-E", "foreign", "not in the catalogue"),
    ],
)
def test_a_code_that_cannot_be_ordered_is_refused_with_the_reason(setup, typed, rule, message):
    with pytest.raises(CodeError, match=message) as raised:
        setup.catalogue.codes.decode(typed)
    assert raised.value.rule == rule
