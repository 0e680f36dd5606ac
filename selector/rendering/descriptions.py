"""The application as it was understood, in the words that terminal, reports and web page share."""

import math
from collections import Counter
from typing import TYPE_CHECKING, Any

from selector.advice.capacity import capacity_of
from selector.application.duty import Duty
from selector.application.entries import Force
from selector.application.job import Job
from selector.application.keys import Application
from selector.application.motion.service_life import working_days_per_year
from selector.i18n.languages import current_reader, translated
from selector.i18n.messages import Message, format_value, join_texts, key_name, rule_name
from selector.i18n.text import figure, figure_without_unit, in_readers_unit, join_words
from selector.mechanics.motion import Vector
from selector.results.bill import order_texts
from selector.results.configurations import Configuration, Solution
from selector.rulebook.check_messages import longest_life_shown_km
from selector.rulebook.evaluation import Setup
from selector.selection import Selection

if TYPE_CHECKING:
    from selector.quoting.validation import Validation

Facts = list[tuple[str, str]]


def with_role(role: str, text: str) -> str:
    """A lone axis has no role."""
    return f"{role.upper()} {text}".strip()


def job_facts(job: Job) -> Facts:
    last = job.payload_duty
    if not job.is_system:
        payload = (Message("load.payload"), _payload(last, with_posture=True))
        return [payload, *_bodies_and_forces(last), *_duty_facts(last)]
    facts = [
        (Message("label.layout"), _layout(job)),
        (Message("load.payload"), _payload(last, with_posture=False)),
        *_bodies_and_forces(last),
    ]
    if job.path:
        points = Message("job.points", count=len(job.stated()["path"]))
        said = "job.cycle_time_of_allowed" if job.path.allowed_s else "job.cycle_time"
        facts.append(
            (Message("label.path"), f"{points}; {Message(said, time=job.path.time_s, allowed=job.path.allowed_s)}")
        )
    settled = {"x": ("bridge_fixity", job.fixity, ""), "z": ("standoff", job.standoff_mm, "mm")}
    for role, duty in job.duties.items():
        (_, motion), (_, life), *others = _duty_facts(duty)
        texts = [motion, Message("job.life", life=life), *(text for _, text in others)]
        if role == "z" and job.cylinder:
            texts = [Message("job.cylinder", name=job.cylinder.name, mass=job.cylinder.mass_kg), motion]
        if duty is not last and (duty.application.bodies or forces_of(duty)):
            texts += [text for _, text in _bodies_and_forces(duty)]
        name, value, unit = settled.get(role, ("", None, ""))
        texts += [] if value is None else [f"{key_name(name)} {figure(value, unit)}"]
        facts.append((role.upper(), "; ".join(texts)))
    return facts


def _layout(system: Job) -> str:
    words = [Message("job.gantry", layout=system.layout) if system.gantry else system.layout.upper()]
    words += [Message("job.twin")] if system.twin else []
    words += [Message("job.on_wall")] if system.on_wall else []
    timing = Message("job.simultaneous") if system.simultaneous else Message("job.one_at_a_time")
    return f"{', '.join(words)}; {timing}"


def orientation_text(duty: Duty) -> str:
    if duty.orientation == "inclined":
        return Message("job.inclined", angle=duty.application.incline)
    return Message("job.on_side") if duty.orientation == "side" else translated(duty.orientation)


def _payload(duty: Duty, *, with_posture: bool) -> str:
    masses = sorted({phase.mass_kg for phase in duty.cycle.phases})
    heaviest = figure(masses[-1], "kg")
    words = [join_words([figure_without_unit(masses[0], "kg"), heaviest], "to") if len(masses) > 1 else heaviest]
    if with_posture:
        words.append(orientation_text(duty))
    if offsets := [f"{name} {figure(each, 'mm')}" for name, each in zip("xyz", duty.offsets_mm, strict=True) if each]:
        words.append(Message("job.offsets", offsets=offsets))
    return ", ".join(words)


def _vector(values: Vector, unit: str) -> str:
    separator = ", " if current_reader().language == "en" else "; "
    return f"({separator.join(figure_without_unit(each, unit) for each in values)}) {unit_name(unit)}"


def unit_name(unit: str) -> str:
    return in_readers_unit(0, unit)[1]


def _placed(name: str, size: str, at_mm: Vector) -> str:
    return Message("job.placed", name=name, size=size, place=_vector(at_mm, "mm"))


def body_texts(duty: Duty) -> list[str]:
    return [
        _placed(each.name or Message("job.body", number=number), figure(each.mass, "kg"), each.at_mm)
        for number, each in enumerate(duty.application.bodies or (), 1)
    ]


