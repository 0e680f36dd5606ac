"""Reads a quote: a file of any layout, or codes typed on the command line."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from unicodedata import normalize

from selector.catalog.code_patterns import code_key
from selector.catalog.codes import CodeBook
from selector.catalog.snapshot import Catalogue
from selector.errors import InputError, Problem
from selector.files.column_choices import ColumnChoices
from selector.files.grids import Source, text_of
from selector.files.sheets import has_sheets
from selector.paperwork.blocks import Block
from selector.paperwork.columns import Unsettled
from selector.paperwork.papers import Paper, read_paper
from selector.paperwork.prose import prose_lines
from selector.paperwork.quote_lines import Quote, QuoteLine
from selector.paperwork.quote_tables import VOCABULARY, QuoteTable, quote_table
from selector.paperwork.spotting import Spotter
from selector.text import printable, quoted
from selector.wording import Message, say

MAX_LINES = 100_000
_TIMES = re.compile(r"([0-9]{1,6}) ?[x×*] ?(.+)|(.+) [x×] ?([0-9]{1,6})", re.IGNORECASE)


def typed_quote(words: Sequence[str], catalogue: Catalogue) -> Quote:
    if len(words) > MAX_LINES:
        raise InputError(say("has more than the limit of {max_lines} codes", max_lines=MAX_LINES), field="codes")
    typed = _joined([printable(word).strip(" ,;") for word in words if word.strip(" ,;")], Spotter(catalogue.codes))
    lines = [QuoteLine(number, *_with_quantity(code)) for number, code in enumerate(typed, 1)]
    if not lines:
        raise InputError(say("give one order code at least, or a quote"), field="codes")
    return Quote(say("the codes given"), lines, typed=True)


def _with_quantity(text: str) -> tuple[str, int | None]:
    """`4 x CODE`."""
    match = _TIMES.fullmatch(text[:200])
    return (match[2] or match[3], int(match[1] or match[4])) if match else (text[:200], None)


def _joined(words: list[str], spotter: Spotter) -> Iterator[str]:
    """A shell splits a code that is typed with spaces, and parts it from its quantity."""
    at = 0
    while at < len(words):
        counted = next((n for n in (2, 1) if re.fullmatch(r"\d{1,6} ?[x×*]", " ".join(words[at : at + n]), re.I)), 0)
        end = at + counted
        end += spotter.words_in_code(
            [_with_quantity(each)[0] for each in words[end : end + 1]] + words[end + 1 : end + 12]
        )
        for more in (2, 1) if not counted else ():
            rest, is_last = " ".join(words[end : end + more]), end + more <= len(words)
            if is_last and re.fullmatch(r"[x×] ?\d{1,6}", rest, re.IGNORECASE):
                end += more
                break
        yield " ".join(words[at:end])
        at = end


def read_quote(
    source: Source, catalogue: Catalogue, most_lines: int = MAX_LINES, choices: ColumnChoices | None = None
) -> Quote:
    """Raises InputError unless every code of ours and every load in it has been read."""
    codes, choices = catalogue.codes, choices or ColumnChoices()
    paper = read_paper(source, codes, VOCABULARY, most_lines)
    tables = [quote_table(block, codes, choices) for block in paper.blocks if _is_table(block)]
    lines = [line for table in tables for line in table.lines]
    unread = [problem for table in tables for problem in table.unread_amounts]
    mentions = [(line.sheet, line.line, code) for line in lines for code in line.mentions]
    if tables:
        around = ((block.sheet, line) for block in paper.blocks if not _is_table(block) for line in block.ours)
        mentions += [
            (sheet, line.number, spot.code) for sheet, line in around for each in line.spots.values() for spot in each
        ]
    else:
        lines, unread = _as_prose(source, paper)
        mentions = [(line.sheet, line.line, code) for line in lines for code in line.mentions]
    if not lines:
        raise InputError(say("has no lines in it"), source=source.name)
    if len(lines) > most_lines:
        raise InputError(Message("reading.too_long", most=str(most_lines)), source=source.name)
    readings = [table.reading for table in tables]
    if problems := [*(each for table in tables for each in table.problems), *_unchecked(mentions, lines, codes)]:
        raise Unsettled(problems, readings, source.name)
    priced = [line for line in lines if line.is_ours and line.price is not None]
    if priced and not any(line.price for line in priced):
        unread.append(Problem(say("line {number}", number=priced[0].line), Message("reading.all_zero")))
    return Quote(
        source.name,
        _in_items(_with_currencies(lines, paper), tables, codes),
        (
            *(each.told for each in readings[:20]),
            *[Message("reading.as_text")] * (not tables),
            *paper.remarks,
            *(each for table in tables for each in table.remarks),
        ),
        title=paper.title,
        readings=tuple(readings),
        unread_amounts=tuple(unread),
    )


def _is_table(block: Block) -> bool:
    """With no header, its codes must have cells of their own, and figures or words beside them."""
    if not block.header:
        in_cells = (any(each[0].is_alone for each in line.spots.values()) for line in block.ours)
        return all(in_cells) and any(line.figures for line in block.ours)
    return any(each[0].is_alone for line in block.ours for each in line.spots.values()) or (
        bool(block.ours)
        and (
            any(line.figures for line in block.lines)
            or any(VOCABULARY.meaning_of(each).is_spelt for each in block.headings)
        )
        and not _is_running_text(block)
    )


def _is_running_text(block: Block) -> bool:
    """The commas of a letter can look like a table's."""
    named = sum(bool(VOCABULARY.meaning_of(each).name) for each in block.headings)
    return named < 2 and (
        len(block.headings) < 3 or any(len(line.texts) != len(block.header[-1].texts) for line in block.ours)
    )


