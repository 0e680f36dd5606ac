"""Motion planning: turns an application's keys into motion profiles, the phases of a cycle and a target life.

A move accelerates, cruises and decelerates, on a trapezoidal profile or, if a jerk is stated, on an S-curve. It may be
followed by a settling time and a dwell. A cycle is a series of moves that ends where it began.
"""
