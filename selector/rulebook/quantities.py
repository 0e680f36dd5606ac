"""The quantities that rules compare, by name."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import attrgetter

from selector.application.duty import DEFAULT_INERTIA_RATIO, Duty
from selector.application.keys import Application
from selector.application.system import DEFAULT_DEFLECTION_MM
from selector.catalog.columns import columns
from selector.loads import limits
from selector.loads.axis_loads import Place
from selector.loads.bending import beam_deflection_mm
from selector.loads.limits import Figure
from selector.loads.load_case import LoadCase
from selector.loads.parts import DRIVE_SLOTS, RECORD_IN_SLOT
from selector.mechanics.beams import allowed_deflection_mm
from selector.mechanics.loads import Loads, load_factor
from selector.wording import Message, wordings

RISES, FALLS = 1, -1


Value = float | str | bool | tuple[float | str | None, ...] | None
"""None is a figure that nobody has published."""


@dataclass(frozen=True, eq=False)
class Quantity:
    name: str
    unit: str | None
    """None for what is no number."""
    value: Callable[[LoadCase], Value | Figure]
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
    falls_with_speed: bool = False
    """Whether its graph is read at the shaft's speed."""
    default_label: str = ""
    is_constant: bool = False

    @property
    def label(self) -> str:
        return (
            self.default_label
            if self.is_constant or (key := f"quantity.{self.name}") not in wordings()
            else Message(key)
        )


def _bolt_circle(slot: str) -> Quantity:
    def diameter(case: LoadCase) -> float:
        part = getattr(case.parts, slot)
        return float(part.bolt_circle_mm or part.hole_spacing_mm * math.sqrt(2))

    return Quantity(f"{slot}_bolt_circle", "mm", diameter, (slot,), needs_duty=False)


def _nuts_wanted(case: LoadCase) -> str:
    nuts = case.duty.application.slot_nuts
    return nuts.thread if nuts and nuts.thread else "profile"


_GUIDE = tuple(f"axis.{rating}" for rating in ("fy_n", "fz_n", "mx_nm", "my_nm", "mz_nm"))
_YES_NO = ("true", "false")
_KIT = ("axis", "kit")
_MOTOR = ("axis", *DRIVE_SLOTS)
_ORIENTATIONS = ("horizontal", "side", "inverted", "vertical", "inclined")

