"""Where the masses of a system are, and what they do to the axes beneath them.

The datasheets' drawings are missing, so each lever arm is a bound taken from overall dimensions.
`lever_arms` says which.
"""

from typing import NamedTuple

from selector.application.duty import Duty
from selector.application.system import SystemDuty
from selector.catalog.axes import Axis
from selector.catalog.records import Plate
from selector.loads.axis_loads import Burden, lever_m
from selector.loads.parts import Parts
from selector.mechanics.loads import Loads
from selector.mechanics.lumps import Frame, Lump, X, Y, Z, along, body, lump_loads, to_machine
from selector.mechanics.motion import GRAVITY_M_S2, Vector
from selector.wording import Message

_DIRECTIONS = {"x": X, "y": Y, "z": Z}
_POSTURES = {"left": "side", "right": "side", "carriage_on_carriage": "inverted"}
_CYLINDER_BODY_MM = 250
_ORIGIN = (0.0, 0.0, 0.0)


class Stack(NamedTuple):
    """All that stands on a plate, measured from the plate's face or, once mounted, from the guide beneath."""

    everything: Lump
    with_y: Lump
    """What Y's acceleration moves."""
    with_z: Lump
    tip_m: Vector
    """Where the payload is, and process forces act."""
    bridge: tuple[float, float] = (0, 0)
    """For a gantry: Y's length in m, and the kg by which an overhang beyond its ends adds to a support's load."""

    def moved(self, by_m: Vector) -> "Stack":
        tip = (self.tip_m[0] + by_m[0], self.tip_m[1] + by_m[1], self.tip_m[2] + by_m[2])
        return Stack(self.everything.moved(by_m), self.with_y.moved(by_m), self.with_z.moved(by_m), tip, self.bridge)


def posture_on(plate: Plate) -> str:
    """How the axis on this plate lies, as an orientation."""
    return "vertical" if plate.holds_upright else _POSTURES.get(plate.style, "horizontal")


def frame_of(layout: str, role: str, posture: str) -> Frame:
    if role == "z":  # its guide faces the axis that carries it
        return (Z, Y, X) if "y" in layout else (Z, X, Y)
    if role == "y":
        return (Y, Z, X) if posture == "side" else (Y, X, Z)
    return (X, Y, Z)


def drive_mass_kg(parts: Parts, duty: Duty) -> float:
    """Kit, gearbox and motor."""
    chosen = sum(part.mass_kg or 0 for part in (parts.kit, parts.gearbox, parts.motor) if part)
    return chosen + (0 if parts.motor else duty.application.motor_mass or 0)


def _reach_m(axis: Axis) -> float:
    return axis.reach_mm / 1000


def _profile_centre_m(axis: Axis) -> float:
    """From the middle of the carriage, at the end of the stroke."""
    return _reach_m(axis) - axis.length_mm / 2000


def _payload(system: SystemDuty, at_m: Vector) -> Lump:
    return body(mass_kg=system.duties[system.layout[-1]].heaviest_kg, at_m=at_m)


def _offsets_m(system: SystemDuty, along_m: float, out_m: float) -> Vector:
    x, y, z = (abs(offset) / 1000 for offset in system.duties["z"].offsets_mm)
    return to_machine((along_m + x, y, out_m + z), frame_of(system.layout, "z", "vertical"))


def cylinder_stack(system: SystemDuty) -> Stack:
    assert system.cylinder is not None
    frame = frame_of(system.layout, "z", "vertical")
    reach = (2 * system.duties["z"].cycle.travel_mm + _CYLINDER_BODY_MM) / 1000
    out = 2 * system.cylinder.size / 1000
    tip = _offsets_m(system, reach, out)
    moving = _payload(system, tip).plus(
        body(
            mass_kg=system.cylinder.mass_kg + (system.duties["z"].application.motor_mass or 0),
            at_m=to_machine((reach / 2, 0, out), frame),
        )
    )
    return Stack(moving, moving, moving, tip)


def _z_stack(system: SystemDuty, parts: Parts) -> Stack:
    axis, frame = parts.axis, frame_of(system.layout, "z", "vertical")
    out, side = (axis.variant.height_mm or 0) / 1000, axis.variant.carriage_length_mm / 1000
    tip = _offsets_m(system, _reach_m(axis), out)
    profile = body(mass_kg=axis.moving_mass_kg, at_m=to_machine((_profile_centre_m(axis), 0, out), frame))
    carriage = body(mass_kg=axis.mass_kg - axis.moving_mass_kg, at_m=to_machine((0, 0, out), frame))
    drive = body(mass_kg=drive_mass_kg(parts, system.duties["z"]), at_m=to_machine((0, side, out), frame))
    moving = _payload(system, tip).plus(profile)
    everything = moving.plus(carriage).plus(drive)
    return Stack(everything, everything, moving, tip)


