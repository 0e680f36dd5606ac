"""Checks a reading of a quote against the totals that the quote itself states.

`running_total.py` adds up the lines from the top, and compares each stated sum on the way. It applies the discounts
and surcharges that `adjustments.py` recognises in rows of their own. `check.py` tries which lines to leave out as
options, and judges whether the final total is met.
"""
