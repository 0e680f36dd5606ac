"""One reader for each file format, in a module named after the format.

Most readers return `Sheet`s by name, and give the only sheet of a document an empty name. This package imports none of
its modules, because several of them load a large library.
"""
