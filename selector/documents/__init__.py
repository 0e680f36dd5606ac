"""Reads quotes and price lists in steps: rows of cells, tables, the meaning of columns, and lines."""
