"""The quantities that rules compare, by name. `quantity.py` says what a declaration holds."""

from selector.rulebook.quantities import axis, catalogue_columns, choice, drive, system

QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        *axis.QUANTITIES,
        *choice.QUANTITIES,
        *system.QUANTITIES,
        *drive.QUANTITIES,
        *catalogue_columns.QUANTITIES,
        *choice.APPLICATION_KEYS,
    )
}
