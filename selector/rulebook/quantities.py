"""The quantities that rules compare, by name."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from selector.application.duty import Duty
from selector.application.keys import Application
from selector.application.system import DEFAULT_DEFLECTION_MM
from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.columns import columns
from selector.catalog.model.field_types import ORIENTATIONS
from selector.catalog.model.flanges import bolt_circle_mm
from selector.catalog.model.guide_ratings import DYNAMIC_FIELDS, STATIC_FIELDS
from selector.i18n.messages import Message, wordings
from selector.loads import limits
from selector.loads import motor_limits as motors
from selector.loads.bending import beam_deflection_mm, frequency_hz, swinging_beam
from selector.loads.drive_train import no_load_torque, shaft
from selector.loads.limits import Figure
from selector.loads.load_case import LoadCase, Place
from selector.loads.parts import DRIVE_SLOTS, RECORD_IN_SLOT
from selector.mechanics.numbers import objects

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
    through: tuple[str, ...] = ()
    """Those that it depends on where the axis has them."""
    unless: str = ""
    """Rules about it rest once this slot is filled."""
    only_with: Mapping[str, tuple[Value, ...]] = field(default_factory=dict)
    """What an axis must be to have it. A rule that names it applies to those axes alone."""
    with_load: int = 0
    """Whether it rises or falls when the axis carries more."""
    fields: tuple[str, ...] = ()
    """The catalogue's figures that it rests on, as slot.field."""
    exists: Callable[[Duty, Place], object] | None = None
    """Rules about it rest while this is false."""
    needs_duty: bool = True
    choices: tuple[str, ...] = ()
    known: Callable[[Catalogue], Iterable[str | None]] | None = None
    """Its choices, where the catalogue decides them."""
    falls_with_speed: bool = False
    """Whether its graph is read at the shaft's speed."""
    is_commanded: bool = False
    """Whether the controller sets it, so that it needs no margin for what is not known."""
    is_load: bool = True
    """False for a figure that changes with the load and does not stand for it. No safety factor applies to that."""
    default_label: str = ""
    constants: tuple[Value, ...] = ()
    """For a limit that a rule states outright."""
    is_of_record: bool = False
    """Whether it is read off an axis's record, and so is the same at every stroke."""

    def of(self, case: LoadCase) -> Any:
        """One that needs a duty works on a whole column of parts itself. Any other is asked about each part."""
        if case.builds is None or self.needs_duty or not self.slots or not case.varies(slot := self.slots[0]):
            return self.value(case)

        def of_part(part: object) -> object:
            return self.value(LoadCase(case.parts.filled(slot, part), case.situation))

        return case.builds.kept((self, case.variant.family), lambda: case.of_each(slot, of_part, objects))

    @property
    def is_fixed(self) -> bool:
        """Whether it is the same for every application and stroke."""
        return not self.needs_duty and (self.is_of_record or "axis" not in self.slots)

    @property
    def label(self) -> str:
        return (
            self.default_label if self.constants or (key := f"quantity.{self.name}") not in wordings() else Message(key)
        )


def _bolt_circle(slot: str) -> Quantity:
    return _of_parts(f"{slot}_bolt_circle", "mm", lambda case: bolt_circle_mm(getattr(case.parts, slot)), slot)


def _nuts_wanted(case: LoadCase) -> str:
    nuts = case.duty.application.slot_nuts
    return nuts.thread if nuts and nuts.thread else "profile"


_GUIDE = tuple(f"axis.{rating}" for rating in (*DYNAMIC_FIELDS, *STATIC_FIELDS))
_YES_NO = ("true", "false")


def _series_names(case: LoadCase) -> Value:
    variant, asked = case.variant, case.duty.application.series or ()
    return (variant.series, variant.drive) if variant.drive in asked else variant.series


def _size_names(case: LoadCase) -> Value:
    variant = case.variant
    return (variant.size, variant.size_name) if variant.size_letters else variant.size


