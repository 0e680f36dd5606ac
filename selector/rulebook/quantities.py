"""The quantities that rules compare, by name."""

import math
from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any, NamedTuple

from selector.application.duty import DEFAULT_INERTIA_RATIO, Duty
from selector.application.keys import Application
from selector.application.system import DEFAULT_DEFLECTION_MM
from selector.catalog.columns import columns
from selector.loads import limits
from selector.loads.axis_loads import Place
from selector.loads.parts import DRIVE_SLOTS, RECORD_IN_SLOT
from selector.mechanics.beams import DEFLECTION_PER_STROKE
from selector.mechanics.loads import load_factor

RISES, FALLS = 1, -1


class Quantity(NamedTuple):
    name: str
    label: str
    unit: str | None
    """None for what is no number."""
    value: Callable[[Any], Any]
    """Takes a LoadCase. Gives None for a figure that nobody has published."""
    slots: tuple[str, ...] = ("axis",)
    """The parts that it depends on."""
    with_load: int = 0
    """Whether it rises or falls when the axis carries more."""
    fields: tuple[str, ...] = ()
    """The catalogue's figures that it rests on, as slot.field."""
    exists: Callable[[Duty, Place], object] | None = None
    """Rules about it rest while this is false."""
    needs_duty: bool = True
    choices: tuple[str, ...] = ()


def _bolt_circle(slot: str) -> Quantity:
    def diameter(case: Any) -> float:
        part = getattr(case.parts, slot)
        return float(part.bolt_circle_mm or part.hole_spacing_mm * math.sqrt(2))

    return Quantity(f"{slot}_bolt_circle", f"{slot} bolt circle", "mm", diameter, (slot,), needs_duty=False)


def _mounting_names(case: Any) -> tuple[str, ...]:
    mounting = case.parts.mounting
    threaded = (mounting.thread, f"{mounting.family}-{mounting.thread}") if mounting.thread else ()
    return (mounting.code, mounting.family, mounting.family.replace("-", ""), *threaded)


_GUIDE = tuple(f"axis.{rating}" for rating in ("fy_n", "fz_n", "mx_nm", "my_nm", "mz_nm"))
_YES_NO = ("true", "false")
_KIT = ("axis", "kit")
_MOTOR = ("axis", *DRIVE_SLOTS)
_ORIENTATIONS = ("horizontal", "side", "inverted", "vertical", "inclined")

