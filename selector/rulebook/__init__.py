"""The rules, and how parts are checked against them.

A `Rule` is read from a TOML file and compares two of the named `quantities`. Applied to a load case it gives an
`Outcome`. The search reads the `Verdict` of many outcomes, and only what is shown to a user becomes a `Check`.
"""
