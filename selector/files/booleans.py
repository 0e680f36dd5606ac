"""Yes and no, as people and their spreadsheets write them."""

from selector.i18n.messages import Message
from selector.i18n.text import key_form, quoted

_YES = {"true", "yes", "y", "on", "1", "x", "ja", "si", "oui", "да", "истина", "wahr", "vrai", "vero", "verdadero"}
_NO = {"false", "no", "n", "off", "0", "none", "nein", "non", "нет", "ложь", "falsch", "faux", "falso"}


def yes_or_no(value: object) -> bool:
    """Raises ValueError."""
    word = key_form(str(value)[:20]) if isinstance(value, str | int) else ""
    if word not in _YES | _NO or str(value).strip().startswith("-"):
        raise ValueError(Message("cell.not_boolean", value=quoted(value)))
    return word in _YES
