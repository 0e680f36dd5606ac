"""Lines of a quote from running text, such as an e-mail or a plain list of codes."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import pairwise, product

from selector.documents.meanings import per_pieces
from selector.documents.quote_lines import QuoteLine
from selector.documents.spotting import Spot, Spotter
from selector.errors import Problem
from selector.files.numbers import decimal_mark, read_number
from selector.files.tables import problem_on_line
from selector.files.vocabulary import currencies_in, currency_pattern, has_word, is_word
from selector.i18n.messages import Message
from selector.i18n.text import quoted

_DIGITS = r"\d{1,3}(?:[ \xa0\u202f]\d{3})+[.,]\d\d|\d(?:[\d.,'’]*\d)?"
_PERCENT = re.compile(r"(\d+(?:[.,]\d+)?) ?%")
_COUNT_BEFORE = re.compile(r"(?<![\w.,/-])(\d{1,6}) ?(?:([x×*])|([^\W\d]{1,8})\.?)(?!\w)", re.IGNORECASE)
_COUNT_AFTER = re.compile(r"(?<!\w)([x×]|[^\W\d]{2,12}\.?:?) ?(\d{1,6})(?![\w]|[.,]\d)", re.IGNORECASE)
_BARE_COUNT = re.compile(r"^[\s,;:|\t-]*(\d{1,6})(?:[\s,;|]*$|\s*[;|\t]|\s+(?=\W*\d|[A-Z]{3}))")
_LONGEST = 2000


@cache
def _money() -> re.Pattern[str]:
    sign = currency_pattern()
    with_cents = r"(?:\d{1,3}(?:[ \xa0\u202f]\d{3})+|\d[\d.,'’]*)[.,]\d\d"
    alone = rf"(?<![\w.,])({with_cents})(?![.,]?\d| ?(?:%|[mck]?[mg]|Nm?|k?W)(?!\w))"
    return re.compile(rf"{sign}\.? ?({_DIGITS})|(?<![\w.,])({_DIGITS})(?:[.,][-–])? ?{sign}(?! ?\d)|(?<!\d\.){alone}")


def prose_lines(
    rows: list[tuple[int, str]], spotter: Spotter, sheet: str = ""
) -> tuple[list[QuoteLine], list[Problem]]:
    """With the amounts that could not be given to a line."""
    filled = [row for row in _without_comments(rows) if row[1]]
    rows = _with_details(filled, spotter)
    ends = dict(pairwise([*(number for number, _ in rows), filled[-1][0] + 1 if filled else 0]))
    mark = decimal_mark(each for _, text in rows for each in amounts_in(text))
    lines, unread, elsewhere = [], [], []
    is_reply = any(spotter.spots(text) for _, text in rows if not text.startswith(">"))
    for number, text in rows:
        # The enquiry may be quoted under its answer.
        own, mentions = _own_and_mentioned(spotter.spots(text), is_quoted=is_reply and text.startswith(">"))
        if not own:
            lines.append(QuoteLine(number, text[:200], mentions=mentions, sheet=sheet, is_ours=False))
            elsewhere += amount_apart(number, amounts_in(text))
        for spot, before, after in _parts(text, own):
            line = QuoteLine(number, spot.code, _quantity(before, after), mentions=mentions, sheet=sheet)
            line = line._replace(figure_lines=range(number, ends[number]))
            try:
                if len(own) > 1 and amounts_in(text) and not amounts_in(before + after):
                    raise ValueError(text)  # one sum for several parts
                line = _with_price(line, f"{before} | {after}", mark)
            except ValueError:
                unread.append(problem_on_line(number, Message("reading.unclear_amount", text=quoted(text))))
            lines.append(line)
    if not unread and any(line.is_ours and line.price is None for line in lines):
        return lines, elsewhere[:5]
    return lines, unread


def amount_apart(line: int, amounts: list[str]) -> list[Problem]:
    return [problem_on_line(line, Message("reading.amount_apart", text=quoted(amounts[0])))] if amounts else []


def _without_comments(rows: list[tuple[int, str]]) -> list[tuple[int, str]]:
    kept = (row for row in rows if not row[1].lstrip().startswith("#"))
    return [(number, text.partition(" #")[0].strip()[:_LONGEST]) for number, text in kept]


def _own_and_mentioned(spots: list[Spot], *, is_quoted: bool) -> tuple[list[Spot], tuple[str, ...]]:
    own = [] if is_quoted else [each for each in spots if not each.is_mention]
    return own, tuple(each.code for each in spots if is_quoted or each.is_mention)


def _with_details(rows: list[tuple[int, str]], spotter: Spotter) -> list[tuple[int, str]]:
    """Rows such as "Price: 15.00" belong to the code above them."""
    joined: list[tuple[int, str]] = []
    last = 0
    for number, text in rows:
        first = re.sub(r"^\W+", "", text)
        label = " ".join(re.split(r"[\d:€$£]", first)[0].split()[:3])
        has_words = re.search(r"[^\W\d]{7}|\w-\w", first)
        is_figures = bool(_COUNT_BEFORE.match(first) or _money().match(first)) and not has_words
        adds_price = has_word("price", label) or (is_figures and bool(joined) and not amounts_in(joined[-1][1]))
        is_detail = adds_price or has_word("quantity", label) or has_word("discount", label)
        continues = joined and number == last + 1 and is_detail and not has_word("amount", label)
        if continues and not spotter.spots(text) and spotter.spots(joined[-1][1]):
            joined[-1] = (joined[-1][0], f"{joined[-1][1]} ; {text}"[:_LONGEST])
        else:
            joined.append((number, text))
        last = number
    return joined


def _parts(text: str, spots: list[Spot]) -> Iterator[tuple[Spot, str, str]]:
    """Each code with the text before and after it. A count just before a code is that code's."""
    cuts = [0]
    for earlier, later in pairwise(spots):
        between = _COUNT_BEFORE.finditer(text, earlier.end, later.start)
        counts = [each for each in between if _is_count(each) and not amounts_in(text[each.end() : later.start])]
        cuts.append(counts[-1].start() if counts else later.start)
    for spot, start, end in zip(spots, cuts, [*cuts[1:], len(text)], strict=False):
        yield spot, text[start : spot.start], text[spot.end : end]


