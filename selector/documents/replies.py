"""Tells a reply from the earlier message under it."""

import re

from selector.documents.prose import amounts_in
from selector.documents.spotting import Spotter
from selector.files.vocabulary import has_word, is_word

MOST_ROWS_IN_A_MAIL = 2000


def lines_of_the_quote(rows: list[tuple[int, str]], spotter: Spotter) -> range | None:
    """Of several messages that name our codes, the newest with prices. None where there is nothing to leave out."""
    starts = [at for at in range(1, len(rows)) if _begins_message(rows, at)] if len(rows) < MOST_ROWS_IN_A_MAIL else []
    if not starts:
        return None
    messages = [rows[start:end] for start, end in zip([0, *starts], [*starts, len(rows)], strict=True)]
    with_codes = [each for each in messages if any(spotter.spots(text) for _, text in each)]
    if len(with_codes) < 2:
        return None
    priced = [each for each in with_codes if any(amounts_in(text) for _, text in each)]
    quote = (priced or with_codes)[0]
    return range(quote[0][0], quote[-1][0] + 1)


def _begins_message(rows: list[tuple[int, str]], at: int) -> bool:
    text = rows[at][1].strip("> ")
    if text.endswith(":") and has_word("wrote", text) and re.search(r"\d|@", f"{rows[at - 1][1]} {text}"):
        return True
    if ":" in text[:12] and is_word("sender", text.partition(":")[0]):
        return any(is_word("subject", each.partition(":")[0]) for _, each in rows[at + 1 : at + 6])
    return text.startswith(("--", "__")) and is_word("earlier_message", text)
