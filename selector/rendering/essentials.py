"""Checks that a report made from a company's templates still states what the built-in report warns of.

An outdated template can render without an error and yet omit a doubt that a later release added. So the built-in
report is the reference, and its markup says what is essential: list items, warning paragraphs, statuses other than a
pass, and elements with one of `_ESSENTIAL_CLASSES`. Within those, the class `optional` exempts an element.
"""

from collections import Counter
from html.parser import HTMLParser
from typing import NamedTuple

from selector.i18n.messages import Message

_ESSENTIAL_CLASSES = {"essential", "verdict", "finding"}
_PASSING_CLASSES = {"pass", "passes", "ok"}
_VOID_TAGS = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"}
_INVISIBLE_TAGS = {"script", "style", "title"}


class _Element(NamedTuple):
    """An element whose end tag has not come yet. It inherits `is_essential` from its parent."""

    tag: str
    is_essential: bool


class ReportContent(HTMLParser):
    """The visible text of an HTML report, its essential statements, and how many of its statuses are a pass."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self._open_elements = [_Element("", is_essential=False)]
        self._text_pieces: list[str] = []
        self._essentials: list[str] = []
        self._statuses: Counter[str] = Counter()
        self.feed(html)
        self.close()
        self._text = " ".join("".join(self._text_pieces).split())

    def omission_in(self, other: "ReportContent") -> Message | None:
        """Describe the first essential thing that this report states and the other does not, or return None."""
        for statement in self._essentials:
            if statement not in other._text:
                return Message("admin_report.omits", statement=statement)
        # Leaving out a table of checks lowers both counts, and is the company's choice.
        if other._statuses["pass"] > self._statuses["pass"] and other._statuses["other"] < self._statuses["other"]:
            return Message("admin_report.false_pass")
        return None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Open an element, decide whether its text is essential, and count it if it is a status."""
        if tag in _VOID_TAGS:
            return
        classes = set((dict(attrs).get("class") or "").split())
        is_essential = tag == "li" or (tag == "p" and "warm" in classes) or bool(classes & _ESSENTIAL_CLASSES)
        if "status" in classes:
            is_essential = not classes & _PASSING_CLASSES
            self._statuses["other" if is_essential else "pass"] += 1
        is_essential = (is_essential or self._open_elements[-1].is_essential) and "optional" not in classes
        self._open_elements.append(_Element(tag, is_essential))

    def handle_endtag(self, tag: str) -> None:
        """Close the innermost open element with this tag, and all within it. Ignore a stray end tag."""
        if any(element.tag == tag for element in self._open_elements):
            while self._open_elements.pop().tag != tag:
                pass

    def handle_data(self, data: str) -> None:
        """Collect a piece of visible text, and record it as a statement if its element is essential."""
        if self._open_elements[-1].tag in _INVISIBLE_TAGS:
            return
        self._text_pieces.append(data)
        if self._open_elements[-1].is_essential and (statement := " ".join(data.split()).strip(".:,; ")):
            self._essentials.append(statement)
