"""The advice that is drawn from a search: the recommendation, its alternatives, its capacity, and relaxations.

`advisor.Advisor` is the way in. All of it reads one search through `solutions.RankedSolutions`.
"""
