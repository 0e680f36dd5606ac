"""Reads yes and no as people and their spreadsheets write them, in six languages."""

from selector.i18n.messages import Message
from selector.i18n.text import key_form, quoted

_YES = {"true", "yes", "y", "on", "1", "x", "ja", "si", "oui", "да", "истина", "wahr", "vrai", "vero", "verdadero"}
_NO = {"false", "no", "n", "off", "0", "none", "nein", "non", "нет", "ложь", "falsch", "faux", "falso"}
_MAX_WORD_LENGTH = 20


def yes_or_no(value: object) -> bool:
    """Read a boolean, a word such as "yes" or "nein", or 1 or 0, as a boolean. Raises ValueError for anything else."""
    word = key_form(str(value)[:_MAX_WORD_LENGTH]) if isinstance(value, str | int) else ""
    # key_form drops a minus sign, so -1 would otherwise pass for 1.
    if word not in _YES | _NO or str(value).strip().startswith("-"):
        raise ValueError(Message("cell.not_boolean", value=quoted(value)))
    return word in _YES
