"""Looks up XML elements by path while ignoring namespaces, which change from one version of a standard to the next.

A path is a series of element names separated by slashes, in which * stands for any name.
"""

import math
from xml.etree.ElementTree import Element

from selector.i18n.messages import Message
from selector.i18n.text import quoted


def find_all(element: Element, *paths: str) -> list[Element]:
    """Return the descendants at all of these paths, in the order of the paths."""
    descendants: list[Element] = []
    for path in paths:
        in_any_namespace = "/".join(f"{{*}}{name}" for name in path.split("/"))
        descendants += element.iterfind(in_any_namespace)
    return descendants


def find_text(element: Element, *paths: str) -> str:
    """Return the first text at these paths that is not blank, or an empty string if there is none."""
    for descendant in find_all(element, *paths):
        if text := (descendant.text or "").strip():
            return text
    return ""


def find_number(element: Element, *paths: str) -> float | None:
    """Return the first text at these paths as a number, or None if there is none. Raises ValueError for other text."""
    text = find_text(element, *paths)
    if not text:
        return None
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(Message("file.xml_not_a_number", name=paths[0].rpartition("/")[2], text=quoted(text)))
    return number
