"""Finds the machines that comply, ranks them and counts them.

The constraint `solver` enumerates the ways to complete each axis, and the `space` holds them for each role. A single
axis is then done. For a system, the `tree` stacks those axes and checks each under what it carries, `best_first`
walks that tree in the order of a ranking, and `counting` counts it. `search.Search` is the way in.
"""
