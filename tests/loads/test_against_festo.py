"""Compares our model with Festo's figures, as AxisPilot recorded them (github.com/taeyoonkim0829/AxisPilot)."""

import csv
from pathlib import Path

import pytest
from pytest import approx

from selector.mechanics import drive
from tests.support import check, judged

_, *LINES = Path(__file__).with_name("festo-curves.csv").read_text().splitlines()
# Each point is ([size, lead], stroke, speed) on a speed curve, or ([size], stroke, force) on a force curve.
POINTS = [(row["part"].split("-")[3:], float(row["x"]), float(row["y"])) for row in csv.DictReader(LINES)]
# By size: our root diameter in mm, Festo's carriage length in mm and its thrust rating in N.
SIZES = {"60": (9.9, 118, 1550), "80": (12.9, 142, 2650)}
TOP_SPEEDS = {("60", "5P"): 0.56, ("60", "10P"): 1.11, ("80", "5P"): 0.42, ("80", "10P"): 0.83, ("80", "20P"): 1.67}


@pytest.mark.parametrize(
    ("orientation", "thrust", "peak", "rms"), [("horizontal", 21.05, 0.29, 0.21), ("vertical", 124.32, 0.45, 0.27)]
)
def test_the_results_of_festos_sizing_tool(with_elgd, orientation, thrust, peak, rms):
    keys = {"mass": 10, "offset_z": 50, "stroke": 500, "speed": 0.5, "acceleration": 2, "dwell": 0.2}
    ours = judged(with_elgd, "ELGD-BS-KF-60-500-0H-10P", keys | {"orientation": orientation})
    assert check(ours, "thrust").demand == approx(thrust, rel=0.02)
    assert (ours.drive.peak_torque_nm, ours.drive.rms_torque_nm) == approx((peak, rms), rel=0.25)


def test_our_cautious_speed_is_at_or_under_every_point_of_festos():
    shares = []
    for (size, lead), stroke, speed in (point for point in POINTS if len(point[0]) == 2):
        diameter, carriage, _ = SIZES[size]
        length = drive.longest_free_length_mm(stroke_mm=stroke, carriage_length_mm=carriage)
        ours = drive.critical_speed_rpm(root_diameter_mm=diameter, length_mm=length) * int(lead[:-1]) / 60_000
        shares.append(min(ours, TOP_SPEEDS[size, lead]) / speed)
    assert (len(shares), max(shares)) == (57, 1)
    assert min(shares) > 0.7


def test_our_cautious_buckling_load_is_at_or_under_every_point_of_festos():
    shares = []
    for (size,), stroke, force in (point for point in POINTS if len(point[0]) == 1):
        diameter, carriage, rating = SIZES[size]
        length = drive.free_length_mm(stroke_mm=stroke, carriage_length_mm=carriage)
        ours = drive.buckling_load_n(root_diameter_mm=diameter, length_mm=length, end_factor=drive.CAUTIOUS_END_FACTOR)
        shares.append(min(ours, rating) / force)
    assert (len(shares), max(shares)) == (19, 1)
    assert min(shares) > 0.7