def _on_guide(system: SystemDuty, role: str, posture: str, parts: Parts, above: Stack | None) -> Stack:
    """What rides on an axis, measured from its guide: the payload, or its plate and all that stands on it."""
    frame = frame_of(system.layout, role, posture)
    if above is None:
        tip = to_machine(lever_m(parts.axis, system.duties[role].offsets_mm), frame)
        payload = _payload(system, tip)
        return Stack(payload, payload, Lump(), tip)
    assert parts.plate is not None
    plate_kg = parts.plate.mass_kg or 0
    plates = Lump(plate_kg)
    if parts.support:
        plates = plates.plus(body(mass_kg=plate_kg + parts.support.moving_mass_kg, at_m=along(Y, above.bridge[0])))
    lift = (parts.axis.variant.guide_offset_mm + parts.plate.thickness_mm) / 1000
    # Y lies on its plate, while Z hangs beside the axis that carries it.
    beside = lift if posture_on(parts.plate) == "vertical" else 0
    everything = above.everything.plus(plates)
    mounted = above._replace(everything=everything, with_y=everything if role == "y" else above.with_y)
    return mounted.moved((beside, 0, lift) if role == "y" else (0, beside, lift))


def _moving_profile(system: SystemDuty, parts: Parts) -> Lump:
    """Carriage on carriage: Y's profile and drive travel, measured along Y from its guide."""
    axis = parts.axis
    profile = body(mass_kg=axis.mass_kg - axis.moving_mass_kg, at_m=along(Y, _profile_centre_m(axis)))
    return profile.plus(body(mass_kg=drive_mass_kg(parts, system.duties["y"]), at_m=along(Y, _reach_m(axis))))


def _y_stack(system: SystemDuty, posture: str, parts: Parts, above: Stack | None) -> Stack:
    axis, variant = parts.axis, parts.axis.variant
    riding = _on_guide(system, "y", posture, parts, above).moved(along(Y, _reach_m(axis)))
    if posture == "inverted":
        with_y = riding.everything.plus(_moving_profile(system, parts))
        standing = Lump(axis.moving_mass_kg)
    else:
        with_y = riding.everything.plus(body(mass_kg=axis.moving_mass_kg, at_m=along(Y, _reach_m(axis))))
        profile = body(mass_kg=axis.mass_kg - axis.moving_mass_kg, at_m=along(Y, axis.length_mm / 2000))
        standing = profile.plus(Lump(drive_mass_kg(parts, system.duties["y"])))
    height = max(variant.height_mm or 0, variant.carriage_width_mm or 0) / 1000
    length = axis.length_mm / 1000
    bridge = (length, max(0, with_y.y / length - with_y.mass))
    stack = Stack(with_y.plus(standing), with_y, riding.with_z, riding.tip_m, bridge)
    return stack.moved((height if posture == "side" else 0, 0, height))


def stack_of(system: SystemDuty, role: str, posture: str, parts: Parts, above: Stack | None) -> Stack:
    """This axis with all that it carries, for the axis beneath."""
    return _z_stack(system, parts) if role == "z" else _y_stack(system, posture, parts, above)


def burden_of(system: SystemDuty, role: str, posture: str, parts: Parts, above: Stack | None) -> Burden:
    """What a system adds to the loads that this axis would have alone."""
    axis, frame = parts.axis, frame_of(system.layout, role, posture)
    riding = _on_guide(system, role, posture, parts, above)
    # The last axis has the payload as its own load, as it would alone.
    added, added_tip = (Lump(), _ORIGIN) if above is None else (riding.everything, riding.tip_m)
    own = Lump(axis.moving_mass_kg)
    if role == "z":
        riding = riding.moved(along(Z, _reach_m(axis)))
        own = own.moved(along(Z, _profile_centre_m(axis)))
    elif posture == "inverted":
        # The payload's mass is counted already; the lever arm of the extended profile is not.
        extension = Lump(0, 0, riding.everything.mass * _reach_m(axis), 0)
        added = _moving_profile(system, parts).plus(extension)
        riding = riding.moved(along(Y, _reach_m(axis)))
        own = own.plus(_moving_profile(system, parts))

    def loads(lump: Lump, direction: int, size: float) -> Loads:
        if direction == Z and parts.support:  # a bridge rests on its ends without twisting them
            lump = Lump(lump.mass + riding.bridge[1], lump.x, 0, lump.z)
        return lump_loads(lump=lump, acceleration_m_s2=along(direction, size), frame=frame)

    weight = with_others = loads(added, Z, GRAVITY_M_S2)
    bodies = [(Message("burden.own", role=role), added)]
    for other in system.layout.replace(role, ""):
        cycle, direction = system.duties[other].cycle, _DIRECTIONS[other]
        is_beneath = other < role
        moved = riding.everything.plus(own) if is_beneath else riding.with_y if other == "y" else riding.with_z
        with_others = with_others.plus(loads(moved, direction, cycle.acceleration_m_s2))
        bodies.append((Message("burden.other", role=other), moved))
        if cycle.force_n:
            with_others = with_others.plus(loads(body(mass_kg=1, at_m=riding.tip_m), direction, cycle.force_n))
    direction = _DIRECTIONS[role]
    return Burden(
        mass_kg=added.mass,
        steady=with_others if system.simultaneous else weight,
        per_acceleration=loads(added, direction, 1),
        per_force=loads(body(mass_kg=1, at_m=added_tip), direction, 1),
        at_rest=None if system.simultaneous else with_others,
        bodies=tuple(bodies),
    )


def lever_arms(system: SystemDuty) -> list[Message]:
    applies = {
        "all": True,
        "simultaneous": system.simultaneous,
        "offsets": True,
        "y": "y" in system.layout,
        "bending": True,
        "gantry": system.gantry,
        "z": "z" in system.sized_roles,
        "cylinder": system.cylinder is not None,
    }
    return [Message(f"lever_arms.{name}", body=_CYLINDER_BODY_MM) for name, holds in applies.items() if holds]
