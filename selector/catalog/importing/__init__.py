"""Reads, checks and writes the catalogue's files, both the bundled ones and a user's."""
