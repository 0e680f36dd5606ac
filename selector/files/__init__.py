"""Reads and writes the files that users keep.

A table is read in three steps. A reader in `formats` turns the file's bytes into `Sheet`s of cells. `grids.py` reduces
those to the filled rows, with their line numbers. `tables.py` then finds the header and gives the cells by column.

Code that does not know the file's name raises `ValueError(Message(...))`. Its caller gets the message back with
`str(error)`, and raises an `InputError` that names the file.
"""
