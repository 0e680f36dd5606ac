"""The load reserve in the headline of an answer, and the links to the fields that an answer asks for."""

import html

import pytest
from pytest import approx

from selector.i18n.languages import use_reader
from selector.rendering.reserve import load_reserve
from tests.support import example, judged, run, select
from tests.web.test_api import client_for

# The datasheet gives this axis 1 m/s, 25 m/s² and a guide rated for Mx = 19.4 Nm and Fz = 3400 N.
PARTS = "5ES050BS10P0300AS1, AM-5E-50-0100"
# The short life leaves the peak load as the guide's limit. The critical speed, at 58 %, is waived.
SLIDE = {"mass": 5, "stroke": 300, "acceleration": 5, "life": 10, "waive": "critical_speed", "own_mass": False}
SLIDE |= {"offset_y": 200, "offset_z": 0}


def reserve_for(setup, **changes):
    """Return the load reserve of `PARTS` under the application `SLIDE` with these changes."""
    with use_reader(is_person=True):
        return load_reserve(judged(setup, PARTS, SLIDE | changes))


def test_the_reserve_leaves_out_commanded_limits_and_waived_checks(setup):
    # The weight gives Fz and Mx. The inertia gives Mz, and My over the guide's depth of 45.5 mm. Both allow 91.7 Nm.
    weight_n = 5 * 9.81
    inertia_n = 5 * 5
    load_factor = weight_n / 3400 + weight_n * 0.2 / 19.4 + inertia_n * (0.2 + 0.0455) / 91.7
    reserve = reserve_for(setup, speed=1)
    assert reserve.margin == approx(1 / load_factor - 1, abs=0.001)
    assert reserve.set_by == "guide peak load, estimate"


@pytest.mark.parametrize(
    ("changes", "remark"),
    [
        ({"speed": 1}, "Runs at the axis's top speed."),
        ({"speed": 0.92}, "Speed is 8 % below its limit."),
        ({"speed": 0.75}, "Speed is 25 % below its limit."),
        ({"speed": 0.5, "acceleration": 25, "offset_y": 0}, "Acceleration is at its limit."),
        ({"speed": 0.5}, ""),  # The speed has 100 % to spare, and the guide only 70 %.
    ],
)
def test_a_commanded_limit_is_named_only_if_it_is_the_tightest(setup, changes, remark):
    assert reserve_for(setup, **changes).remark == remark


def test_a_system_names_the_axis_that_sets_its_reserve(priced):
    gantry = select(priced, example("xyz-gantry")).recommended
    with use_reader(is_person=True):
        reserve = load_reserve(gantry)
    assert (reserve.margin, reserve.set_by) == (gantry.load_margin, "Y guide life")


def test_the_terminal_the_page_and_the_report_show_the_reserve():
    keys = SLIDE | {"speed": 1, "choose": "5ES050BS10P0300AS1"}
    flags = [word for key, value in keys.items() for word in (f"--{key}".replace("_", "-"), str(value).lower())]
    client = client_for()
    pages = [html.unescape(client.get(path, params=keys).text) for path in ("/", "/download/selection.html")]
    for shown in (run("select", *flags).words, *pages):
        assert all(text in shown for text in ("Load reserve", "70.3 %", "Runs at the axis's top speed."))


def test_the_page_links_a_key_to_its_field():
    page = client_for().get("/", params=example("lift")).text
    assert '<a href="#min_frequency" data-goto="min_frequency">Minimum frequency</a>' in page
    assert 'id="min_frequency"' in page
    assert "`min_frequency`" not in page
