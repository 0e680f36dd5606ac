"""A long path with S-curves and emergency stops has tens of thousands of instants, and must still fit in memory."""

import json
import sys

import pytest

from selector.rendering import phase_table
from tests.support import COMMAND, judged
from tests.support.memory import output_and_peak_megabytes


def tray(places):
    """Return the application of a gantry that fills a tray from one pick-up point."""
    path = []
    for place in range(places):
        path += [
            {"x": 0, "y": 0, "z": 0},
            {"z": -120, "mass": 3, "dwell": 0.2},
            {"z": 0},
            {"x": 100 + 111 * (place % 4) + place, "y": 60 + 90 * (place // 4) + place},
            {"z": -60 - 5 * place, "mass": 1, "dwell": 0.2},
            {"z": 0},
        ]
    motion = {"speed": 0.5, "acceleration": 3, "jerk": 50, "emergency_deceleration": 10}
    return {"layout": "xyz", "mass": 1, "life": 1000, "motor": "any", "path": path, "x": {"support": True}, **motion}


@pytest.mark.skipif(sys.platform != "linux", reason="ru_maxrss is in kilobytes on Linux only")
def test_filling_a_tray_stays_under_600_mb(write):
    application = write("tray.json", json.dumps(tray(16)))
    answer, megabytes = output_and_peak_megabytes([*COMMAND, "select", application])
    assert "configurations comply" in answer
    assert megabytes < 600


def test_a_report_lists_only_the_heaviest_phases_of_a_very_long_cycle(setup):
    moves = [{"distance": sign * (300 + number)} for number in range(30) for sign in (1, -1)]
    keys = {"mass": 10, "offset_z": 50, "moves": moves, "speed": 0.3, "acceleration": 2, "jerk": 50}
    configuration = judged(setup, "5ES065BS10P0500AS1, AM-5E-65-0400", keys)
    rows = phase_table.phase_rows(configuration)
    assert len(configuration.duty.cycle.phases) > 400
    assert len(moves) <= len(rows) <= 2 * len(moves)
    moving_kg = 10 + configuration.chosen.axis.moving_mass_kg
    assert max(abs(row.thrust_n) for row in rows) == pytest.approx(moving_kg * 2)
