"""Reads a quote whose tables have one row for each line, by the meanings of their columns.

`lines.py` decides which blocks are tables, and gathers their lines. `table.py` reads one table. It has
`load_columns.py` tell the application's loads from the parts' own weights, and `formula_search.py` find the columns
for which quantity × unit price − discount = line total. The resulting `price_formula.py` gives each line's price.
"""
