"""A distributor's catalogue, made up of renamed and rescaled copies of the bundled families and the example drives."""

import csv
import random
import re

from selector.catalog.store.store import BUNDLED_DATA
from tests.support import EXAMPLES

RATINGS = ("fy_n", "fz_n", "mx_nm", "my_nm", "mz_nm", "dynamic_load_n", "static_load_n", "shaft_torque_nm")
TORQUES = ("rated_torque_nm", "peak_torque_nm")
MASSES = ("mass_kg", "moving_mass_kg", "mass_per_stroke_kg_m")


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return path


def copied(row, prefix, pick):
    """With ratings and masses of its own."""
    stronger, heavier = pick.uniform(0.8, 1.25), pick.uniform(0.8, 1.25)
    factors = dict.fromkeys((*RATINGS, *TORQUES), stronger) | dict.fromkeys((*MASSES, "inertia_kgmm2"), heavier)
    scaled = {name: f"{float(row[name]) * factor:.5f}" for name, factor in factors.items() if row.get(name)}
    series = {name: prefix + row[name] for name in ("series", "carried_series") if row.get(name) in ("5E", "5V")}
    return row | scaled | series | {"code": prefix + row["code"], "source": "Made up as an example"}


def copy_family(source, target, prefix, pick):
    target.mkdir(parents=True)
    definition = (source / "family.toml").read_text(encoding="utf-8")
    definition = re.sub(r"(?m)^(aliases|beginnings) = .*\n", "", definition)
    definition = re.sub(r'"(5[EV])( S |")', rf'"{prefix}\1\2', definition).replace('"Series ', f'"Series {prefix}')
    (target / "family.toml").write_text(definition, encoding="utf-8")
    for table in ("axes.csv", "kits.csv", "mountings.csv", "plates.csv"):
        if (source / table).exists():
            write_rows(target / table, [copied(row, prefix, pick) for row in rows_of(source / table)])
    return target


def large_catalogue(folder, *, families=40, motors=500, gearboxes=20):
    """The paths to import. The two bundled families count among the number."""
    pick, paths = random.Random(0), []
    for number in range(families // 2 - 1):
        for name in ("camozzi-5e", "camozzi-5v"):
            paths.append(copy_family(BUNDLED_DATA / name, folder / f"{name}-{number}", f"K{number:02}", pick))
    folder.mkdir(exist_ok=True)
    for table, count in (("motors.csv", motors), ("gearboxes.csv", gearboxes)):
        rows = rows_of(EXAMPLES / table)
        paths.append(write_rows(folder / table, [copied(rows[at % len(rows)], f"N{at}-", pick) for at in range(count)]))
    return paths
