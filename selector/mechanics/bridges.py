"""How a bridge along y shares a load between the carriages under its ends, which travel along x."""

from selector.mechanics.loads import Wrench


def on_ends(*, load: Wrench, share: float, span_m: float, fixity: float, both_driven: bool) -> tuple[Wrench, Wrench]:
    """On the near carriage and the far one.

    The load acts at `share` of the span, and its moments are about that point of the line between the two guides.
    Fixity is how far the ends are clamped in roll, from 0 to 1.
    """
    fx, fy, fz, roll, pitch, yaw = load
    near, far = 1 - share, share
    # A load beyond an end would only relieve the roll, and is not counted.
    clamping = fixity * fz * span_m * (near * far + abs(near * far)) / 2
    # With one drive, the bridge drags its far end along, and is bent as if clamped at both.
    drive_yaw = 0 * fx if both_driven else -fx * span_m * share
    far_yaw, far_fx = drive_yaw * share / 2, fx * far if both_driven else 0 * fx
    return (
        Wrench(fx - far_fx, fy, fz * near - roll / span_m, clamping * near, pitch * near, yaw + drive_yaw - far_yaw),
        Wrench(far_fx, fy, fz * far + roll / span_m, -clamping * far, pitch * far, yaw + far_yaw),
    )
