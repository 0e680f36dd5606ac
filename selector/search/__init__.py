"""Candidates for one axis, the solver's adapter, ranking and easing."""
