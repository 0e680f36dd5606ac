"""Reads the user's keys with their units, fills in the defaults, and plans the motion."""
