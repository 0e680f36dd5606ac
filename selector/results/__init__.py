"""Selections, configurations and bills, as records that are finished when they are handed over."""
