"""Finds things in an imported family that are allowed, but would probably surprise its author."""

from collections.abc import Iterator

from selector.catalog.model.catalogue import Catalogue
from selector.catalog.model.estimates import suspect_zero_columns
from selector.catalog.model.families import Family
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message


def family_warnings(family: Family, catalogue: Catalogue, checked_columns: set[str]) -> Iterator[Message]:
    """Yield warnings about a family, such as a size without kits. `checked_columns` are those that its rules name."""
    driven = [variant for variant in catalogue.axes if variant.family is family and variant.drive != "none"]
    if "fx_n" not in checked_columns and any(variant.fx_n and not variant.static_load_n for variant in driven):
        yield Message("admin_import.thrust_unchecked")
    yield from _warn_of_zeros(driven)
    yield from _warn_of_sizes_without_parts(family, catalogue, driven)
    for plate in catalogue.plates:
        carries_an_axis = plate.style != "cylinder"
        if plate.series == family.series and carries_an_axis and plate.carried_series not in catalogue.families:
            yield Message("admin_import.carried_series_unknown", plate=plate.code, series=plate.carried_series)


def _warn_of_zeros(variants: list[Variant]) -> Iterator[Message]:
    """Yield a warning for each column in which a 0 probably means "unknown", naming the first axis that has it."""
    first_code_by_column = {}
    for variant in reversed(variants):
        for column in suspect_zero_columns(variant):
            first_code_by_column[column] = variant.code
    for column, code in first_code_by_column.items():
        yield Message("admin_import.zero_for_unknown", column=column, code=code)


def _warn_of_sizes_without_parts(family: Family, catalogue: Catalogue, variants: list[Variant]) -> Iterator[Message]:
    """Yield a warning that lists the sizes without a kit, and one for mountings, if the family needs such parts."""
    for slot, table in (("kit", "kits"), ("mounting", "mountings")):
        if slot not in family.slots:
            continue
        if sizes := sorted({variant.size for variant in variants if not catalogue.parts_made_for(table, variant)}):
            yield Message("admin_import.sizes_without_part", slot=slot, sizes=sizes)
