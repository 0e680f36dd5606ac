"""Helpers that concern the Python process: deadlines, garbage collection, caching and installed files."""
