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
from selector.files.tables import on_line
from selector.paperwork.blocks import Block
from selector.paperwork.columns import Unsettled, line_of_sheet
from selector.paperwork.papers import Paper, read_paper
from selector.paperwork.prose import prose_lines
from selector.paperwork.quote_lines import Quote, QuoteLine
from selector.paperwork.quote_tables import VOCABULARY, QuoteTable, quote_table
from selector.paperwork.spotting import Spotter
from selector.text import printable, quoted
from selector.wording import Message

MAX_LINES = 100_000
_TIMES = re.compile(r"([0-9]{1,6}) ?[x×*] ?(.+)|(.+) [x×] ?([0-9]{1,6})", re.IGNORECASE)


def typed_quote(words: Sequence[str], catalogue: Catalogue) -> Quote:
    if len(words) > MAX_LINES:
        raise InputError(Message("quote_lines.too_many_codes", max_lines=MAX_LINES), field="codes")
    typed = _typed_codes(
        [printable(word).strip(" ,;") for word in words if word.strip(" ,;")], Spotter(catalogue.codes)
    )
    lines = [QuoteLine(number, *_with_quantity(code)) for number, code in enumerate(typed, 1)]
    if not lines:
        raise InputError(Message("quote_lines.no_codes"), field="codes")
    return Quote(Message("quote_lines.typed"), lines, typed=True)


def _with_quantity(text: str) -> tuple[str, int | None]:
    """`4 x CODE`."""
    match = _TIMES.fullmatch(text[:200])
    return (match[2] or match[3], int(match[1] or match[4])) if match else (text[:200], None)


def _typed_codes(words: list[str], spotter: Spotter) -> Iterator[str]:
    """A shell splits a code that is typed with spaces, and parts it from its quantity."""
    at = 0
    while at < len(words):
        counted = _words_matching(r"\d{1,6} ?[x×*]", words[at : at + 2])
        end = at + counted
        end += spotter.words_in_code(
            [_with_quantity(each)[0] for each in words[end : end + 1]] + words[end + 1 : end + 12]
        )
        if not counted:
            end += _words_matching(r"[x×] ?\d{1,6}", words[end : end + 2])
        yield " ".join(words[at:end])
        at = end


def _words_matching(pattern: str, words: list[str]) -> int:
    """How many from the start, at most."""
    return next((n for n in range(len(words), 0, -1) if re.fullmatch(pattern, " ".join(words[:n]), re.IGNORECASE)), 0)


def read_quote(
    source: Source, catalogue: Catalogue, most_lines: int = MAX_LINES, choices: ColumnChoices | None = None
) -> Quote:
    """Raises InputError unless every code of ours and every load in it has been read."""
    codes, choices = catalogue.codes, choices or ColumnChoices()
    paper = read_paper(source, codes, VOCABULARY, most_lines)
    tables = [quote_table(block, codes, choices) for block in paper.blocks if _is_table(block)]
    lines, unread = _from_tables(tables) if tables else _as_prose(source, paper)
    if not lines:
        raise InputError(Message("quote_lines.empty"), source=source.name)
    if len(lines) > most_lines:
        raise InputError(Message("reading.too_long", most=str(most_lines)), source=source.name)
    readings = [table.reading for table in tables]
    around = [block for block in paper.blocks if not _is_table(block)] if tables else []
    if problems := [*(each for table in tables for each in table.problems), *_unchecked(lines, around, codes)]:
        raise Unsettled(problems, readings, source.name)
    return Quote(
        source.name,
        _in_items(_with_currencies(lines, paper), tables, codes),
        _remarks(tables, paper),
        title=paper.title,
        readings=tuple(readings),
        unread_amounts=(*unread, *_all_zero(lines)),
    )


def _from_tables(tables: list[QuoteTable]) -> tuple[list[QuoteLine], list[Problem]]:
    lines = [line for table in tables for line in table.lines]
    return lines, [problem for table in tables for problem in table.unread_amounts]