def forces_of(duty: Duty) -> list[tuple[str, Force]]:
    """The application's and those of its moves, each in words."""
    placed = [(each, 0) for each in duty.application.forces or ()]
    placed += [(each, at) for at, move in enumerate(duty.application.moves or (), 1) for each in move.forces or ()]
    found = []
    for number, (each, move) in enumerate(placed, 1):
        text = _placed(each.name or Message("job.force", number=number), _vector(each.components_n, "N"), each.at_mm)
        found.append((Message("job.in_move", about=text, number=move) if move else text, each))
    return found


def process_force_text(duty: Duty) -> str:
    text = _placed(Message("job.process_force"), figure(duty.cycle.force_n, "N"), duty.force_at_mm)
    return Message("job.held", about=text) if any(phase.kind == "hold" for phase in duty.cycle.phases) else text


def _bodies_and_forces(duty: Duty) -> Facts:
    forces = [text for text, _ in forces_of(duty)]
    if duty.cycle.force_n:
        forces.insert(0, process_force_text(duty))
    return [
        (label, "; ".join(texts))
        for label, texts in ((Message("label.bodies"), body_texts(duty)), (Message("label.forces"), forces))
        if texts
    ]


def _duty_facts(duty: Duty) -> Facts:
    cycle, application = duty.cycle, duty.application
    ramps = (
        max((abs(phase.acceleration_m_s2) for phase in cycle.phases if phase.kind == kind), default=0)
        for kind in ("accelerate", "decelerate")
    )
    told_ramps = list(dict.fromkeys(figure_without_unit(each, "m/s²") for each in ramps))
    motion = [
        Message("job.travel", travel=cycle.travel_mm, speed=cycle.speed_m_s),
        Message("job.ramps", ramps=told_ramps, unit=unit_name("m/s²")),
        Message("job.moves", count=len(application.moves)) if application.moves else "",
        Message("job.thrust", force=cycle.force_n) if cycle.force_n else "",
        Message("job.cycle", time=cycle.time_s),
        Message("job.duty", duty=duty.duty_ratio) if duty.duty_ratio else "",
    ]
    life = life_text(duty, duty.target_km)
    if application.life and application.life.unit == "years":
        life = Message(
            "job.life_by_cycles" if application.cycles_per_day else "job.life_in_years",
            cycles=application.cycles_per_day,
            years=str(application.life),
            days=working_days_per_year(application),
            hours=application.hours_per_day,
            life=life,
        )
    facts: Facts = [(Message("label.motion"), ", ".join(filter(None, motion))), (Message("label.life"), life)]
    others = [
        f"{key_name(name)} {join_words(map(rule_name, value)) if name == 'waive' else _value(value, key.unit)}"
        for name, key in Application.axis_keys().items()
        if (value := getattr(application, name)) is not None and key.listed_in_summary
    ]
    return [*facts, (Message("label.also"), ", ".join(others))] if others else facts


def _value(value: Any, unit: str) -> str:
    if type(value) is tuple:
        values = join_words((_value(each, "") for each in value), "to" if unit == "°C" else "or")
        return f"{values} {translated(unit)}" if unit else values
    return figure(value, unit) if isinstance(value, float) else format_value(value, "text")


def life_figures(duty: Duty, km: float | None) -> tuple[str, str, str]:
    """In distance, hours and cycles."""
    if km is None:
        return (figure(None),) * 3
    told_km = min(km, longest_life_shown_km(duty.target_km))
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
        return Message("solution.life_unknown")
    distance, hours, cycles = life_figures(duty, km)
    if km > longest_life_shown_km(duty.target_km) or not duty.cycle.distance_m:
        return distance
    return Message("solution.life", distance=distance, hours=hours, cycles=cycles)


def open_points_text(solution: Solution, *, with_prices: bool = True) -> str:
    """Short enough for a row of a table."""
    by_kind: dict[str, list[str]] = {}
    for point in (each for each in solution.open_points if not each.is_for_information):
        by_kind.setdefault(translated(point.kind), []).append(rule_name(point.rule))
    if with_prices and solution.unpriced:
        by_kind[Message("solution.no_price")] = solution.unpriced
    if solution.made_up:
        by_kind[Message("listing.made_up")] = solution.made_up
    return "; ".join(f"{kind}: {', '.join(dict.fromkeys(names))}" for kind, names in by_kind.items())


def in_words(configuration: Configuration) -> Message:
    """What kind of axis it is, for someone who cannot read its code."""
    variant = configuration.chosen.axis.variant
    if variant.drive == "screw":
        return Message("in_words.screw", size=variant.size_name, lead=variant.lead_mm)
    return Message("in_words.belt", size=variant.size_name)


