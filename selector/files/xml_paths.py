"""Looks things up in XML whatever their namespaces, which change from version to version."""

import math
from xml.etree.ElementTree import Element

from selector.i18n.messages import Message
from selector.i18n.text import quoted


def all_at(element: Element, *paths: str) -> list[Element]:
    """In a path, * stands for any name."""
    return [each for path in paths for each in element.iterfind("/".join(f"{{*}}{name}" for name in path.split("/")))]


def text_at(element: Element, *paths: str) -> str:
    """The first that is not empty."""
    return next((text for each in all_at(element, *paths) if (text := (each.text or "").strip())), "")


def number_at(element: Element, *paths: str) -> float | None:
    """Raises ValueError."""
    if not (text := text_at(element, *paths)):
        return None
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(Message("file.xml_not_a_number", name=paths[0].rpartition("/")[2], text=quoted(text)))
    return number
