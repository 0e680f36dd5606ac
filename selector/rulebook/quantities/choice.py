"""The quantities with which an application narrows the choice of parts, and the keys that rules may name."""

from collections.abc import Callable
from operator import attrgetter

from selector.application.axis_key import AxisKey
from selector.application.keys import Application
from selector.i18n.messages import Message
from selector.loads.load_case import LoadCase
from selector.rulebook.quantities.catalogue_columns import CATALOGUE_CHOICES
from selector.rulebook.quantities.quantity import Quantity, Value, duty_quantity, part_quantity


def _size_names(case: LoadCase) -> Value:
    """Return all that an application may call the axis's size."""
    variant = case.variant
    return (variant.size, variant.size_name) if variant.size_letters else variant.size


def _series_names(case: LoadCase) -> Value:
    """Return the axis's series, together with its kind of drive if the application asks for that as a series."""
    variant = case.variant
    return (variant.series, variant.drive) if variant.drive in (case.duty.application.series or ()) else variant.series


def _series_with_slot(slot: str) -> Callable[[LoadCase], Value]:
    """Make a function that lists the series whose axes have this slot."""
    return lambda case: tuple(name for name, family in case.context.catalogue.families.items() if slot in family.slots)


def _wanted_nuts(case: LoadCase) -> str:
    """Return the thread of the slot nuts asked for or, if none is stated, the slot that they are for."""
    nuts = case.duty.application.slot_nuts
    return nuts.thread if nuts and nuts.thread else "profile"


# fmt: off
QUANTITIES = (
    part_quantity("size_names", None, _size_names),
    Quantity("series_names", None, _series_names),
    duty_quantity(
        "series_with_mountings", None, _series_with_slot("mounting"), exists=lambda duty, _: duty.application.mounting),
    duty_quantity(
        "series_with_kits", None, _series_with_slot("kit"),
        exists=lambda duty, _: duty.application.motor_mount or duty.application.motor_flange),
    part_quantity(
        "ring_holes", None,
        lambda case: tuple(filter(None, (case.variant.carriage_ring_mm, case.variant.end_ring_mm)))),
    Quantity(
        "carriage_ring_wanted", "mm", lambda case: case.variant.carriage_ring_mm,
        exists=lambda duty, _: duty.application.centring_rings),
    part_quantity("mounting_names", None, attrgetter("parts.mounting.names"), "mounting"),
    part_quantity("flange_names", None, attrgetter("parts.kit.flange_names"), "kit"),
    duty_quantity("has_span", None, lambda case: case.duty.span_mm is not None),
    part_quantity("plate_takes", None, attrgetter("parts.plate.carried_name"), "plate"),
    part_quantity("nut_names", None, attrgetter("parts.nut.thread", "parts.nut.slot"), "nut"),
    duty_quantity("nuts_wanted", None, _wanted_nuts, exists=lambda duty, _: duty.application.slot_nuts),
)
# fmt: on


def _key_quantity(name: str, key: AxisKey) -> Quantity:
    """Declare the quantity `application.<name>`, whose rules are skipped while that key is not stated."""
    is_number = Application.model_fields[name].annotation == float | None
    return duty_quantity(
        f"application.{name}",
        key.unit if is_number else None,
        attrgetter(f"duty.application.{name}"),
        exists=lambda duty, _: getattr(duty.application, name) is not None,
        choices=key.choices,
        catalogue_choices=CATALOGUE_CHOICES.get(name),
        default_label=Message("quantity.asked_for", key=key.label.lower()),
    )


APPLICATION_KEYS = tuple(_key_quantity(name, key) for name, key in Application.axis_keys().items() if key.in_rules)
