"""Short descriptions of solutions, selections and validations, which the terminal, the reports and the page share."""

from collections import Counter
from typing import TYPE_CHECKING

from selector.advice.capacity import Maximum, capacity_of
from selector.i18n.languages import translated
from selector.i18n.messages import Message, join_texts, rule_name
from selector.i18n.text import figure, in_readers_unit, join_words
from selector.results.bill import order_texts
from selector.results.configurations import Configuration, Solution
from selector.selection import Selection

if TYPE_CHECKING:
    from selector.quoting.validation import Validation

Facts = list[tuple[str, str]]
"""The rows of a table of two columns: a label and its text."""


def with_role(role: str, text: str) -> str:
    """Put an axis's role before a text, as in "X guide_life". A single axis has the empty role, which adds nothing."""
    return f"{role.upper()} {text}".strip()


def unit_name(unit: str) -> str:
    """Return the translated name of the unit in which the reader sees figures of this metric unit."""
    return in_readers_unit(0, unit)[1]


def open_points_text(solution: Solution, *, with_prices: bool = True) -> str:
    """Summarise a solution's open points by kind, briefly enough for a row of a table.

    The text also names made-up parts and, unless `with_prices` is false, parts without a price.
    """
    names_by_kind: dict[str, list[str]] = {}
    for point in solution.open_points:
        if not point.is_for_information:
            names_by_kind.setdefault(translated(point.kind), []).append(rule_name(point.rule))
    if with_prices and solution.unpriced:
        names_by_kind[Message("solution.no_price")] = solution.unpriced
    if solution.made_up:
        names_by_kind[Message("listing.made_up")] = solution.made_up
    return "; ".join(f"{kind}: {', '.join(dict.fromkeys(names))}" for kind, names in names_by_kind.items())


def axis_kind_text(configuration: Configuration) -> Message:
    """Say which drive and size an axis has, for someone who cannot read its order code."""
    variant = configuration.chosen.axis.variant
    if variant.drive == "screw":
        return Message("in_words.screw", size=variant.size_name, lead=variant.lead_mm)
    return Message("in_words.belt", size=variant.size_name)


def accessory_texts(configuration: Configuration) -> list[str]:
    """List what is ordered besides the axis itself. The list begins with the family's title if it was imported."""
    texts = order_texts(configuration.part_counts[1:])
    if configuration.duty.is_twin:
        texts = [Message("solution.two_axes"), *texts]
    family = configuration.chosen.axis.variant.family
    if family.bundled:
        return texts
    return [family.title, *(texts or [Message("solution.axis_alone")])]


def makers_text(solution: Solution) -> str:
    """Name the makers of a solution's axes, each once."""
    return join_words(dict.fromkeys(axis.maker for axis in solution.axes.values()))


def motor_demand(configuration: Configuration) -> Facts:
    """List the torques, speed, inertia and power that the motor must deliver. An undriven axis has none."""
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


def motor_demand_location(configuration: Configuration) -> str:
    """Say at which shaft of the drive train the figures of `motor_demand` apply."""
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


def capacity_text(solution: Solution) -> str:
    """Say how much payload and speed a solution could take at most, and what limits each. The text may be empty."""
    mass, speed, speed_factor = capacity_of(solution)
    sentences = []
    if mass:
        sentences.append(_maximum_sentence(Message("headroom.payload", most=figure(mass.value, "kg")), mass))
    if speed:
        sentences.append(_maximum_sentence(Message("headroom.speed", most=figure(speed.value, "m/s")), speed))
    if speed_factor and speed_factor.value > 1:
        gain_percent = round((speed_factor.value - 1) * 100)
        sentences.append(_maximum_sentence(Message("headroom.speed_gain", gain=gain_percent), speed_factor))
    return Message("headroom.would_take", rooms=sentences) if sentences else ""


def _maximum_sentence(statement: Message, maximum: Maximum) -> Message:
    """Complete the statement of a maximum to a sentence, adding what limits it if that is known."""
    if maximum.limited_by:
        statement = Message("headroom.until", most=statement, end=maximum.limited_by)
    return Message("word.sentence", about=statement)


def findings_summary(validation: "Validation") -> str:
    """Count a quote's errors and warnings, and say what was not checked. The text is empty if there is neither."""
    severities = Counter(finding.severity for finding in validation.findings)
    unchecked_lines = sum(line.status == "not checked" for line in validation.lines)
    counts = [
        Message("tally.errors", count=severities["error"]),
        Message("tally.warnings", count=severities["warning"]),
        Message("tally.lines_unchecked", count=unchecked_lines),
    ]
    texts: list[str] = [message for message in counts if message.values["count"]]
    unchecked_loads = sum(item.job is None and item.status != "fails" for item in validation.items)
    if unchecked_loads and len(validation.items) > 1:
        texts.append(Message("tally.loads_unchecked", count=unchecked_loads))
    elif unchecked_loads:
        texts.append(Message("tally.load_unchecked"))
    if reasons := validation.price_comparison.reasons:
        texts.append(f"{Message('tally.prices_unchecked')} ({join_texts(reasons, '; ')})")
    elif validation.setup.prices and not validation.prices_checked:
        texts.append(Message("tally.prices_unchecked"))
    return ", ".join(texts)


def compliant_count_text(selection: Selection) -> str:
    """Say how many configurations comply, or how many at least if they were not all counted."""
    count, is_exact = selection.count
    return Message("compliant.exactly" if is_exact else "compliant.at_least", count=count)


def relaxations_intro(selection: Selection) -> str:
    """Return the sentence that introduces the changes which would give a result, or says that there are none."""
    if not selection.relaxations:
        return Message("easing_lead.none")
    if len(selection.relaxations[0].demands) > 1:
        return Message("easing_lead.together")
    return Message("easing_lead.any_one")
