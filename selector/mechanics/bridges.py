"""How a gantry's bridge, which lies along y, shares a load between the two carriages under its ends."""

from selector.mechanics.arrays import Floats, magnitude
from selector.mechanics.loads import Wrench


def bridge_end_loads(
    *, load: Wrench, position: Floats, span_m: float, fixity: Floats, both_driven: bool
) -> tuple[Wrench, Wrench]:
    """Return the loads on the near carriage and on the far one, by the lever rule.

    `position` is where the load acts, as a fraction of the span from the near end. The load's moments are about that
    point of the line between the two guides. `fixity` says how firmly the ends are clamped in roll, from 0 to 1.
    """
    fx, fy, fz, roll, pitch, yaw = load
    near = 1 - position
    far = position
    # A load beyond an end would only relieve the roll, and is not counted.
    clamping = fixity * fz * span_m * (near * far + magnitude(near * far)) / 2
    # With one drive, the bridge drags its far end along, and is bent as if clamped at both.
    drive_yaw = 0 * fx if both_driven else -fx * span_m * position
    far_yaw = drive_yaw * position / 2
    far_fx = fx * far if both_driven else 0 * fx
    return (
        Wrench(fx - far_fx, fy, fz * near - roll / span_m, clamping * near, pitch * near, yaw + drive_yaw - far_yaw),
        Wrench(far_fx, fy, fz * far + roll / span_m, -clamping * far, pitch * far, yaw + far_yaw),
    )