def accessories_of(configuration: Configuration) -> list[str]:
    """The bill without the axis itself, after the maker of a family that was imported."""
    family, parts = configuration.chosen.axis.variant.family, order_texts(configuration.part_counts[1:])
    parts = [Message("solution.two_axes"), *parts] if configuration.duty.is_twin else parts
    return parts if family.bundled else [family.title, *(parts or [Message("solution.axis_alone")])]


def makers_of(solution: Solution) -> str:
    return join_words(dict.fromkeys(each.maker for each in solution.axes.values()))


def motor_demand(configuration: Configuration) -> Facts:
    drive = configuration.motor_drive or configuration.drive
    if drive is None:
        return []
    facts: Facts = [
        (Message("motor_demand.peak_torque"), figure(drive.peak_torque_nm, "Nm")),
        (Message("quantity.rms_torque"), figure(drive.rms_torque_nm, "Nm")),
        (Message("motor_demand.speed"), figure(drive.speed_rpm, "rpm")),
        (Message("motor_demand.inertia"), figure(drive.inertia_kgmm2, "kg·mm²")),
        (Message("motor_demand.peak_power"), figure(drive.peak_power_w, "W")),
        (Message("motor_demand.braking"), Message("motor_demand.energy", energy=drive.regenerated_energy_j)),
    ]
    if drive.holding_torque_nm:
        facts.append((Message("motor_demand.holding_torque"), figure(drive.holding_torque_nm, "Nm")))
    return facts


def drive_place(configuration: Configuration) -> str:
    """Where the figures of `motor_demand` apply."""
    chosen = configuration.chosen
    if chosen.motor:
        return Message("motor_demand.at_motor", motor=chosen.motor.code)
    if configuration.duty.application.reduction:
        return Message("motor_demand.before_reduction")
    if chosen.kit is None:
        return Message("motor_demand.at_axis")
    if chosen.kit.mount == "gearbox":
        return Message("motor_demand.at_gearbox", kit=chosen.kit.code)
    return Message("motor_demand.at_kit", kit=chosen.kit.code)


def headroom_text(setup: Setup, solution: Solution) -> str:
    mass, speed, times = capacity_of(solution)
    limits = (("headroom.payload", mass, "kg"), ("headroom.speed", speed, "m/s"))
    rooms = [(Message(id, most=figure(room.value, unit)), room) for id, room, unit in limits if room]
    if times and times.value > 1:
        rooms.append((Message("headroom.speed_gain", gain=round((times.value - 1) * 100)), times))
    told = [
        Message("headroom.until", most=most, end=room.limited_by) if room.limited_by else most for most, room in rooms
    ]
    return Message("headroom.would_take", rooms=[Message("word.sentence", about=text) for text in told]) if told else ""


def tally(validation: "Validation") -> str:
    severities = Counter(finding.severity for finding in validation.findings)
    skipped = sum(line.status == "not checked" for line in validation.lines)
    totals = [
        Message("tally.errors", count=severities["error"]),
        Message("tally.warnings", count=severities["warning"]),
        Message("tally.lines_unchecked", count=skipped),
    ]
    counts: list[str] = [message for message in totals if message.values["count"]]
    if unloaded := sum(item.job is None and item.status != "fails" for item in validation.items):
        some = Message("tally.loads_unchecked", count=unloaded)
        counts.append(some if len(validation.items) > 1 else Message("tally.load_unchecked"))
    if reasons := validation.price_comparison.reasons:
        counts.append(f"{Message('tally.prices_unchecked')} ({join_texts(reasons, '; ')})")
    elif validation.setup.prices and not validation.prices_checked:
        counts.append(Message("tally.prices_unchecked"))
    return ", ".join(counts)


def defaults(assumptions: list[Message]) -> str:
    """Those of the form `key: value`, in one run of text."""
    return join_texts((each for each in assumptions if each.topic.startswith("assumed.")), "; ")


def caveats(assumptions: list[Message]) -> list[Message]:
    """Those that are whole sentences."""
    return [each for each in assumptions if not each.topic.startswith("assumed.")]


def compliant_count(selection: Selection) -> str:
    number, is_exact = selection.count
    return Message("compliant.exactly" if is_exact else "compliant.at_least", count=number)


def easing_lead(selection: Selection) -> str:
    if not selection.relaxations:
        return Message("easing_lead.none")
    if len(selection.relaxations[0].demands) > 1:
        return Message("easing_lead.together")
    return Message("easing_lead.any_one")
