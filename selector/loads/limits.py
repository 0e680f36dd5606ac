"""Limits and deflections that come from a formula of ours or, where a user has entered one, from a graph."""

import math
from typing import NamedTuple

from selector.catalog.snapshot import Curve
from selector.loads.drive_train import torques_nm
from selector.loads.load_case import LoadCase
from selector.mechanics import beams, drive, life

EXTRA_STROKE_MM = 10


class FromCurve(float):
    """A figure read off a user's curve, which makes the basis of its check `user`."""

    source: str

    @classmethod
    def of(cls, value: float, curve: Curve) -> "FromCurve":
        figure = cls(value)
        figure.source = curve.source
        return figure


def _limit(case: LoadCase, curve_name: str, x: float, estimate: float | None, scale: float = 1) -> float | None:
    """The user's curve where it reaches. Beyond, our estimate, but never more than the curve ends with."""
    for curve in case.situation.catalogue.curves_for(case.variant.code, curve_name):
        read = FromCurve.of(life.interpolate(curve.points, x) * scale, curve)
        if x <= curve.points[-1][0] or (estimate is not None and read < estimate):
            return read
    return estimate


def screw_length_mm(case: LoadCase) -> float:
    return case.axis.stroke_mm + EXTRA_STROKE_MM + case.variant.carriage_length_mm / 2


def guide_life_km(case: LoadCase) -> float:
    return life.guide_life_km(load_factor=case.loads.mean_factor, fw=case.duty.guide_factor)


def screw_life_km(case: LoadCase, fw: float | None = None) -> float | None:
    variant = case.variant
    if not variant.dynamic_load_n or not variant.lead_mm:
        return None
    return life.screw_life_km(
        dynamic_load_n=variant.dynamic_load_n,
        mean_thrust_n=case.loads.mean_thrust_n,
        fw=fw or case.duty.screw_factor,
        lead_mm=variant.lead_mm,
    )


def shaft_torque_nm(case: LoadCase) -> float:
    with_inertia = max(map(abs, torques_nm(case.axis, case.duty, case.loads, case.axis.inertia_kgmm2)))
    return max(case.loads.peak_thrust_n * case.variant.radius_m / drive.SCREW_EFFICIENCY, with_inertia)


def critical_speed_rpm(case: LoadCase) -> float | None:
    diameter = case.variant.root_diameter_mm
    estimate = diameter and drive.critical_speed_rpm(root_diameter_mm=diameter, length_mm=screw_length_mm(case))
    rpm_per_speed = drive.rpm(speed_m_s=1, radius_m=case.variant.radius_m or 1)
    return _limit(case, "critical_speed", case.axis.stroke_mm, estimate, rpm_per_speed)


def buckling_load_n(case: LoadCase) -> float | None:
    diameter = case.variant.root_diameter_mm
    estimate = diameter and drive.buckling_load_n(root_diameter_mm=diameter, length_mm=screw_length_mm(case))
    return _limit(case, "buckling", case.axis.stroke_mm, estimate)


def tooth_force_n_cm(case: LoadCase) -> tuple[float, Curve] | None:
    for curve in case.situation.catalogue.curves_for(case.variant.belt or "", "tooth_force"):
        # At its top speed, size 50 turns within rounding of the table's last row.
        if case.loads.rpm <= curve.points[-1][0] * 1.001:
            return life.interpolate(curve.points, case.loads.rpm), curve
    return None


def belt_force_n(case: LoadCase) -> float | None:
    force = None
    if tooth := tooth_force_n_cm(case):
        force = drive.belt_force_n(tooth_force_n_cm=tooth[0], width_mm=case.variant.belt_width_mm or 0)
        force = FromCurve.of(force, tooth[1]) if tooth[1].from_user else force
    return _limit(case, "belt_force", case.duty.cycle.speed_m_s, force)