def _as_prose(source: Source, paper: Paper) -> tuple[list[QuoteLine], list[Problem]]:
    if not has_sheets(source.content):
        return prose_lines(
            list(enumerate(map(printable, text_of(source).replace("\t", " | ").split("\n")), 1)), paper.spotter
        )
    rows: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for block in paper.blocks:
        rows[block.sheet] += [
            (line.number, " | ".join(filter(None, line.texts))) for line in (*block.header, *block.lines)
        ]
    found = [prose_lines(each, paper.spotter, sheet) for sheet, each in rows.items()]
    return [line for lines, _ in found for line in lines], [problem for _, problems in found for problem in problems]


def _unchecked(mentions: list[tuple[str, int, str]], lines: list[QuoteLine], codes: CodeBook) -> Iterator[Problem]:
    checked = {code_key(line.code) for line in lines if line.is_ours}
    for sheet, number, code in mentions:
        if code_key(code) not in checked and (codes.is_code(code) or codes.is_near_miss(code)):
            checked.add(code_key(code))
            place = (
                say("sheet {sheet}, line {number}", sheet=quoted(sheet), number=number)
                if sheet
                else say("line {number}", number=number)
            )
            yield Problem(place, Message("reading.unchecked_code", code=quoted(code)))


def _with_currencies(lines: list[QuoteLine], paper: Paper) -> list[QuoteLine]:
    general = {sheet: frozenset(paper.currencies_of(sheet)) for sheet in {line.sheet for line in lines}}
    return [
        line if line.currencies or line.price is None else line._replace(currencies=general[line.sheet])
        for line in lines
    ]


def _in_items(lines: list[QuoteLine], tables: list[QuoteTable], codes: CodeBook) -> list[QuoteLine]:
    """By the item column, or else by axes with a load of their own. A sheet with its own axis is an item too."""
    ours = [line for line in lines if line.is_ours]
    sheets = {line.sheet for line in ours}
    by_sheet = len(sheets) > 1 and sheets == {line.sheet for line in ours if codes.is_axis_code(line.code)}
    naming = _naming(ours, codes) if any(table.reading.named("item") for table in tables) else None
    item, sheet, named = "", "", []
    sized: tuple[tuple[str, str], ...] = ()
    spellings: dict[str, str] = {}
    for line in lines:
        item, sized = (item, sized) if line.sheet == sheet else ("", ())
        sheet = line.sheet
        if naming and line.item:  # an empty cell continues the item above
            name = line.item.partition(".")[0] if naming == "outline" else line.item
            item = spellings.setdefault(" ".join(normalize("NFC", name).casefold().rstrip(".").split()), name)
        elif (
            not naming
            and {"mass", "moves"} & dict(line.keys).keys()
            and line.keys != sized
            and codes.is_axis_code(line.code)
        ):
            item, sized = say("line {number}", number=line.line), line.keys
        named.append(line._replace(item=": ".join(filter(None, (sheet * by_sheet, item)))))
    return named


def _naming(ours: list[QuoteLine], codes: CodeBook) -> str | None:
    """None if the item column only numbers the lines."""
    items = [line.item for line in ours]
    if len(set(items)) < len(items) or not all(re.fullmatch(r"\d+(?:\.\d+)*\.?", each) for each in items):
        return "names"
    tops = {each.partition(".")[0] for each in items}
    with_axes = {line.item.partition(".")[0] for line in ours if codes.is_axis_code(line.code)}
    return "outline" if tops == with_axes and (len(tops) < len(items) or len(items) <= 2) else None
