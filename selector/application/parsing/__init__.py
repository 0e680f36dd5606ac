"""Parsers for the values of an application's keys as people type them, in any supported language and unit."""
