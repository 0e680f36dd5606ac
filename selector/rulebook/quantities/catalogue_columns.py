"""A quantity for each column of each part, such as `kit.mount`. The code is left out, since rules go by attributes."""

from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter

from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.columns import columns
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message
from selector.loads.load_case import LoadCase
from selector.loads.parts import RECORD_IN_SLOT
from selector.rulebook.quantities.quantity import YES_OR_NO, Quantity, Value, part_quantity

CATALOGUE_CHOICES: dict[str, Callable[[Catalogue], Iterable[str | None]]] = {
    "series": lambda catalogue: catalogue.families,
    "carried_series": lambda catalogue: (plate.carried_series for plate in catalogue.plates),
    "version": lambda catalogue: (axis.version for axis in catalogue.axes),
}
"""The columns whose possible values the catalogue decides, each with the function that lists them."""


def _series_served(slot: str) -> Callable[[LoadCase], Value]:
    """Make a function for the series that this slot's part is made for. Naming none, it fits the bundled ones only."""

    def series(case: LoadCase) -> Value:
        stated: str | None = getattr(case.parts, slot).series
        return stated or (None if case.variant.family.bundled else Message("word.bundled_series"))

    return series


def _column_quantities(slot: str, record: type) -> Iterator[Quantity]:
    """Declare a quantity for each column of the record that fills this slot."""
    for column in columns(record).values():
        if column.name in ("code", "source", "description"):
            continue
        compute: Callable[[LoadCase], Value]
        if record is Variant:
            compute = attrgetter(f"parts.{slot}.variant.{column.name}")
        else:
            compute = _series_served(slot) if column.name == "series" else attrgetter(f"parts.{slot}.{column.name}")
        name = f"{slot}.{column.name}"
        yield part_quantity(
            name,
            column.unit if column.type in (int, float) else None,
            compute,
            slot,
            fields=(name,),
            is_catalogue_column=True,
            choices=YES_OR_NO if column.type is bool else column.choices,
            catalogue_choices=CATALOGUE_CHOICES.get(column.name),
            default_label=column.label if slot == "axis" else f"{slot} {column.label}",
        )


QUANTITIES = (
    *(quantity for slot, record in RECORD_IN_SLOT.items() for quantity in _column_quantities(slot, record)),
    part_quantity("axis.stroke_mm", "mm", attrgetter("axis.stroke_mm")),
    part_quantity("axis.shock_absorber", None, attrgetter("axis.shock_absorber"), choices=YES_OR_NO),
)
