"""Hypothesis strategies that generate the keys of applications, for single axes and for systems."""

from hypothesis import strategies as st


def _decimals(low, high):
    """Return a strategy for numbers with two decimal places, from `low` to `high`."""
    return st.integers(int(low * 100), int(high * 100)).map(lambda hundredths: hundredths / 100)


_MOTION = {
    "speed": _decimals(0.05, 0.7),
    "acceleration": _decimals(0.5, 12),
    "force": _decimals(0, 300),
    "dwell": _decimals(0, 8),
}
_OFFSETS = dict.fromkeys(("offset_x", "offset_y", "offset_z"), _decimals(-120, 120))

plain_applications = st.fixed_dictionaries(
    {
        "mass": _decimals(0.5, 90),
        "stroke": st.integers(20, 1300),
        "life": st.integers(200, 20_000),
        "orientation": st.sampled_from(["horizontal", "vertical", "side", "inverted"]),
    },
    optional=_MOTION | _OFFSETS | {"deceleration": _decimals(0.5, 12), "support_span": st.integers(200, 1200)},
)

_filters_and_accessories = st.fixed_dictionaries(
    {},
    optional={
        "min_margin": st.integers(0, 40),
        "size": st.sampled_from([[65, 80], [50, 80]]),
        "sensors": st.integers(1, 3),
        "slot_nuts": st.sampled_from([4, "M4"]),
        "centring_rings": st.just(2),
        "waive": st.just("critical_speed"),
    },
)

applications = st.builds(dict.__or__, plain_applications, _filters_and_accessories)


@st.composite
def systems(draw):
    """Draw the keys of a system of two or three axes."""
    layout = draw(st.sampled_from(["xy", "xz", "xyz", "xyz"]))
    top = {"layout": st.just(layout), "mass": _decimals(0.5, 12), "life": st.integers(300, 9000)}
    keys = draw(st.fixed_dictionaries(top, optional=_OFFSETS | {"simultaneous": st.booleans()}))
    motion = {"speed": _decimals(0.05, 0.4), "acceleration": _decimals(0.5, 4), "force": _decimals(0, 30)}
    for role in layout:
        keys[role] = draw(st.fixed_dictionaries({"stroke": st.integers(100, 600)}, optional=motion))
    if "y" in layout and draw(st.booleans()):
        keys["x"]["support"] = True
    return keys
