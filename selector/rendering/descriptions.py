"""The application as it was understood, in the words that terminal, reports and web page share."""

from typing import TYPE_CHECKING, Any

from selector.application.duty import Duty
from selector.application.entries import Force
from selector.application.keys import Application
from selector.application.reading import Job
from selector.mechanics.motion import Vector
from selector.results.bill import as_order
from selector.results.configurations import Configuration, Solution
from selector.results.selection import Selection
from selector.text import counted, figure, listed, percent
from selector.wording import Message

if TYPE_CHECKING:
    from selector.quoting.validation import Validation

Facts = list[tuple[str, str]]

HOLDING = "Brake must hold"
_ORIENTATIONS = {"side": "on its side"}
_ALSO_TOLD = (
    "support_span",
    "friction",
    "no_load_torque",
    "jerk",
    "ramp_time",
    "settling_time",
    "emergency_deceleration",
)
_TOLD_ABOVE = ("Basics", "Motion", "Load", "Report")


def job_facts(job: Job) -> Facts:
    if isinstance(job, Duty):
        return [("Payload", _payload(job, with_posture=True)), *_bodies_and_forces(job), *_duty_facts(job)]
    last = job.duties[job.layout[-1]]
    layout = (
        job.layout.upper()
        + " gantry" * job.gantry
        + " with two driven X axes" * job.twin
        + ", X on a wall" * job.on_wall
    )
    facts = [
        ("Layout", f"{layout}; the axes accelerate {'at once' if job.simultaneous else 'one at a time'}"),
        ("Payload", _payload(last, with_posture=False)),
        *_bodies_and_forces(last),
    ]
    if job.path:
        asked = f", of the {figure(job.path.allowed_s, 's')} allowed" if job.path.allowed_s else ""
        facts.append(
            ("Path", f"{counted(len(job.keys['path']), 'point')}; cycle time {figure(job.path.time_s, 's')}{asked}")
        )
    settled = {"x": ("bridge_fixity", job.fixity, ""), "z": ("standoff", job.standoff_mm, "mm")}
    for role, duty in job.duties.items():
        texts = [f"life {text}" if label == "Life" else text for label, text in _duty_facts(duty)]
        if role == "z" and job.cylinder:
            texts = [f"{job.cylinder.name} of {figure(job.cylinder.mass_kg, 'kg')}, not checked", texts[0]]
        texts += (
            [text for _, text in _bodies_and_forces(duty)]
            if duty is not last and (duty.application.bodies or forces_of(duty))
            else []
        )
        name, value, unit = settled.get(role, ("", None, ""))
        facts.append((role.upper(), "; ".join(texts + [f"{name} {figure(value, unit)}"] * (value is not None))))
    return facts


def _payload(duty: Duty, *, with_posture: bool) -> str:
    masses = sorted({phase.mass_kg for phase in duty.cycle.phases})
    words = [f"{figure(masses[0])} to {figure(masses[-1], 'kg')}" if len(masses) > 1 else figure(masses[0], "kg")]
    if with_posture:
        inclined = f"inclined by {figure(duty.application.incline)}°" if duty.orientation == "inclined" else None
        words.append(inclined or _ORIENTATIONS.get(duty.orientation, duty.orientation))
    if offsets := [f"{name} {figure(offset)}" for name, offset in zip("xyz", duty.offsets_mm, strict=True) if offset]:
        words.append(f"offset {', '.join(offsets)} mm")
    return ", ".join(words)


def _at(at_mm: Vector) -> str:
    return f"at ({', '.join(map(figure, at_mm))}) mm"


def body_texts(duty: Duty) -> list[str]:
    bodies = enumerate(duty.application.bodies or (), 1)
    return [f"{each.name or f'body {number}'}: {figure(each.mass, 'kg')} {_at(each.at_mm)}" for number, each in bodies]


def forces_of(duty: Duty) -> list[tuple[str, Force]]:
    """The application's and those of its moves, each in words."""
    placed = [(each, "") for each in duty.application.forces or ()]
    for number, move in enumerate(duty.application.moves or (), 1):
        placed += [(each, f" in move {number}") for each in move.forces or ()]
    return [
        (
            f"{each.name or f'force {number}'}: ({', '.join(map(figure, each.components_n))}) N "
            f"{_at(each.at_mm)}{when}",
            each,
        )
        for number, (each, when) in enumerate(placed, 1)
    ]


def process_force_text(duty: Duty) -> str:
    held = ", held at rest" if any(phase.kind == "hold" for phase in duty.cycle.phases) else ""
    return f"process force: {figure(duty.cycle.force_n, 'N')} {_at(duty.force_at_mm)}{held}"


def _bodies_and_forces(duty: Duty) -> Facts:
    forces = [text for text, _ in forces_of(duty)]
    if duty.cycle.force_n:
        forces.insert(0, process_force_text(duty))
    return [(label, "; ".join(texts)) for label, texts in (("Bodies", body_texts(duty)), ("Forces", forces)) if texts]