def _series_with(slot: str) -> Callable[[LoadCase], Value]:
    return lambda case: tuple(name for name, each in case.situation.catalogue.families.items() if slot in each.slots)


def _temperatures(case: LoadCase) -> Value:
    variant = case.variant
    return None if variant.min_temperature_c is None else (variant.min_temperature_c, variant.max_temperature_c)


def _has_shaft_limit(case: LoadCase) -> bool:
    """Where a belt's maker rates no shaft, the kit is the limit."""
    variant = case.variant
    return variant.drive == "screw" or (
        variant.drive == "belt" and bool(variant.shaft_torque_nm or not variant.family.has_kits)
    )


def _has_no_reduction(duty: Duty, _: Place) -> bool:
    return not duty.application.reduction


def _is_level_under_forces(duty: Duty, place: Place) -> bool:
    return not duty.gravity_m_s2[0] and bool(duty.forces_along_travel_n or place.carried_forces_n)


def _of_parts(
    name: str, unit: str | None, value: Callable[[LoadCase], Value | Figure], slot: str = "axis", **more: Any
) -> Quantity:
    return Quantity(name, unit, value, (slot,), needs_duty=False, **more)


def _of_duty(name: str, unit: str | None, value: Callable[[LoadCase], Value | Figure], **more: Any) -> Quantity:
    return Quantity(name, unit, value, (), **more)


def _load(name: str, unit: str, value: Callable[[LoadCase], Value | Figure], **more: Any) -> Quantity:
    return Quantity(name, unit, value, with_load=RISES, **more)


_SCREW, _BELT, _DRIVEN = ({"axis.drive": drives} for drives in (("screw",), ("belt",), ("screw", "belt")))
_AT_KIT: dict[str, Any] = {"through": ("kit",), "only_with": _DRIVEN}
_OF_USUAL_MOTOR: dict[str, Any] = {
    "slots": ("kit",),
    "unless": "motor",
    "only_with": {"has_usual_motor": (True,)},
    "exists": _has_no_reduction,
}
_AT_MOTOR: dict[str, Any] = {"slots": ("motor",), "through": ("kit", "gearbox")}