def _is_count(match: re.Match[str]) -> bool:
    return bool(match[2]) or is_word("pieces", match[3])


def amounts_in(text: str) -> list[str]:
    return [next(filter(None, each.groups())) for each in _money().finditer(text)]


def _quantity(before: str, after: str) -> int | None:
    around = _PERCENT.sub("|", _money().sub("|", f"{before} | {after}"))
    around = re.sub(r"(?:/|\b(?:per|pro|je|of|à) )\s*\d+", "|", around)
    counts = [each[1] for each in _COUNT_BEFORE.finditer(around) if _is_count(each)]
    counts += [each[2] for each in _COUNT_AFTER.finditer(around) if each[1] in "xX×" or has_word("quantity", each[1])]
    counts += re.findall(r"(?<!\w)n[.°º] ?(\d{1,4}) *$", before, re.IGNORECASE)  # as Italians count pieces
    bare = _BARE_COUNT.match(after) or re.fullmatch(r"\W*(\d{1,3}) +(?:[^\W\d]+\W+)*", before)
    return int(counts[0]) if counts else int(bare[1]) if bare else None


def _with_price(line: QuoteLine, text: str, mark: str | None) -> QuoteLine:
    """Raises ValueError unless the words or the arithmetic say which amount is the price of one."""
    text = _without_list_prices(text)
    numbers = [read_number(each, mark) for each in amounts_in(text)]
    if not numbers:
        return line
    words = _money().sub(" ", text)
    if any(each.as_thousands for each in numbers) or (has_word("tax", words) and has_word("with", words)):
        raise ValueError(text)
    discounts = [] if has_word("tax", words) else _PERCENT.findall(text)[:3]
    left = math.prod((1 - read_number(each, ",").value / 100 for each in discounts), start=Decimal(1)) / per_pieces(
        text
    )
    if len(numbers) == 1:
        if left != 1 and not has_word("discount", words) and per_pieces(text) == 1:
            raise ValueError(text)
        line = line._replace(price=numbers[0].value * left / _pieces_paid_for(text, line.quantity or 1))
    else:
        line = _proven(line, [each.value for each in numbers], left, words)
    return line._replace(currencies=frozenset(currencies_in(text)))


def _without_list_prices(text: str) -> str:
    """Beside a net price, a list price and its discount do not count."""
    details = text.split(" ; ")
    if any(has_word("net", each) and not has_word("list", each) and amounts_in(each) for each in details):
        return " ; ".join(each for each in details if not (has_word("list", each) or has_word("discount", each)))
    return text


def _pieces_paid_for(text: str, count: int) -> int:
    """By the words next to the text's one amount. Raises ValueError."""
    before, *_, after = _money().split(text)
    near = " ".join(before.split()[-2:] + after.split()[:2])
    is_each = has_word("each", near) or "@" in near or "/" in near
    is_total = has_word("amount", near) or "=" in near
    if count > 1 and is_each == is_total:
        raise ValueError(text)
    return count if is_total else 1


def _proven(line: QuoteLine, amounts: list[Decimal], left: Decimal, words: str) -> QuoteLine:
    """With the one quantity and price that make the last amount. Raises ValueError."""
    *prices, total = amounts
    # Without a stated count, the bare numbers of the line may hold it.
    counts = [line.quantity] if line.quantity else [1, *map(int, re.findall(r"(?<![\w.,])\d{1,4}(?![\w.,%])", words))]
    proven = {
        (count, (total / count).quantize(Decimal("0.0001")))
        for count, price, share in product(counts, prices[:5], (left, Decimal(1)))
        if count and abs(price * share * count - total) <= Decimal("0.006") * (count + 1)
    }
    if len(proven) != 1:
        raise ValueError(words)
    [(count, price)] = proven
    return line._replace(quantity=count, price=price)
