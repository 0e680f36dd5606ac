"""The quantities of an axis's place in a system, and of a profile that is not supported all along."""

from selector.application.duty import DEFAULT_DEFLECTION_MM
from selector.loads import limits
from selector.loads.bending import beam_deflection_mm, frequency_hz, is_cantilever, swinging_beam
from selector.rulebook.quantities.axis import GUIDE_RATINGS
from selector.rulebook.quantities.quantity import YES_OR_NO, Quantity, Trend, duty_quantity, load_quantity
from selector.rulebook.worked import axis as axis_steps

# fmt: off
CANTILEVER_DEFLECTION = load_quantity(
    "cantilever_deflection", "mm", lambda case: beam_deflection_mm(case, case.beam or "cantilever"),
    only_for={"is_cantilever": (True,)}, worked_steps=axis_steps.cantilever_deflection,
    exists=lambda duty, placement: placement.role or duty.application.max_deflection)
FREQUENCY = Quantity(
    "frequency", "Hz", frequency_hz, with_load=Trend.FALLS, takes_safety_factor=False, only_for={"can_swing": (True,)},
    worked_steps=axis_steps.frequency)

QUANTITIES = (
    duty_quantity("y_profile_must_stand", None, lambda case: case.placement.y_profile_must_stand),
    duty_quantity("carries_z", None, lambda case: case.placement.carries_z, choices=YES_OR_NO),
    duty_quantity(
        "path_time", "s", lambda case: case.placement.path_time_s, is_commanded=True,
        exists=lambda _, placement: placement.path_time_s),
    duty_quantity(
        "allowed_time", "s", lambda case: case.placement.allowed_time_s,
        exists=lambda _, placement: placement.allowed_time_s),
    load_quantity(
        "guide_standstill", "", limits.guide_standstill_factor, fields=GUIDE_RATINGS,
        exists=lambda _, placement: placement.stands_while_others_move, worked_steps=axis_steps.guide_standstill),
    load_quantity(
        "bridge_deflection", "mm", lambda case: beam_deflection_mm(case, "bridge"),
        exists=lambda _, placement: placement.beam == "bridge",
        worked_steps=lambda case: axis_steps.deflection(case, "bridge")),
    Quantity("is_cantilever", None, is_cantilever, choices=YES_OR_NO),
    CANTILEVER_DEFLECTION,
    Quantity("can_swing", None, lambda case: swinging_beam(case) is not None, choices=YES_OR_NO),
    FREQUENCY,
    duty_quantity(
        "max_span_deflection", "mm", lambda case: case.duty.application.max_deflection,
        exists=lambda duty, placement: duty.application.max_deflection and not placement.role),
    duty_quantity("max_deflection", "mm", lambda case: case.duty.application.max_deflection or DEFAULT_DEFLECTION_MM),
)
# fmt: on