# fmt: off
_COMPUTED = (
    _of_duty("travel", "mm", lambda c: c.duty.stroke_mm),
    _of_parts("usable_stroke", "mm", lambda c: min(c.axis.stroke_mm, c.variant.stroke_range_mm[1]),
              fields=("axis.max_stroke_mm",)),
    _of_duty("orientation", None, lambda c: c.duty.orientation, choices=ORIENTATIONS),
    _of_parts("allowed_orientations", None, lambda c: tuple((c.variant.orientations or "").split()),
              only_with={"limits_orientation": (True,)}, fields=("axis.orientations",)),
    _of_parts("limits_orientation", None, lambda c: bool(c.variant.orientations), choices=_YES_NO),
    _of_parts("operating_temperature", None, _temperatures,
              fields=("axis.min_temperature_c", "axis.max_temperature_c")),
    _of_duty("target_life", "km", lambda c: c.duty.target_km),
    _of_duty("speed", "m/s", lambda c: c.duty.cycle.speed_m_s, is_commanded=True),
    _of_parts("top_speed", "m/s", limits.speed_limit_m_s, fields=("axis.max_speed_m_s", "axis.max_speed_rpm")),
    _of_duty("acceleration", "m/s²", lambda c: c.duty.cycle.peak_acceleration_m_s2, is_commanded=True),
    _of_duty("upward_acceleration", "m/s²", lambda c: c.duty.cycle.upward_acceleration_m_s2(in_emergency=False),
             is_commanded=True, exists=lambda duty, _: duty.application.counterweight),
    _of_parts("overall_length", "mm", lambda c: c.axis.length_mm),
    Quantity("length_with_kit", "mm", limits.length_with_kit_mm, through=("kit",)),
    _of_parts("axis_mass", "kg", lambda c: c.axis.mass_kg),
    _of_parts("family.maker", None, lambda c: c.variant.family.maker, known=lambda catalogue: catalogue.codes.makers),
    _of_parts("family.moving", None, lambda c: c.variant.family.moving, choices=("carriage", "profile")),
    _of_parts("family.has_kits", None, lambda c: c.variant.family.has_kits, choices=_YES_NO),
    _of_parts("has_shaft_limit", None, _has_shaft_limit, choices=_YES_NO),

    Quantity("guide_life", "km", limits.guide_life_km, with_load=FALLS, fields=_GUIDE),
    _load("guide_peak", "", limits.guide_peak, fields=_GUIDE),
    Quantity("screw_life", "km", limits.screw_life_km, with_load=FALLS, fields=("axis.dynamic_load_n",),
             only_with=_SCREW),
    Quantity("bearing_life", "km", limits.bearing_life_km, with_load=FALLS, fields=("axis.bearing_dynamic_load_n",),
             only_with={"has_bearing_life": (True,)}),
    _of_parts("has_bearing_life", None, lambda c: bool(c.variant.bearing_dynamic_load_n), choices=_YES_NO),
    _of_parts("has_bearing_limit", None, lambda c: bool(c.variant.bearing_static_load_n), choices=_YES_NO),
    _load("thrust", "N", lambda c: c.loads.thrusts.peak_n, only_with=_DRIVEN),
    _load("shaft_torque", "Nm", limits.shaft_torque_nm, only_with={"has_shaft_limit": (True,)}),
    Quantity("rpm", "rpm", lambda c: shaft(c, "axis").speed_rpm, only_with=_DRIVEN),
    Quantity("critical_speed", "rpm", limits.critical_speed_rpm, only_with=_SCREW),
    Quantity("buckling_load", "N", limits.buckling_load_n, only_with=_SCREW),
    Quantity("belt_force", "N", limits.belt_force_n, only_with=_BELT, falls_with_speed=True),
    _load("deflection", "mm", lambda c: beam_deflection_mm(c, "span"), exists=lambda duty, _: duty.span_mm),
    Quantity("allowed_deflection", "mm", limits.allowed_sag_mm, fields=("axis.max_sag_mm",)),
    _load("peak_torque", "Nm", lambda c: shaft(c, "kit").peak_torque_nm, **_AT_KIT),
    _load("rms_torque", "Nm", lambda c: shaft(c, "kit").rms_torque_nm, **_AT_KIT),
    Quantity("kit_peak_rating", "Nm", lambda c: limits.kit_rating_nm(c, "peak_torque_nm"), ("kit",),
             fields=("kit.peak_torque_nm",), falls_with_speed=True),
    Quantity("kit_rms_rating", "Nm", lambda c: limits.kit_rating_nm(c, "rated_torque_nm"), ("kit",),
             fields=("kit.rated_torque_nm",), falls_with_speed=True),

    _of_parts("size_names", None, _size_names),
    Quantity("series_names", None, _series_names),
    _of_duty("series_with_mountings", None, _series_with("mounting"), exists=lambda duty, _: duty.application.mounting),
    _of_duty("series_with_kits", None, _series_with("kit"),
             exists=lambda duty, _: duty.application.motor_mount or duty.application.motor_flange),
    _of_parts("ring_holes", None, lambda c: tuple(filter(None, (c.variant.carriage_ring_mm, c.variant.end_ring_mm)))),
    Quantity("carriage_ring_wanted", "mm", lambda c: c.variant.carriage_ring_mm,
             exists=lambda duty, _: duty.application.centring_rings),
    _of_parts("mounting_names", None, attrgetter("parts.mounting.names"), "mounting"),
    _of_parts("flange_names", None, attrgetter("parts.kit.flange_names"), "kit"),
    _of_duty("has_span", None, lambda c: c.duty.span_mm is not None),
    _of_parts("plate_takes", None, attrgetter("parts.plate.carried_name"), "plate"),
    _of_parts("nut_names", None, attrgetter("parts.nut.thread", "parts.nut.slot"), "nut"),
    _of_duty("nuts_wanted", None, _nuts_wanted, exists=lambda duty, _: duty.application.slot_nuts),

    _of_duty("y_profile_must_stand", None, lambda c: c.situation.place.y_profile_must_stand),
    _of_duty("carries_z", None, lambda c: c.situation.place.carries_z, choices=_YES_NO),
    _of_duty("path_time", "s", lambda c: c.situation.place.path_time_s, is_commanded=True,
             exists=lambda _, place: place.path_time_s),
    _of_duty("allowed_time", "s", lambda c: c.situation.place.allowed_time_s,
             exists=lambda _, place: place.allowed_time_s),
    _load("guide_standstill", "", limits.guide_standstill, fields=_GUIDE,
          exists=lambda _, place: place.stands_while_others_move),
    _load("bridge_deflection", "mm", lambda c: beam_deflection_mm(c, "bridge"),
          exists=lambda _, place: place.beam == "bridge"),
    Quantity("is_cantilever", None, lambda c: c.beam in ("cantilever", "moving_profile"), choices=_YES_NO),
    _load("cantilever_deflection", "mm", lambda c: beam_deflection_mm(c, c.beam or ""),
          only_with={"is_cantilever": (True,)},
          exists=lambda duty, place: place.role or duty.application.max_deflection),
    Quantity("can_swing", None, lambda c: swinging_beam(c) is not None, choices=_YES_NO),
    Quantity("frequency", "Hz", frequency_hz, with_load=FALLS, is_load=False, only_with={"can_swing": (True,)}),
    _of_duty("max_span_deflection", "mm", lambda c: c.duty.application.max_deflection,
             exists=lambda duty, place: duty.application.max_deflection and not place.role),
    _of_duty("max_deflection", "mm", lambda c: c.duty.application.max_deflection or DEFAULT_DEFLECTION_MM),

    *(_bolt_circle(slot) for slot in DRIVE_SLOTS),
    Quantity("coupling_bore", "mm", lambda _: None),
    Quantity("reduction_bore", "mm", lambda _: None, exists=lambda duty, _: duty.application.reduction),
    _of_duty("has_no_reduction", None, lambda _: True, needs_duty=False, choices=_YES_NO, exists=_has_no_reduction),
    _of_duty("brake_needed", None, lambda _: True, exists=lambda duty, _: duty.gravity_m_s2[0]),
    _load("holding_torque", "Nm", lambda c: shaft(c, "kit").holding_torque_nm, only_with=_DRIVEN),
    Quantity("no_load_torque", "Nm", lambda c: no_load_torque(c.variant, c.duty).torque_nm),
    _of_duty("is_level_under_forces", None, lambda _: True, choices=_YES_NO, exists=_is_level_under_forces),
    _load("motor_peak_torque", "Nm", lambda c: shaft(c, "motor").peak_torque_nm, **_AT_MOTOR),
    _load("motor_rms_torque", "Nm", lambda c: shaft(c, "motor").rms_torque_nm, **_AT_MOTOR),
    Quantity("motor_peak_rating", "Nm", motors.motor_peak_rating_nm, **_AT_MOTOR),
    Quantity("motor_rms_rating", "Nm", motors.motor_rms_rating_nm, **_AT_MOTOR),
    _load("motor_overload_torque", "Nm", motors.overload_torque_nm, **_AT_MOTOR),
    Quantity("motor_overload_rating", "Nm", motors.overload_rating_nm, **_AT_MOTOR),
    Quantity("motor_rpm", "rpm", lambda c: shaft(c, "motor").speed_rpm, is_commanded=True, **_AT_MOTOR),
    Quantity("motor_top_speed", "rpm", motors.motor_top_speed_rpm, ("motor",)),
    Quantity("reduction_rpm", "rpm", lambda c: shaft(c, "motor").speed_rpm, through=("gearbox",), unless="motor",
             only_with=_DRIVEN, is_commanded=True, exists=lambda duty, _: duty.application.reduction),
    _of_duty("usual_top_speed", "rpm", lambda _: Figure(math.inf, cautious=motors.USUAL_TOP_RPM)),
    Quantity("gearbox_rpm", "rpm", lambda c: shaft(c, "gearbox").speed_rpm, ("gearbox",), is_commanded=True),
    Quantity("gearbox_mean_rpm", "rpm", lambda c: shaft(c, "gearbox").mean_speed_rpm, ("gearbox",), is_commanded=True),
    _of_parts("has_gearbox_rated_speed", None, lambda c: not math.isnan(c.figure("gearbox", "rated_speed_rpm")),
              "gearbox", choices=_YES_NO),
    _load("inertia_ratio", "", lambda c: shaft(c, "motor").load_inertia_kgmm2 / c.figure("motor", "inertia_kgmm2"),
          **_AT_MOTOR),
    Quantity("max_inertia_ratio", "", motors.allowed_inertia_ratio, (), through=("motor",)),
    _load("motor_holding_torque", "Nm", lambda c: shaft(c, "motor").holding_torque_nm, **_AT_MOTOR),
    _of_parts("has_brake_rating", None, lambda c: not math.isnan(c.figure("motor", "brake_torque_nm")), "motor",
              choices=_YES_NO),
    _load("peak_power", "W", lambda c: shaft(c, "kit").peak_power_w, **_AT_KIT),
    _of_parts("has_usual_motor", None, motors.has_usual_torque, "kit", choices=_YES_NO),
    _load("motor_class_torque", "Nm", lambda c: motors.asked_of_usual_motor(c).needed_nm, **_OF_USUAL_MOTOR),
    Quantity("motor_class_rating", "Nm",
             lambda c: Figure(math.inf, cautious=motors.asked_of_usual_motor(c).available_nm),
             with_load=FALLS, **_OF_USUAL_MOTOR),
)
# fmt: on


