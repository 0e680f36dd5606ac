"""A distributor's catalogue, made up of renamed and rescaled copies of the bundled families and the example drives."""

import csv
import random
import re

from selector.catalog.store.store import BUNDLED_DATA
from tests.support import EXAMPLES

RATINGS = ("fy_n", "fz_n", "mx_nm", "my_nm", "mz_nm", "dynamic_load_n", "static_load_n", "shaft_torque_nm")
TORQUES = ("rated_torque_nm", "peak_torque_nm")
MASSES = ("mass_kg", "moving_mass_kg", "mass_per_stroke_kg_m")
SCALE_RANGE = (0.8, 1.25)


def read_rows(path):
    """Return the rows of a CSV file, as dicts by heading."""
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    """Write dicts to a CSV file, with the keys of the first as its header, and return the path."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return path


def rescaled_copy(row, prefix, rng):
    """Return a copy of a row with a prefix on its code and series, and with its ratings and masses scaled at random."""
    strength = rng.uniform(*SCALE_RANGE)
    weight = rng.uniform(*SCALE_RANGE)
    factors = dict.fromkeys((*RATINGS, *TORQUES), strength) | dict.fromkeys((*MASSES, "inertia_kgmm2"), weight)
    scaled = {name: f"{float(row[name]) * factor:.5f}" for name, factor in factors.items() if row.get(name)}
    series = {name: prefix + row[name] for name in ("series", "carried_series") if row.get(name) in ("5E", "5V")}
    return row | scaled | series | {"code": prefix + row["code"], "source": "Made up as an example"}


def copy_family(source, target, prefix, rng):
    """Write a rescaled copy of a bundled family's folder, with a prefix on its series and codes, and return it."""
    target.mkdir(parents=True)
    definition = (source / "family.toml").read_text(encoding="utf-8")
    # The aliases and the beginnings of codes belong to the original.
    definition = re.sub(r"(?m)^(aliases|beginnings) = .*\n", "", definition)
    # The series stands in quotation marks, either alone or at the start of a code pattern.
    definition = re.sub(r'"(5[EV])( S |")', rf'"{prefix}\1\2', definition)
    definition = definition.replace('"Series ', f'"Series {prefix}')
    (target / "family.toml").write_text(definition, encoding="utf-8")
    for table in ("axes.csv", "kits.csv", "mountings.csv", "plates.csv"):
        if (source / table).exists():
            write_rows(target / table, [rescaled_copy(row, prefix, rng) for row in read_rows(source / table)])
    return target


def large_catalogue(folder, *, families=40, motors=500, gearboxes=20, originals=BUNDLED_DATA):
    """Write the catalogue into a folder, and return the paths to import. `families` includes the two bundled ones.

    The families are copied from the folder `originals`.
    """
    rng = random.Random(0)
    paths = []
    for number in range(families // 2 - 1):
        for name in ("camozzi-5e", "camozzi-5v"):
            paths.append(copy_family(originals / name, folder / f"{name}-{number}", f"K{number:02}", rng))
    folder.mkdir(exist_ok=True)
    for table, count in (("motors.csv", motors), ("gearboxes.csv", gearboxes)):
        examples = read_rows(EXAMPLES / table)
        copies = [rescaled_copy(examples[number % len(examples)], f"N{number}-", rng) for number in range(count)]
        paths.append(write_rows(folder / table, copies))
    return paths