def _duty_facts(duty: Duty) -> Facts:
    cycle, application = duty.cycle, duty.application
    ramps = [
        figure(max((abs(phase.acceleration_m_s2) for phase in cycle.phases if phase.kind == kind), default=0))
        for kind in ("accelerate", "decelerate")
    ]
    motion = [
        f"{figure(cycle.travel_mm, 'mm')} at {figure(cycle.speed_m_s, 'm/s')}",
        f"ramps {listed(dict.fromkeys(ramps))} m/s²",
    ]
    motion += [counted(len(application.moves or ()), "move")] * bool(application.moves)
    motion += [f"force {figure(cycle.force_n, 'N')}"] * bool(cycle.force_n)
    motion += [f"cycle {figure(cycle.time_s, 's', 3)}"] + [f"duty {percent(duty.duty_ratio)}"] * bool(duty.duty_ratio)
    life = life_text(duty, duty.target_km)
    if application.life and application.life.unit == "years":
        life = f"{application.life} at {figure(application.hours_per_day, 'h')} a day: {life}"
    facts = [("Motion", ", ".join(motion)), ("Life", life)]
    others = [
        f"{name} {_value(value, key.unit)}"
        for name, key in Application.declared().items()
        if (value := getattr(application, name)) is not None and (key.group not in _TOLD_ABOVE or name in _ALSO_TOLD)
    ]
    return facts + [("Also", ", ".join(others))] * bool(others)


def _value(value: Any, unit: str) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if type(value) is tuple:
        return f"{listed((_value(each, '') for each in value), 'to' if unit == '°C' else 'or')} {unit}".strip()
    return figure(value, unit) if isinstance(value, float) else str(value)


def life_text(duty: Duty, km: float | None) -> str:
    if km is None:
        return "unknown, for want of a rating"
    return f"{figure(km, 'km')} = {figure(duty.hours(km), 'h')} = {figure(duty.cycles(km))} cycles"


def open_points_text(solution: Solution) -> str:
    """Short enough for a row of a table."""
    by_kind: dict[str, list[str]] = {}
    for point in solution.open_points:
        by_kind.setdefault(point.kind, []).append(point.rule)
    if solution.unpriced:
        by_kind["no price"] = solution.unpriced
    if solution.made_up:
        by_kind["made up"] = solution.made_up
    return "; ".join(f"{kind}: {', '.join(dict.fromkeys(names))}" for kind, names in by_kind.items())


def accessories_of(configuration: Configuration) -> list[str]:
    """The bill without the axis itself, after the maker of a family that was imported."""
    family, parts = configuration.chosen.axis.variant.family, as_order(configuration.needs[1:])
    return parts if family.bundled else [family.title, *(parts or ["the axis alone"])]


def makers_of(solution: Solution) -> str:
    return listed(dict.fromkeys(each.maker for each in solution.axes.values()))


def motor_demand(configuration: Configuration) -> Facts:
    drive = configuration.motor_drive or configuration.drive
    if drive is None:
        return []
    facts = [
        ("Peak torque", figure(drive.peak_torque_nm, "Nm")),
        ("RMS torque", figure(drive.rms_torque_nm, "Nm")),
        ("Speed", figure(drive.speed_rpm, "rpm")),
        ("Load inertia", figure(drive.inertia_kgmm2, "kg·mm²")),
        ("Peak power", figure(drive.peak_power_w, "W")),
        ("Braking returns", figure(drive.regenerated_energy_j, "J") + " a cycle"),
    ]
    return facts + [(HOLDING, figure(drive.holding_torque_nm, "Nm"))] * bool(drive.holding_torque_nm)


def drive_place(configuration: Configuration) -> str:
    """Where the figures of `motor_demand` apply."""
    chosen = configuration.chosen
    if chosen.motor:
        return f"at the shaft of {chosen.motor.code}, its rotor included"
    if chosen.kit is None:
        return "at the axis's shaft"
    at_kit = f"at the input of {chosen.kit.code}"
    return f"{at_kit}, which is the gearbox's output" if chosen.kit.mount == "gearbox" else at_kit


def tally(validation: "Validation") -> str:
    severities = [finding.severity for finding in validation.findings]
    counts = [counted(severities.count(each), each) for each in ("error", "warning") if each in severities]
    if skipped := sum(line.status == "not checked" for line in validation.lines):
        counts.append(f"{counted(skipped, 'line')} not checked")
    if unloaded := sum(item.job is None and item.status != "fails" for item in validation.items):
        counts.append("load not checked" + f" for {counted(unloaded, 'item')}" * (len(validation.items) > 1))
    counts += ["prices not checked"] * bool(validation.setup.prices and not validation.prices_checked)
    return ", ".join(counts)


def defaults(assumptions: list[Message]) -> str:
    """Those of the form `key: value`, in one run of text."""
    return "; ".join(each for each in assumptions if each.topic.startswith("assumed."))


def caveats(assumptions: list[Message]) -> list[str]:
    """Those that are whole sentences."""
    return [each for each in assumptions if not each.topic.startswith("assumed.")]


def easing_lead(selection: Selection) -> str:
    if not selection.relaxations:
        return "No easing of the demands gives a result; see the rules that reject each axis."
    if len(selection.relaxations[0].demands) > 1:
        return "No single change is enough. These together are, confirmed by running them:"
    return "Any one of these changes gives a result, confirmed by running it:"
