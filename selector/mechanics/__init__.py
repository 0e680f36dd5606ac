"""Pure formulas of mechanics. Arguments and results carry their units in their names."""