def kit_rating_nm(case: LoadCase, printed_nm: float | None) -> float | None:
    kit = case.parts.kit
    assert kit is not None
    catalogue = case.situation.catalogue
    for curve in catalogue.curves_for(kit.code, "kit_torque"):
        if case.loads.rpm <= curve.points[-1][0]:
            return FromCurve.of(_least_up_to(curve, case.loads.rpm), curve)
    for curve in catalogue.curves_for(kit.code, "kit_power"):
        if (rpm := max(case.loads.rpm, curve.points[0][0])) <= curve.points[-1][0]:
            return FromCurve.of(life.interpolate(curve.points, rpm) / (rpm * math.tau / 60), curve)
    return printed_nm


def _least_up_to(curve: Curve, rpm: float) -> float:
    """A ramp passes through every lower speed, so a dip on the way counts."""
    return min([life.interpolate(curve.points, rpm), *(torque for speed, torque in curve.points if speed < rpm)])


def motor_rating_nm(case: LoadCase, printed_nm: float) -> float:
    assert case.parts.motor is not None
    curves = case.situation.catalogue.curves_for(case.parts.motor.code, "motor_torque")
    return min([printed_nm, *(_least_up_to(curve, case.motor_drive.speed_rpm) for curve in curves)])


def motor_top_speed_rpm(case: LoadCase) -> float | None:
    motor = case.parts.motor
    assert motor is not None
    ends = [curve.points[-1][0] for curve in case.situation.catalogue.curves_for(motor.code, "motor_torque")]
    return min((speed for speed in (motor.max_speed_rpm, *ends) if speed is not None), default=None)


class Bending(NamedTuple):
    """What bends a profile in one direction, and by how much."""

    force_n: float
    moment_nm: float
    line_load_n_mm: float
    length_mm: float
    inertia_mm4: float
    deflection_mm: float


def bendings(case: LoadCase, beam: str) -> tuple[Bending, Bending]:
    """Along y and along z, for a span between supports or for the beam that the axis is in a system."""
    variant, peaks, gravity = case.variant, case.loads.peaks, case.duty.gravity_m_s2
    shaking = case.situation.place.shaking_m_s2
    length = {"span": min(case.duty.span_mm or 0, case.axis.length_mm), "bridge": case.axis.length_mm}.get(beam)
    formula = beams.cantilever_deflection_mm if length is None else beams.span_deflection_mm
    length = case.axis.reach_mm if length is None else length

    def bending(direction: int, force: float, moment: float, inertia: float) -> Bending:
        line_load = variant.mass_per_stroke_kg_m / 1000 * (abs(gravity[direction]) + shaking[direction])
        if beam == "span" and not case.situation.burden:
            moment = 0
        elif beam == "moving_profile":
            # The guide's moment sums all that hangs on the arm. Taken as constant along it, it bounds the bending.
            force, line_load, inertia = 0, 0, min(variant.iy_mm4, variant.iz_mm4)
        deflection = formula(
            force_n=force, moment_nm=moment, line_load_n_mm=line_load, length_mm=length, inertia_mm4=inertia
        )
        return Bending(force, moment, line_load, length, inertia, deflection)

    return bending(1, peaks.fy, peaks.mz, variant.iz_mm4), bending(2, peaks.fz, peaks.my, variant.iy_mm4)


def beam_deflection_mm(case: LoadCase, beam: str) -> float:
    y, z = bendings(case, beam)
    estimate = math.hypot(y.deflection_mm, z.deflection_mm)
    curves = case.situation.catalogue.curves_for(case.variant.code, "deflection") if beam == "span" else []
    for curve in curves:
        read = FromCurve.of(life.interpolate(curve.points, y.length_mm), curve)
        covers = curve.load_n >= math.hypot(y.force_n, z.force_n) and y.length_mm <= curve.points[-1][0]
        # Beyond the curves, our estimate holds, but never less than they end with.
        if covers or (curve is curves[-1] and read > estimate):
            return read
    return estimate
