"""Reads a quote from running text, such as an e-mail or a plain list of codes.

`lines.py` joins each code's line with the details under it, and cuts the text at the codes. `quantities.py` and
`unit_prices.py` then read the words on either side of each code.
"""
