"""Validates quotes, and selects an axis for each row of a table of applications.

`validation.py` is the entry point for a quote. It decodes the order codes, groups the lines into items and compares the
prices. For each item, `items.py` checks the fit of the parts, their loads and their quantities, and makes a proposal.
"""
