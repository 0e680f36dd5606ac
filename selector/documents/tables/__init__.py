"""Finds the tables in a sheet and works out what their columns hold. Quotes and price lists share these steps.

1. `rows.py` marks the numbers and the order codes in each row.
2. `blocks.py` cuts the rows into tables at the headers that `headers.py` recognises.
3. `coded_rows.py` joins the rows that make one line, and picks the code that the line is about.
4. `columns.py` gives each column its meaning, from the user's choice, its heading (`meanings.py`) and its cells.
5. `cells.py` reads the money, discounts and quantities in the cells.
"""
