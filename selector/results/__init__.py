"""The finished records that every output is made of: configurations and systems, with their bills and notes."""