def _series_served(slot: str) -> Callable[[LoadCase], Value]:
    def series(case: LoadCase) -> Value:
        stated: str | None = getattr(case.parts, slot).series
        return stated or (None if case.variant.family.bundled else Message("word.bundled_series"))

    return series


_KNOWN: dict[str, Callable[[Catalogue], Iterable[str | None]]] = {
    "series": lambda catalogue: catalogue.families,
    "carried_series": lambda catalogue: (plate.carried_series for plate in catalogue.plates),
    "version": lambda catalogue: (axis.version for axis in catalogue.axes),
}


def _attributes() -> Iterator[Quantity]:
    """Each column of each part, as `kit.mount`. Never the code: rules go by attributes."""
    for slot, record in RECORD_IN_SLOT.items():
        is_axis = slot in ("axis", "support", "carried")
        for column in columns(record).values():
            if column.name not in ("code", "source", "description"):
                name, path = f"{slot}.{column.name}", f"parts.{slot}{'.variant' if is_axis else ''}.{column.name}"
                unit = column.unit if column.type in (int, float) else None
                label = column.label if slot == "axis" else f"{slot} {column.label}"
                choices = _YES_NO if column.type is bool else column.choices
                value = _series_served(slot) if column.name == "series" and not is_axis else attrgetter(path)
                more = {"choices": choices, "known": _KNOWN.get(column.name), "default_label": label}
                yield _of_parts(name, unit, value, slot, fields=(name,), is_of_record=True, **more)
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
        known=_KNOWN.get(name),
        default_label=Message("quantity.asked_for", key=key.label.lower()),
    )


# Keys with a default are left out, since a rule on them would rest whenever the default is used.
_KEYS = (
    *("temperature", "protection", "repeatability", "series", "maker", "size", "lead", "carriage", "shock_absorber"),
    *("motor_mount", "motor_flange", "mounting", "carries", "customer", "max_length", "min_frequency"),
)
QUANTITIES = {each.name: each for each in (*_COMPUTED, *_attributes(), *map(_application_key, _KEYS))}
