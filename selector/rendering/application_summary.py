"""Summarises an application as it was understood, in the words that the terminal, the reports and the page share."""

from collections.abc import Iterable
from textwrap import shorten
from typing import NamedTuple

from selector.application.duty import Duty
from selector.application.entries import Force
from selector.application.job import Job
from selector.application.keys import Application
from selector.application.motion.service_life import working_days_per_year
from selector.i18n.languages import current_reader, translated
from selector.i18n.messages import Message, for_current_reader, format_value, join_texts, key_name, rule_name
from selector.i18n.text import figure, figure_without_unit, join_words
from selector.mechanics.motion import Vector
from selector.rendering.descriptions import Facts, unit_name
from selector.rendering.life_texts import life_text

_MAX_BRIEF_FACTS = 12
_MAX_BRIEF_FACT_LENGTH = 400


class DescribedForce(NamedTuple):
    """An external force, with the text that gives its name, components and position."""

    text: str
    force: Force


def job_facts(job: Job) -> Facts:
    """Return the rows of a job's summary: its payload, bodies and forces, and the motion and life of each axis."""
    return _system_facts(job) if job.is_system else _single_axis_facts(job.payload_duty)


def shorten_facts(facts: Facts) -> Facts:
    """Cut a summary down for the short report, and refer to the full report if anything was cut.

    An application may have 200 moves and bodies.
    """
    shortened = [
        (label, shorten(for_current_reader(text), _MAX_BRIEF_FACT_LENGTH, placeholder=" …"))
        for label, text in facts[:_MAX_BRIEF_FACTS]
    ]
    if len(facts) > _MAX_BRIEF_FACTS or any(text.endswith("…") for _, text in shortened):
        shortened.append(("", Message("solution.rest_in_full_report")))
    return shortened


def defaults_text(assumptions: Iterable[Message]) -> str:
    """Join the assumptions that have the form `key: value` into one text."""
    return join_texts([assumption for assumption in assumptions if is_default_value(assumption)], "; ")


def caveats(assumptions: Iterable[Message]) -> list[Message]:
    """Return the assumptions that are whole sentences, which `defaults_text` leaves out."""
    return [assumption for assumption in assumptions if not is_default_value(assumption)]


def is_default_value(assumption: Message) -> bool:
    """Tell whether an assumption gives the value that was taken for a key, in the form `key: value`."""
    return assumption.topic.startswith("assumed.")


def body_texts(duty: Duty) -> list[str]:
    """Describe each body that moves besides the payload, by its name, mass and position."""
    return [
        _load_text(body.name or Message("job.body", number=number), figure(body.mass, "kg"), body.at_mm)
        for number, body in enumerate(duty.application.bodies or (), 1)
    ]


def described_forces(duty: Duty) -> list[DescribedForce]:
    """Describe the external forces: first those that always act, then those of single moves."""
    forces: list[tuple[Force, int | None]] = [(force, None) for force in duty.application.forces or ()]
    for number, move in enumerate(duty.application.moves or (), 1):
        forces += [(force, number) for force in move.forces or ()]
    described = []
    for number, (force, move_number) in enumerate(forces, 1):
        name = force.name or Message("job.force", number=number)
        text = _load_text(name, _vector_text(force.components_n, "N"), force.at_mm)
        if move_number:
            text = Message("job.in_move", about=text, number=move_number)
        described.append(DescribedForce(text, force))
    return described


def process_force_text(duty: Duty) -> str:
    """Describe the process force by its size and position, and say so if it also acts at standstill."""
    text = _load_text(Message("job.process_force"), figure(duty.cycle.force_n, "N"), duty.force_at_mm)
    is_held = any(phase.kind == "hold" for phase in duty.cycle.phases)
    return Message("job.held", about=text) if is_held else text


def _single_axis_facts(duty: Duty) -> Facts:
    """Return the rows of the summary for a single axis."""
    facts: Facts = [
        (Message("load.payload"), _payload_text(duty, with_orientation=True)),
        *_body_and_force_facts(duty),
        (Message("label.motion"), _motion_text(duty)),
        (Message("label.life"), _required_life_text(duty)),
    ]
    if other_keys := _other_keys_text(duty.application):
        facts.append((Message("label.also"), other_keys))
    return facts


def _system_facts(job: Job) -> Facts:
    """Return the rows of the summary for a system: those about the whole machine, and then one for each axis."""
    facts: Facts = [
        (Message("label.layout"), _layout_text(job)),
        (Message("load.payload"), _payload_text(job.payload_duty, with_orientation=False)),
        *_body_and_force_facts(job.payload_duty),
    ]
    if job.path:
        points = Message("job.points", count=len(job.stated()["path"]))
        message_id = "job.cycle_time_of_allowed" if job.path.allowed_s else "job.cycle_time"
        cycle_time = Message(message_id, time=job.path.time_s, allowed=job.path.allowed_s)
        facts.append((Message("label.path"), f"{points}; {cycle_time}"))
    return facts + [(role.upper(), _system_axis_text(job, role)) for role in job.roles]


def _system_axis_text(job: Job, role: str) -> str:
    """Describe the motion, required life, loads and stated geometry of one axis of a system."""
    duty = job.duties[role]
    if role == "z" and job.cylinder:
        texts = [Message("job.cylinder", name=job.cylinder.name, mass=job.cylinder.mass_kg), _motion_text(duty)]
    else:
        texts = [_motion_text(duty), Message("job.life", life=_required_life_text(duty))]
    if other_keys := _other_keys_text(duty.application):
        texts.append(other_keys)
    # The last axis's bodies and forces have rows of their own.
    if duty is not job.payload_duty and (duty.application.bodies or described_forces(duty)):
        texts += [text for _, text in _body_and_force_facts(duty)]
    if role == "x" and job.fixity is not None:
        texts.append(f"{key_name('bridge_fixity')} {figure(job.fixity)}")
    if role == "z" and job.standoff_mm is not None:
        texts.append(f"{key_name('standoff')} {figure(job.standoff_mm, 'mm')}")
    return "; ".join(texts)


