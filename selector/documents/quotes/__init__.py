"""Reads a quote into `records.Quote`. The entry points are `reading.read_quote` and `typed_codes.read_typed_quote`.

1. The lines are read in one of three ways: `by_headings/` for tables with a row for each line, `by_text/` for running
   text, and `by_arithmetic/` for layouts whose lines run over several rows and pages. `reading.py` chooses.
2. `totals/` checks the lines against the totals that the quote states, applies discounts that have rows of their own,
   and finds the options that are not ordered (`options.py` has their wording).
3. `missing_values.py` reports the lines that have lost a price or a quantity.
4. `assemblies.py` groups the lines, and `corrections.py` applies what the user has corrected.

Reading by arithmetic and checking the totals ignore columns. They work on the rows of `text_rows.py`, in which
`tokenizer.py` has marked every number as a possible amount, quantity or percentage.
"""
