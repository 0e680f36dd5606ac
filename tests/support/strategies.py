from hypothesis import strategies as st


def _sizes(low, high):
    return st.integers(int(low * 100), int(high * 100)).map(lambda hundredths: hundredths / 100)


_MOTION = {"speed": _sizes(0.05, 0.7), "acceleration": _sizes(0.5, 12), "force": _sizes(0, 300), "dwell": _sizes(0, 8)}
_OFFSETS = dict.fromkeys(("offset_x", "offset_y", "offset_z"), _sizes(-120, 120))

plain_applications = st.fixed_dictionaries(
    {
        "mass": _sizes(0.5, 90),
        "stroke": st.integers(20, 1300),
        "life": st.integers(200, 20_000),
        "orientation": st.sampled_from(["horizontal", "vertical", "side", "inverted"]),
    },
    optional=_MOTION | _OFFSETS | {"deceleration": _sizes(0.5, 12), "support_span": st.integers(200, 1200)},
)

_choices = st.fixed_dictionaries(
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

applications = st.builds(dict.__or__, plain_applications, _choices)


@st.composite
def systems(draw):
    layout = draw(st.sampled_from(["xy", "xz", "xyz", "xyz"]))
    top = {"layout": st.just(layout), "mass": _sizes(0.5, 12), "life": st.integers(300, 9000)}
    keys = draw(st.fixed_dictionaries(top, optional=_OFFSETS | {"simultaneous": st.booleans()}))
    motion = {"speed": _sizes(0.05, 0.4), "acceleration": _sizes(0.5, 4), "force": _sizes(0, 30)}
    for role in layout:
        keys[role] = draw(st.fixed_dictionaries({"stroke": st.integers(100, 600)}, optional=motion))
    if "y" in layout and draw(st.booleans()):
        keys["x"]["support"] = True
    return keys