def _layout_text(job: Job) -> str:
    """Describe how a system's axes are arranged, and whether they move at the same time."""
    words = [Message("job.gantry", layout=job.layout) if job.gantry else job.layout.upper()]
    if job.twin:
        words.append(Message("job.twin"))
    if job.on_wall:
        words.append(Message("job.on_wall"))
    timing = Message("job.simultaneous") if job.simultaneous else Message("job.one_at_a_time")
    return f"{', '.join(words)}; {timing}"


def _orientation_text(duty: Duty) -> str:
    """Say how an axis is mounted, with the angle if it is inclined."""
    if duty.orientation == "inclined":
        return Message("job.inclined", angle=duty.application.incline)
    return Message("job.on_side") if duty.orientation == "side" else translated(duty.orientation)


def _payload_text(duty: Duty, *, with_orientation: bool) -> str:
    """Give the payload's mass or range of masses, the axis's orientation if asked, and any offsets that are not 0."""
    masses_kg = sorted({phase.mass_kg for phase in duty.cycle.phases})
    mass = figure(masses_kg[-1], "kg")
    if len(masses_kg) > 1:
        mass = join_words([figure_without_unit(masses_kg[0], "kg"), mass], "to")
    words = [mass]
    if with_orientation:
        words.append(_orientation_text(duty))
    offsets = [f"{name} {figure(offset, 'mm')}" for name, offset in zip("xyz", duty.offsets_mm, strict=True) if offset]
    if offsets:
        words.append(Message("job.offsets", offsets=offsets))
    return ", ".join(words)


def _vector_text(components: Vector, unit: str) -> str:
    """Format a vector for the reader, as in "(0, 20, 50) mm"."""
    # The other languages write a decimal comma.
    separator = ", " if current_reader().language == "en" else "; "
    return f"({separator.join(figure_without_unit(component, unit) for component in components)}) {unit_name(unit)}"


def _load_text(name: str, magnitude: str, at_mm: Vector) -> str:
    """Describe a body or a force by its name, its formatted mass or size, and its position."""
    return Message("job.placed", name=name, size=magnitude, place=_vector_text(at_mm, "mm"))


def _body_and_force_facts(duty: Duty) -> Facts:
    """Return a row that lists the bodies and a row that lists the forces, each only if there are any."""
    facts: Facts = []
    if bodies := body_texts(duty):
        facts.append((Message("label.bodies"), "; ".join(bodies)))
    forces = [described.text for described in described_forces(duty)]
    if duty.cycle.force_n:
        forces.insert(0, process_force_text(duty))
    if forces:
        facts.append((Message("label.forces"), "; ".join(forces)))
    return facts


def _motion_text(duty: Duty) -> str:
    """Describe an axis's cycle: its travel, speed, ramps, number of moves, process force, time and duty ratio."""
    cycle = duty.cycle
    ramps = []
    for kind in ("accelerate", "decelerate"):
        peak_m_s2 = max((abs(phase.acceleration_m_s2) for phase in cycle.phases if phase.kind == kind), default=0)
        ramps.append(figure_without_unit(peak_m_s2, "m/s²"))
    texts = [
        Message("job.travel", travel=cycle.travel_mm, speed=cycle.speed_m_s),
        Message("job.ramps", ramps=list(dict.fromkeys(ramps)), unit=unit_name("m/s²")),
    ]
    if duty.application.moves:
        texts.append(Message("job.moves", count=len(duty.application.moves)))
    if cycle.force_n:
        texts.append(Message("job.thrust", force=cycle.force_n))
    texts.append(Message("job.cycle", time=cycle.time_s))
    if duty.duty_ratio:
        texts.append(Message("job.duty", duty=duty.duty_ratio))
    return ", ".join(texts)


def _required_life_text(duty: Duty) -> str:
    """Word the life that is required. If it was stated in years, also give the working time that converts it."""
    application = duty.application
    life = life_text(duty, duty.target_km)
    if not application.life or application.life.unit != "years":
        return life
    return Message(
        "job.life_by_cycles" if application.cycles_per_day else "job.life_in_years",
        cycles=application.cycles_per_day,
        years=str(application.life),
        days=working_days_per_year(application),
        hours=application.hours_per_day,
        life=life,
    )


def _other_keys_text(application: Application) -> str:
    """List the stated keys that no other row of the summary covers, with their values. The text may be empty."""
    texts = []
    for name, key in Application.axis_keys().items():
        value = getattr(application, name)
        if value is not None and key.listed_in_summary:
            value_text = join_words(map(rule_name, value)) if name == "waive" else _key_value_text(value, key.unit)
            texts.append(f"{key_name(name)} {value_text}")
    return ", ".join(texts)


def _key_value_text(value: object, unit: str) -> str:
    """Format a key's value with its unit. A plain tuple is a range if it holds temperatures, and else a choice."""
    if type(value) is tuple:
        items = join_words((_key_value_text(item, "") for item in value), "to" if unit == "°C" else "or")
        return f"{items} {translated(unit)}" if unit else items
    return figure(value, unit) if isinstance(value, float) else format_value(value, "text")
