"""Rules, checks, the solver, ranking and explanations."""