def _remarks(tables: list[QuoteTable], paper: Paper) -> tuple[Message, ...]:
    told = [table.reading.told for table in tables[:20]] or [Message("reading.as_text")]
    return (*told, *paper.remarks, *(each for table in tables for each in table.remarks))


def _all_zero(lines: list[QuoteLine]) -> Iterator[Problem]:
    priced = [line for line in lines if line.is_ours and line.price is not None]
    if priced and not any(line.price for line in priced):
        yield on_line(priced[0].line, Message("reading.all_zero"))


def _is_table(block: Block) -> bool:
    """With no header, its codes must have cells of their own, and figures or words beside them."""
    if not block.header:
        return all(line.has_lone_code for line in block.ours) and any(line.figures for line in block.ours)
    if any(line.has_lone_code for line in block.ours):
        return True
    if not block.ours or _is_running_text(block):
        return False
    has_figures = any(line.figures for line in block.lines)
    return has_figures or any(VOCABULARY.meaning_of(each).is_spelt for each in block.headings)


def _is_running_text(block: Block) -> bool:
    """The commas of a letter can look like a table's."""
    named = sum(bool(VOCABULARY.meaning_of(each).name) for each in block.headings)
    is_ragged = any(len(line.texts) != len(block.header[-1].texts) for line in block.ours)
    return named < 2 and (len(block.headings) < 3 or is_ragged)


def _as_prose(source: Source, paper: Paper) -> tuple[list[QuoteLine], list[Problem]]:
    if not has_sheets(source.content):
        texts = text_of(source).replace("\t", " | ").split("\n")
        return prose_lines(list(enumerate(map(printable, texts), 1)), paper.spotter)
    rows: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for block in paper.blocks:
        for line in (*block.header, *block.lines):
            rows[block.sheet].append((line.number, " | ".join(filter(None, line.texts))))
    found = [prose_lines(each, paper.spotter, sheet) for sheet, each in rows.items()]
    return [line for lines, _ in found for line in lines], [problem for _, problems in found for problem in problems]


def _unchecked(lines: list[QuoteLine], around: list[Block], codes: CodeBook) -> Iterator[Problem]:
    """Codes that are mentioned in a line, or in the text around the tables, and have no line of their own."""
    mentions = [(line.sheet, line.line, code) for line in lines for code in line.mentions]
    mentions += [
        (each.sheet, line.number, spot.code) for each in around for line in each.ours for spot in line.all_spots
    ]
    checked = {code_key(line.code) for line in lines if line.is_ours}
    for sheet, number, code in mentions:
        if code_key(code) not in checked and (codes.is_code(code) or codes.is_near_miss(code)):
            checked.add(code_key(code))
            yield Problem(line_of_sheet(sheet, number), Message("reading.unchecked_code", code=quoted(code)))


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
        if line.sheet != sheet:
            item, sized, sheet = "", (), line.sheet
        has_load = any(key in ("mass", "moves") for key, _ in line.keys)
        if naming and line.item:  # an empty cell continues the item above
            name = line.item.partition(".")[0] if naming == "outline" else line.item
            item = spellings.setdefault(" ".join(normalize("NFC", name).casefold().rstrip(".").split()), name)
        elif not naming and has_load and line.keys != sized and codes.is_axis_code(line.code):
            item, sized = Message("word.line", number=line.line), line.keys
        parts = (sheet, item) if by_sheet else (item,)
        named.append(line._replace(item=": ".join(filter(None, parts))))
    return named


def _naming(ours: list[QuoteLine], codes: CodeBook) -> str | None:
    """None if the item column only numbers the lines."""
    items = [line.item for line in ours]
    if len(set(items)) < len(items) or not all(re.fullmatch(r"\d+(?:\.\d+)*\.?", each) for each in items):
        return "names"
    tops = {each.partition(".")[0] for each in items}
    with_axes = {line.item.partition(".")[0] for line in ours if codes.is_axis_code(line.code)}
    return "outline" if tops == with_axes and (len(tops) < len(items) or len(items) <= 2) else None
