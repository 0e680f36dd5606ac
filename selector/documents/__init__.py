"""Reads suppliers' quotes and price lists, whatever their layout.

`document.py` opens a file as a `Document`. It picks an e-mail's attachment or message (`email_threads.py`), marks the
order codes in every cell (`code_finder.py`), and cuts the sheets into tables (`tables/`). From there, `prices/` makes a
`PriceList` and `quotes/` makes a `Quote`. A document that could be read in two ways is refused, and never guessed at.

Terms used throughout:

- A *code* is an order code from the catalogue, or a near miss of one. Lines and parts with such a code are *ours*, as
  opposed to freight and other makers' parts.
- An *amount* is any sum of money. The *unit price* is for one piece, and the *line total* for all pieces of a line.
  Users know the columns that hold those two as "price" and "amount".
- A row's *number*, or *line*, is the one that the user sees in the file. An *index* is a place in one of our lists.

`has_word`, `is_word` and `begins_with` look a text up in the multilingual word lists of `files/vocabulary.toml`.
"""
