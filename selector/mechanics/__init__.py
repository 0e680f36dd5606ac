"""Pure formulas. Arguments carry their units in their names."""
