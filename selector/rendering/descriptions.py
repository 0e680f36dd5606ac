"""The application as it was understood, in the words that terminal, reports and web page share."""

import math
from collections import Counter
from typing import TYPE_CHECKING, Any

from selector.application.duty import DEFAULT_DAYS_A_YEAR, Duty
from selector.application.entries import Force
from selector.application.keys import Application
from selector.application.reading import Job
from selector.application.system import SystemDuty
from selector.languages import reader, translated
from selector.mechanics.motion import Vector
from selector.results.bill import as_order
from selector.results.configurations import Configuration, Solution
from selector.results.headroom import headroom_of
from selector.results.selection import Selection
from selector.rulebook.checks import longest_life_told_km
from selector.rulebook.evaluation import Setup
from selector.text import bare, figure, in_readers_unit, listed
from selector.wording import Message, joined, key_name, plural, rule_name, say, worded

if TYPE_CHECKING:
    from selector.quoting.validation import Validation

Facts = list[tuple[str, str]]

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
        return [(say("Payload"), _payload(job, with_posture=True)), *_bodies_and_forces(job), *_duty_facts(job)]
    last = job.duties[job.layout[-1]]
    facts = [
        (say("Layout"), _layout(job)),
        (say("Payload"), _payload(last, with_posture=False)),
        *_bodies_and_forces(last),
    ]
    if job.path:
        times = {"time": job.path.time_s, "allowed": job.path.allowed_s}
        timed = (
            say("cycle time {time:s}, of the {allowed:s} allowed", **times)
            if job.path.allowed_s
            else say("cycle time {time:s}", **times)
        )
        facts.append((say("Path"), f"{plural('{count} point', '{count} points', len(job.keys['path']))}; {timed}"))
    settled = {"x": ("bridge_fixity", job.fixity, ""), "z": ("standoff", job.standoff_mm, "mm")}
    for role, duty in job.duties.items():
        (_, motion), (_, life), *others = _duty_facts(duty)
        texts = [motion, say("life {life}", life=life), *(text for _, text in others)]
        if role == "z" and job.cylinder:
            texts = [say("{name} of {mass:kg}, not checked", name=job.cylinder.name, mass=job.cylinder.mass_kg), motion]
        if duty is not last and (duty.application.bodies or forces_of(duty)):
            texts += [text for _, text in _bodies_and_forces(duty)]
        name, value, unit = settled.get(role, ("", None, ""))
        texts += [] if value is None else [f"{key_name(name)} {figure(value, unit)}"]
        facts.append((role.upper(), "; ".join(texts)))
    return facts


def _layout(system: SystemDuty) -> str:
    words = [say("{layout:capitals} gantry", layout=system.layout) if system.gantry else system.layout.upper()]
    words += [say("two driven X axes")] if system.twin else []
    words += [say("X on a wall")] if system.on_wall else []
    timing = say("the axes accelerate at once") if system.simultaneous else say("the axes accelerate one at a time")
    return f"{', '.join(words)}; {timing}"


def orientation_text(duty: Duty) -> str:
    if duty.orientation == "inclined":
        return say("inclined by {angle}°", angle=duty.application.incline)
    return say("on its side") if duty.orientation == "side" else translated(duty.orientation)


def _payload(duty: Duty, *, with_posture: bool) -> str:
    masses = sorted({phase.mass_kg for phase in duty.cycle.phases})
    words = [listed([*[bare(masses[0], "kg")] * (len(masses) > 1), figure(masses[-1], "kg")], "to")]
    if with_posture:
        words.append(orientation_text(duty))
    if offsets := [f"{name} {figure(each, 'mm')}" for name, each in zip("xyz", duty.offsets_mm, strict=True) if each]:
        words.append(say("offset {offsets:commas}", offsets=offsets))
    return ", ".join(words)


def _vector(values: Vector, unit: str) -> str:
    separator = ", " if reader().language == "en" else "; "
    return f"({separator.join(bare(each, unit) for each in values)}) {unit_name(unit)}"


def unit_name(unit: str) -> str:
    return in_readers_unit(0, unit)[1]


def _placed(name: str, size: str, at_mm: Vector) -> str:
    return say("{name}: {size} at {place}", name=name, size=size, place=_vector(at_mm, "mm"))


def body_texts(duty: Duty) -> list[str]:
    return [
        _placed(each.name or say("body {number}", number=number), figure(each.mass, "kg"), each.at_mm)
        for number, each in enumerate(duty.application.bodies or (), 1)
    ]