# fmt: off
_COMPUTED = (
    Quantity("travel", "mm", lambda c: c.duty.cycle.travel_mm, ()),
    Quantity("usable_stroke", "mm", lambda c: min(c.axis.stroke_mm, c.variant.max_stroke_mm),
             fields=("axis.max_stroke_mm",), needs_duty=False),
    Quantity("orientation", None, lambda c: c.duty.orientation, (), choices=_ORIENTATIONS),
    Quantity("operating_temperature", None,
             lambda c: (c.variant.min_temperature_c, c.variant.max_temperature_c),
             fields=("axis.min_temperature_c", "axis.max_temperature_c"), needs_duty=False),
    Quantity("target_life", "km", lambda c: c.duty.target_km, ()),
    Quantity("speed", "m/s", lambda c: c.duty.cycle.speed_m_s, ()),
    Quantity("acceleration", "m/s²", lambda c: c.duty.cycle.acceleration_m_s2, ()),
    Quantity("overall_length", "mm", lambda c: c.axis.length_mm, needs_duty=False),
    Quantity("axis_mass", "kg", lambda c: c.axis.mass_kg, needs_duty=False),

    Quantity("guide_life", "km", limits.guide_life_km, with_load=FALLS, fields=_GUIDE),
    Quantity("guide_peak", "", lambda c: max(c.loads.factors), with_load=RISES, fields=_GUIDE),
    Quantity("screw_life", "km", limits.screw_life_km, with_load=FALLS,
             fields=("axis.dynamic_load_n",)),
    Quantity("thrust", "N", lambda c: c.loads.peak_thrust_n, with_load=RISES),
    Quantity("shaft_torque", "Nm", limits.shaft_torque_nm, with_load=RISES),
    Quantity("rpm", "rpm", lambda c: c.loads.rpm),
    Quantity("critical_speed", "rpm", limits.critical_speed_rpm),
    Quantity("buckling_load", "N", limits.buckling_load_n),
    Quantity("belt_force", "N", limits.belt_force_n, falls_with_speed=True),
    Quantity("deflection", "mm", lambda c: beam_deflection_mm(c, "span"), with_load=RISES,
             exists=lambda duty, _: duty.span_mm),
    Quantity("allowed_deflection", "mm", lambda c: allowed_deflection_mm(stroke_mm=c.axis.stroke_mm)),
    Quantity("peak_torque", "Nm", lambda c: c.drive.peak_torque_nm, _KIT, RISES),
    Quantity("rms_torque", "Nm", lambda c: c.drive.rms_torque_nm, _KIT, RISES),
    Quantity("kit_peak_rating", "Nm", lambda c: limits.kit_rating_nm(c, c.kit.peak_torque_nm),
             _KIT, fields=("kit.peak_torque_nm",), falls_with_speed=True),
    Quantity("kit_rms_rating", "Nm", lambda c: limits.kit_rating_nm(c, c.kit.rated_torque_nm),
             _KIT, fields=("kit.rated_torque_nm",), falls_with_speed=True),

    Quantity("ring_holes", None,
             lambda c: tuple(filter(None, (c.variant.carriage_ring_mm, c.variant.end_ring_mm))), needs_duty=False),
    Quantity("carriage_ring_wanted", "mm", lambda c: c.variant.carriage_ring_mm,
             exists=lambda duty, _: duty.application.centring_rings),
    Quantity("mounting_names", None, attrgetter("parts.mounting.names"), ("mounting",), needs_duty=False),
    Quantity("series_with_mountings", None, lambda c: "5E", (),
             exists=lambda duty, _: duty.application.mounting),
    Quantity("has_span", None, lambda c: c.duty.span_mm is not None, ()),
    Quantity("plate_takes", None, attrgetter("parts.plate.takes"),
             ("plate",), needs_duty=False),
    Quantity("nut_names", None, attrgetter("parts.nut.thread", "parts.nut.slot"),
             ("nut",), needs_duty=False),
    Quantity("nuts_wanted", None, _nuts_wanted, (),
             exists=lambda duty, _: duty.application.slot_nuts),

    Quantity("y_profile_must_stand", None,
             lambda c: c.situation.place.y_profile_must_stand, ()),
    Quantity("guide_standstill", "",
             lambda c: load_factor(loads=c.loads.at_rest or Loads(), ratings=c.variant.ratings),
             with_load=RISES, fields=_GUIDE,
             exists=lambda _, place: place.stands_while_others_move),
    Quantity("bridge_deflection", "mm", lambda c: beam_deflection_mm(c, "bridge"),
             with_load=RISES, exists=lambda _, place: place.beam == "bridge"),
    Quantity("cantilever_deflection", "mm",
             lambda c: beam_deflection_mm(c, c.situation.place.beam or ""), with_load=RISES,
             exists=lambda _, place: place.beam in ("cantilever", "moving_profile")),
    Quantity("max_deflection", "mm",
             lambda c: c.duty.application.max_deflection or DEFAULT_DEFLECTION_MM, ()),

    *(_bolt_circle(slot) for slot in DRIVE_SLOTS),
    Quantity("brake_needed", None, lambda c: True, (), exists=lambda duty, _: duty.gravity_m_s2[0]),
    Quantity("motor_peak_torque", "Nm", lambda c: c.motor_drive.peak_torque_nm, _MOTOR, RISES),
    Quantity("motor_rms_torque", "Nm", lambda c: c.motor_drive.rms_torque_nm, _MOTOR, RISES),
    Quantity("motor_peak_rating", "Nm",
             lambda c: limits.motor_rating_nm(c, c.motor.peak_torque_nm), _MOTOR),
    Quantity("motor_rms_rating", "Nm",
             lambda c: limits.motor_rating_nm(c, c.motor.rated_torque_nm), _MOTOR),
    Quantity("motor_rpm", "rpm", lambda c: c.motor_drive.speed_rpm, _MOTOR),
    Quantity("motor_top_speed", "rpm", limits.motor_top_speed_rpm, ("motor",)),
    Quantity("inertia_ratio", "",
             lambda c: c.motor_drive.inertia_kgmm2 / c.motor.inertia_kgmm2, _MOTOR, RISES),
    Quantity("max_inertia_ratio", "",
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
                yield Quantity(
                    name,
                    unit,
                    attrgetter(path),
                    (slot,),
                    fields=(name,),
                    needs_duty=False,
                    choices=choices,
                    default_label=label,
                )
    yield Quantity("axis.stroke_mm", "mm", attrgetter("axis.stroke_mm"), needs_duty=False)
    yield Quantity("axis.shock_absorber", None, attrgetter("axis.shock_absorber"), needs_duty=False, choices=_YES_NO)


def _application_key(name: str) -> Quantity:
    key, stated = Application.declared()[name], attrgetter(f"application.{name}")
    unit = key.unit if Application.model_fields[name].annotation == float | None else None
    return Quantity(
        f"application.{name}",
        unit,
        attrgetter(f"duty.application.{name}"),
        (),
        exists=lambda duty, _: stated(duty) is not None,
        choices=key.choices,
        default_label=Message("quantity.asked_for", key=key.label.lower()),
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
