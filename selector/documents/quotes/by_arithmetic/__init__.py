"""Reads a quote whose lines run over several rows and pages, as in most PDFs, without relying on its headings.

1. `numbering.py` finds the rows that begin with the quote's own item numbers.
2. `line_items.py` finds the groups of numbers for which quantity × unit price − discount = line total. Such a line item
   is *verified*. `row_arithmetic.py` does the arithmetic for one run of rows.
3. `unverified_items.py` adds the rows that sell something without such a total.
4. `code_matching.py` gives each order code its line item.

`lines.py` runs these steps, and turns the line items into quote lines.
"""