def forces_of(duty: Duty) -> list[tuple[str, Force]]:
    """The application's and those of its moves, each in words."""
    placed = [(each, 0) for each in duty.application.forces or ()]
    placed += [(each, at) for at, move in enumerate(duty.application.moves or (), 1) for each in move.forces or ()]
    found = []
    for number, (each, move) in enumerate(placed, 1):
        text = _placed(each.name or say("force {number}", number=number), _vector(each.components_n, "N"), each.at_mm)
        found.append((say("{about} in move {number}", about=text, number=move) if move else text, each))
    return found


def process_force_text(duty: Duty) -> str:
    text = _placed(say("process force"), figure(duty.cycle.force_n, "N"), duty.force_at_mm)
    return (
        say("{about}, held at rest", about=text) if any(phase.kind == "hold" for phase in duty.cycle.phases) else text
    )


def _bodies_and_forces(duty: Duty) -> Facts:
    forces = [text for text, _ in forces_of(duty)]
    if duty.cycle.force_n:
        forces.insert(0, process_force_text(duty))
    return [
        (label, "; ".join(texts))
        for label, texts in ((say("Bodies"), body_texts(duty)), (say("Forces"), forces))
        if texts
    ]


def _duty_facts(duty: Duty) -> Facts:
    cycle, application = duty.cycle, duty.application
    ramps = (
        max((abs(phase.acceleration_m_s2) for phase in cycle.phases if phase.kind == kind), default=0)
        for kind in ("accelerate", "decelerate")
    )
    motion = [
        say("{travel:mm} at {speed:m/s}", travel=cycle.travel_mm, speed=cycle.speed_m_s),
        say(
            "ramps {ramps:and} {unit}",
            ramps=list(dict.fromkeys(bare(each, "m/s²") for each in ramps)),
            unit=unit_name("m/s²"),
        ),
        plural("{count} move", "{count} moves", len(application.moves)) if application.moves else "",
        say("force {force:N}", force=cycle.force_n) if cycle.force_n else "",
        say("cycle {time:s}", time=cycle.time_s),
        say("duty {duty:percent}", duty=duty.duty_ratio) if duty.duty_ratio else "",
    ]
    life = life_text(duty, duty.target_km)
    if application.life and application.life.unit == "years":
        life = say(
            "{years} of {days} days at {hours:h} a day: {life}",
            years=str(application.life),
            days=application.days_per_year or DEFAULT_DAYS_A_YEAR,
            hours=application.hours_per_day,
            life=life,
        )
    facts: Facts = [(say("Motion"), ", ".join(filter(None, motion))), (say("Life"), life)]
    others = [
        f"{key_name(name)} {listed(map(rule_name, value)) if name == 'waive' else _value(value, key.unit)}"
        for name, key in Application.declared().items()
        if (value := getattr(application, name)) is not None and (key.group not in _TOLD_ABOVE or name in _ALSO_TOLD)
    ]
    return [*facts, (say("Also"), ", ".join(others))] if others else facts


def _value(value: Any, unit: str) -> str:
    if type(value) is tuple:
        values = listed((_value(each, "") for each in value), "to" if unit == "°C" else "or")
        return f"{values} {translated(unit)}" if unit else values
    return figure(value, unit) if isinstance(value, float) else worded(value, "text")


def life_figures(duty: Duty, km: float | None) -> tuple[str, str, str]:
    """In distance, hours and cycles."""
    if km is None:
        return (figure(None),) * 3
    told_km = min(km, longest_life_told_km(duty.target_km))
    hours, cycles = (each(told_km) if told_km else 0 for each in (duty.hours, duty.cycles))
    if told_km < km:  # round figures, which the life is sure to pass
        told = (in_readers_unit(told_km, "km")[0], hours, cycles)
        ends = zip(told, (unit_name("km"), "h", ""), strict=True)
        far, long, often = (
            Message("word.over", figure=figure(_first_digit(each), unit, 3)) if each < math.inf else figure(each)
            for each, unit in ends
        )
        return far, long, often
    return figure(km, "km"), figure(hours, "h"), figure(cycles)


def _first_digit(value: float) -> float:
    step = 10.0 ** math.floor(math.log10(value))
    return math.floor(value / step + 1e-9) * step


def life_of(solution: Solution) -> str:
    """Of the axis that wears out first."""
    axis = min(solution.axes.values(), key=lambda each: -1 if each.life_km is None else each.life_km)
    return life_figures(axis.duty, solution.life_km)[0]


def life_text(duty: Duty, km: float | None) -> str:
    if km is None:
        return say("unknown, for want of a rating")
    distance, hours, cycles = life_figures(duty, km)
    if km > longest_life_told_km(duty.target_km) or not duty.cycle.distance_m:
        return distance
    return say("{distance} = {hours} = {cycles} cycles", distance=distance, hours=hours, cycles=cycles)