# fmt: off
_COMPUTED = (
    Quantity("travel", "travel", "mm", lambda c: c.duty.cycle.travel_mm, ()),
    Quantity("usable_stroke", "available stroke", "mm", lambda c: min(c.axis.stroke_mm, c.variant.max_stroke_mm),
             fields=("axis.max_stroke_mm",), needs_duty=False),
    Quantity("orientation", "orientation", None, lambda c: c.duty.orientation, (), choices=_ORIENTATIONS),
    Quantity("operating_temperature", "operating range", None,
             lambda c: (c.variant.min_temperature_c, c.variant.max_temperature_c),
             fields=("axis.min_temperature_c", "axis.max_temperature_c"), needs_duty=False),
    Quantity("target_life", "target life", "km", lambda c: c.duty.target_km, ()),
    Quantity("speed", "peak speed", "m/s", lambda c: c.duty.cycle.speed_m_s, ()),
    Quantity("acceleration", "acceleration", "m/s²", lambda c: c.duty.cycle.acceleration_m_s2, ()),
    Quantity("overall_length", "overall length", "mm", lambda c: c.axis.length_mm, needs_duty=False),
    Quantity("axis_mass", "mass of the axis", "kg", lambda c: c.axis.mass_kg, needs_duty=False),

    Quantity("guide_life", "guide life", "km", limits.guide_life_km, with_load=FALLS, fields=_GUIDE),
    Quantity("guide_peak", "peak load factor", "", lambda c: max(c.loads.factors), with_load=RISES, fields=_GUIDE),
    Quantity("screw_life", "screw life", "km", limits.screw_life_km, with_load=FALLS,
             fields=("axis.dynamic_load_n",)),
    Quantity("thrust", "peak thrust", "N", lambda c: c.loads.peak_thrust_n, with_load=RISES),
    Quantity("shaft_torque", "shaft torque", "Nm", limits.shaft_torque_nm, with_load=RISES),
    Quantity("rpm", "shaft speed", "rpm", lambda c: c.loads.rpm),
    Quantity("critical_speed", "critical speed", "rpm", limits.critical_speed_rpm),
    Quantity("buckling_load", "buckling load", "N", limits.buckling_load_n),
    Quantity("belt_force", "belt limit", "N", limits.belt_force_n),
    Quantity("deflection", "deflection", "mm", lambda c: limits.beam_deflection_mm(c, "span"), with_load=RISES,
             exists=lambda duty, _: duty.span_mm),
    Quantity("allowed_deflection", "allowed deflection", "mm", lambda c: DEFLECTION_PER_STROKE * c.axis.stroke_mm),
    Quantity("peak_torque", "peak torque", "Nm", lambda c: c.drive.peak_torque_nm, _KIT, RISES),
    Quantity("rms_torque", "RMS torque", "Nm", lambda c: c.drive.rms_torque_nm, _KIT, RISES),
    Quantity("kit_peak_rating", "peak rating", "Nm", lambda c: limits.kit_rating_nm(c, c.parts.kit.peak_torque_nm),
             _KIT, fields=("kit.peak_torque_nm",)),
    Quantity("kit_rms_rating", "rated torque", "Nm", lambda c: limits.kit_rating_nm(c, c.parts.kit.rated_torque_nm),
             _KIT, fields=("kit.rated_torque_nm",)),

    Quantity("ring_holes", "holes", None,
             lambda c: tuple(filter(None, (c.variant.carriage_ring_mm, c.variant.end_ring_mm))), needs_duty=False),
    Quantity("carriage_ring_wanted", "carriage's hole", "mm", lambda c: c.variant.carriage_ring_mm,
             exists=lambda duty, _: duty.application.centring_rings),
    Quantity("mounting_names", "mounting", None, _mounting_names, ("mounting",), needs_duty=False),
    Quantity("series_with_mountings", "series with mountings", None, lambda c: "5E", (),
             exists=lambda duty, _: duty.application.mounting),
    Quantity("has_span", "support span given", None, lambda c: c.duty.span_mm is not None, ()),
    Quantity("plate_takes", "plate for", None, lambda c: f"{c.parts.plate.carried_series}{c.parts.plate.carried_size}",
             ("plate",), needs_duty=False),
    Quantity("nut_names", "nut", None, lambda c: (c.parts.nut.thread, c.parts.nut.slot), ("nut",), needs_duty=False),
    Quantity("nuts_wanted", "nuts asked for", None, lambda c: c.duty.application.slot_nuts.thread or "profile", (),
             exists=lambda duty, _: duty.application.slot_nuts),

    Quantity("y_profile_must_stand", "Y's profile must stand still", None,
             lambda c: c.situation.place.y_profile_must_stand, ()),
    Quantity("guide_standstill", "load factor at rest", "",
             lambda c: load_factor(loads=c.loads.at_rest, ratings=c.variant.ratings), with_load=RISES, fields=_GUIDE,
             exists=lambda _, place: place.stands_while_others_move),
    Quantity("bridge_deflection", "deflection", "mm", lambda c: limits.beam_deflection_mm(c, "bridge"),
             with_load=RISES, exists=lambda _, place: place.beam == "bridge"),
    Quantity("cantilever_deflection", "deflection", "mm",
             lambda c: limits.beam_deflection_mm(c, c.situation.place.beam), with_load=RISES,
             exists=lambda _, place: place.beam in ("cantilever", "moving_profile")),
    Quantity("max_deflection", "allowed deflection", "mm",
             lambda c: c.duty.application.max_deflection or DEFAULT_DEFLECTION_MM, ()),

    *(_bolt_circle(slot) for slot in DRIVE_SLOTS),
    Quantity("brake_needed", "brake needed", None, lambda c: True, (), exists=lambda duty, _: duty.gravity_m_s2[0]),
    Quantity("motor_peak_torque", "motor's peak torque", "Nm", lambda c: c.motor_drive.peak_torque_nm, _MOTOR, RISES),
    Quantity("motor_rms_torque", "motor's RMS torque", "Nm", lambda c: c.motor_drive.rms_torque_nm, _MOTOR, RISES),
    Quantity("motor_peak_rating", "peak rating", "Nm",
             lambda c: limits.motor_rating_nm(c, c.parts.motor.peak_torque_nm), _MOTOR),
    Quantity("motor_rms_rating", "rated torque", "Nm",
             lambda c: limits.motor_rating_nm(c, c.parts.motor.rated_torque_nm), _MOTOR),
    Quantity("motor_rpm", "motor speed", "rpm", lambda c: c.motor_drive.speed_rpm, _MOTOR),
    Quantity("motor_top_speed", "top speed", "rpm", limits.motor_top_speed_rpm, ("motor",)),
    Quantity("inertia_ratio", "inertia ratio", "",
             lambda c: c.motor_drive.inertia_kgmm2 / c.parts.motor.inertia_kgmm2, _MOTOR, RISES),
    Quantity("max_inertia_ratio", "allowed ratio", "",
             lambda c: c.duty.application.max_inertia_ratio or DEFAULT_INERTIA_RATIO, ()),
)
# fmt: on


