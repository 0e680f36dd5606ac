"""Reads a price list. `reading.read_price_list` is the entry point.

`matrix.py` first unfolds any matrix of axes and strokes into plain rows. For each table, `columns.py` decides which
columns hold the prices, and `table.py` reads them row by row. `duplicates.py` resolves parts that are priced more than
once. `reading.py` then checks that the list has one currency, and that no row with a code was left unread.
"""