def open_points_text(solution: Solution) -> str:
    """Short enough for a row of a table."""
    by_kind: dict[str, list[str]] = {}
    for point in solution.open_points:
        by_kind.setdefault(translated(point.kind), []).append(rule_name(point.rule))
    if solution.unpriced:
        by_kind[say("no price")] = solution.unpriced
    if solution.made_up:
        by_kind[say("made up")] = solution.made_up
    return "; ".join(f"{kind}: {', '.join(dict.fromkeys(names))}" for kind, names in by_kind.items())


def accessories_of(configuration: Configuration) -> list[str]:
    """The bill without the axis itself, after the maker of a family that was imported."""
    family, parts = configuration.chosen.axis.variant.family, as_order(configuration.needs[1:])
    parts = [say("two of this axis"), *parts] if configuration.duty.is_twin else parts
    return parts if family.bundled else [family.title, *(parts or [say("the axis alone")])]


def makers_of(solution: Solution) -> str:
    return listed(dict.fromkeys(each.maker for each in solution.axes.values()))


def motor_demand(configuration: Configuration) -> Facts:
    drive = configuration.motor_drive or configuration.drive
    if drive is None:
        return []
    facts: Facts = [
        (say("Peak torque"), figure(drive.peak_torque_nm, "Nm")),
        (say("RMS torque"), figure(drive.rms_torque_nm, "Nm")),
        (say("Shaft speed"), figure(drive.speed_rpm, "rpm")),
        (say("Load inertia"), figure(drive.inertia_kgmm2, "kg·mm²")),
        (say("Peak power"), figure(drive.peak_power_w, "W")),
        (say("Braking returns"), say("{energy:J} a cycle", energy=drive.regenerated_energy_j)),
    ]
    return (
        [*facts, (say("Brake must hold"), figure(drive.holding_torque_nm, "Nm"))] if drive.holding_torque_nm else facts
    )


def drive_place(configuration: Configuration) -> str:
    """Where the figures of `motor_demand` apply."""
    chosen = configuration.chosen
    if chosen.motor:
        return say("at the shaft of {motor}, its rotor included", motor=chosen.motor.code)
    if chosen.kit is None:
        return say("at the axis's shaft")
    if chosen.kit.mount == "gearbox":
        return say("at the input of {kit}, which is the gearbox's output", kit=chosen.kit.code)
    return say("at the input of {kit}", kit=chosen.kit.code)


def headroom_text(setup: Setup, solution: Solution) -> str:
    mass_kg, speed_m_s, gain = headroom_of(setup, solution)
    mass = figure(mass_kg, "kg") if mass_kg else ""
    speed = figure(speed_m_s, "m/s") if speed_m_s else ""
    if gain:
        speed = say("{gain:%} more speed on every axis", gain=round(gain * 100))
    if mass_kg and speed_m_s:
        return say(
            "It would still take {mass:kg}, or {speed:m/s}, with nothing more in doubt.", mass=mass_kg, speed=speed_m_s
        )
    if mass and speed:
        return say("It would still take {mass}, or {speed}, with nothing more in doubt.", mass=mass, speed=speed)
    return (mass or speed) and say("It would still take {most}, with nothing more in doubt.", most=mass or speed)


def tally(validation: "Validation") -> str:
    severities = Counter(finding.severity for finding in validation.findings)
    skipped = sum(line.status == "not checked" for line in validation.lines)
    counts = [
        plural("{count} error", "{count} errors", severities["error"]),
        plural("{count} warning", "{count} warnings", severities["warning"]),
        plural("{count} line not checked", "{count} lines not checked", skipped),
    ]
    counts = [each for each in counts if each.values["count"]]
    if unloaded := sum(item.job is None and item.status != "fails" for item in validation.items):
        some = plural("load not checked for {count} item", "load not checked for {count} items", unloaded)
        counts.append(some if len(validation.items) > 1 else say("load not checked"))
    if validation.setup.prices and not validation.prices_checked:
        counts.append(say("prices not checked"))
    return ", ".join(counts)


def defaults(assumptions: list[Message]) -> str:
    """Those of the form `key: value`, in one run of text."""
    return joined((each for each in assumptions if each.topic.startswith("assumed.")), "; ")


def caveats(assumptions: list[Message]) -> list[Message]:
    """Those that are whole sentences."""
    return [each for each in assumptions if not each.topic.startswith("assumed.")]


def compliant_count(selection: Selection) -> str:
    number, is_exact = selection.count
    return Message("compliant.exactly" if is_exact else "compliant.at_least", count=number)


def easing_lead(selection: Selection) -> str:
    if not selection.relaxations:
        return say("No easing of the demands gives a result; see the rules that reject each axis.")
    if len(selection.relaxations[0].demands) > 1:
        return say("No single change is enough. These together are, confirmed by running them:")
    return say("Any one of these changes gives a result, confirmed by running it:")