def _attributes() -> Iterator[Quantity]:
    """Each column of each part, as `kit.mount`. Never the code: rules go by attributes."""
    for slot, record in RECORD_IN_SLOT.items():
        is_axis = slot in ("axis", "support", "carried")
        for column in columns(record).values():
            if column.name not in ("code", "source", "description"):
                name, path = f"{slot}.{column.name}", f"parts.{slot}{'.variant' * is_axis}.{column.name}"
                unit = column.unit if column.type in (int, float) else None
                label = column.label if slot == "axis" else f"{slot} {column.label}"
                choices = _YES_NO if column.type is bool else column.choices
                label = "shaft limit" if name == "axis.shaft_torque_nm" else label
                yield Quantity(name, label, unit, attrgetter(path), (slot,), 0, (name,), None, False, choices)
    yield Quantity("axis.stroke_mm", "ordered stroke", "mm", attrgetter("axis.stroke_mm"), needs_duty=False)
    yield Quantity(
        "axis.shock_absorber",
        "shock absorbers",
        None,
        attrgetter("axis.shock_absorber"),
        needs_duty=False,
        choices=_YES_NO,
    )


def _application_key(name: str) -> Quantity:
    key, stated = Application.declared()[name], attrgetter(f"application.{name}")
    unit = key.unit if Application.model_fields[name].annotation == float | None else None
    return Quantity(
        f"application.{name}",
        f"{key.label.lower()} asked for",
        unit,
        attrgetter(f"duty.application.{name}"),
        (),
        exists=lambda duty, _: stated(duty) is not None,
        choices=key.choices,
    )


# Keys with a default are left out, since a rule on them would rest whenever the default is used.
_KEYS = (
    *("temperature", "protection", "repeatability", "series", "size", "lead", "carriage", "shock_absorber"),
    *("motor_mount", "motor_flange", "mounting", "carries", "customer"),
)
QUANTITIES = {each.name: each for each in (*_COMPUTED, *_attributes(), *map(_application_key, _KEYS))}

DRIVES_WITH = {
    **dict.fromkeys(("screw_life", "shaft_torque", "critical_speed", "buckling_load"), ("screw",)),
    **dict.fromkeys(("thrust", "rpm", "peak_torque", "rms_torque"), ("screw", "belt")),
    "belt_force": ("belt",),
}
"""Quantities that only some axes have. A rule that names one applies to those axes alone."""
