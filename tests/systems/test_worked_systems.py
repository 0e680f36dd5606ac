"""The two systems that docs/systems.md works through, as arithmetic on the datasheets' figures."""

import math

from pytest import approx

from tests.support import check, example, judged

G = 9.81


def moment(bodies, direction):
    """Bodies are (kg, X, Y, Z), with distances from the guide in m."""
    return sum(body[0] * body["_XYZ".index(direction)] for body in bodies)


def mass(bodies):
    return sum(body[0] for body in bodies)


def mean(cruising, ramping, ramp_share):
    return (cruising**3 * (1 - ramp_share) + ramping**3 * ramp_share) ** (1 / 3)


def life(fw, *shares):
    return 2000 / (sum(shares) * fw) ** 3


def test_the_xy_cantilever(setup):
    codes = "5ES080BS16P0600AS1, AM-5E-80-0750, XY-S80-P50, 5ES050BS10P0300AS1, AM-5E-50-0100"
    x, y = judged(setup, codes, example("xy-cantilever")).axes.values()

    fy, fz, tilt = 5.552 * 2, 5.552 * G, 5 * 2 * 0.0955
    assert y.case.loads.peaks == approx((fy, fz, tilt, tilt, 0))
    assert check(y, "guide_life").capacity == approx(
        life(1.15, (fy + fz) / 3400, tilt / 19.4, mean(0, tilt, 0.15) / 91.7)
    )
    down = (fz * 457**3 / 3 + 955 * 457**2 / 2 + 0.00407 * G * 457**4 / 8) / (70_000 * 189_000)
    sideways = (fy * 457**3 / 3 + 0.00407 * 2 * 457**4 / 8) / (70_000 * 248_000)
    assert check(y, "cantilever_deflection").demand == approx(math.hypot(down, sideways))

    moving = [(5, 0, 0.457, 0.242), (0.552, 0, 0.457, 0.1465)]
    bodies = [*moving, (2.669, 0, 0.282, 0.1465), (1.81, 0, 0, 0.1465), (0.945, 0, 0, 0.0815)]
    fy, fz = mass(moving) * 2, (mass(bodies) + 2.295) * G
    mx, my, mz = moment(bodies, "Y") * G + moment(moving, "Z") * 2, moment(bodies, "Z") * 2, moment(bodies, "Y") * 2
    assert x.case.loads.peaks == approx((fy, fz, mx, my, mz))
    assert check(x, "thrust").demand == approx((mass(bodies) + 2.295) * 2)
    assert x.life_km == approx(life(1.2, (fy + fz) / 13_000, mx / 106, mean(0, my + mz, 80 / 600) / 626))


def test_the_xyz_gantry(setup):
    codes = (
        "5ES080BS16P0800AS1, 5ES080BS00P0800DS1, AM-5E-80-0750, 2 x XY-S80-P65, "
        "5ES065BS10P0500AS1, AM-5E-65-0400, YZ-65-5V50, 5VS050TBL0300AS1, FR-5V-50"
    )
    x, y, z = judged(setup, codes, example("xyz-gantry")).axes.values()

    arm = 5 * 0.565 + 2.435 * 0.225
    my = arm + 5 * (G + 2) * 0.021
    assert z.case.loads.peaks == approx((7.435, 7.435, 5 * 0.021, my, arm))
    assert check(z, "cantilever_deflection").demand == approx(
        math.hypot(my, arm) * 1000 * 565**2 / (2 * 70_000 * 189_000)
    )

    lifted = [(5, 0.129, 0, 0.634), (2.435, 0.129, 0, 0.294)]
    on_y = [*lifted, (3.37, 0.129, 0, 0.069), (2.13, 0.129, 0.23, 0.069), (0.445, 0.069, 0, 0.069)]
    fy, fz = mass(on_y) + 1.197, (mass(on_y) + 1.197) * G + mass(lifted) * 2
    mx = moment(on_y, "X") * G + moment(lifted, "X") * 2 + moment(on_y, "Z")
    my, mz = moment(on_y, "Y") * G, moment(on_y, "Y")
    my_ramp, mz_ramp = my + moment(on_y, "Z"), mz + moment(on_y, "X")
    assert y.case.loads.peaks == approx((fy, fz, mx, my_ramp, mz_ramp))
    moments = mean(my, my_ramp, 0.18) + mean(mz, mz_ramp, 0.18)
    assert y.life_km == approx(life(1.15, (fy + fz) / 8300, mx / 47.7, moments / 282.3))
    span, root = 813.5, 9 * math.sqrt(3)
    down = (fz * span**3 / 48 + 1000 * my_ramp * span**2 / root + 5 * 0.00603 * G * span**4 / 384) / 494_000
    sideways = (fy * span**3 / 48 + 1000 * mz_ramp * span**2 / root + 5 * 0.00603 * span**4 / 384) / 697_000
    assert check(y, "bridge_deflection").demand == approx(math.hypot(down, sideways) / 70_000)

    moving = [(kg, dx, dy + 0.683, dz + 0.1615) for kg, dx, dy, dz in [*on_y, (1.197, 0, 0, 0)]]
    standing = [
        (5.368, 0, 0.40675, 0.1615),
        (2.48, 0, 0, 0.1615),
        (1, 0, 0, 0.0815),
        (1 + 2.099, 0, span / 1000, 0.0815),
    ]
    bodies = moving + standing
    fy, fz = mass(moving), (mass(bodies) + 2.295) * G + mass(lifted) * 2
    mx, my, mz = moment(moving, "Z"), moment(bodies, "X") * G + moment(lifted, "X") * 2, moment(moving, "X")
    my_ramp, mz_ramp = my + moment(bodies, "Z"), mz + moment(bodies, "Y")
    assert x.case.loads.peaks == approx((fy, fz, mx, my_ramp, mz_ramp))
    moments = mean(my, my_ramp, 90 / 800) + mean(mz, mz_ramp, 90 / 800)
    assert check(x, "guide_life").capacity == approx(life(1.15, (fy + fz) / 13_000, mx / 106, moments / 626))
