"""Generates one known quote as a table, in a random layout, language and file format for each seed."""

import csv
import html
import io
import random
from decimal import Decimal
from typing import NamedTuple

import xlsxwriter

from selector.rendering.pdf import to_pdf

# A line is a code, a quantity and a net unit price.
OUR_LINES = [("5ES065BS10P0750AS1", 2, "1252.50"), ("AM-5E-65-0400", 2, "189.00"), ("BGS-5E-M5", 8, "15.00")]
OTHER_LINES = [("MOT-400W", 2, "412.00"), ("FREIGHT", 1, "45.00")]
HEADINGS = {
    "position": ["Pos", "Line", "#", "Lp."],
    "article": ["Art.-Nr.", "Item no.", "Material"],
    "code": ["Part number", "Hersteller-Nr.", "Référence", "Type"],
    "text": ["Description", "Bezeichnung", "Наименование"],
    "quantity": ["Qty", "Bestellmenge", "Q.tà", "Ilość"],
    "unit": ["UoM", "ME"],
    "price": ["Unit price", "Einzelpreis", "P.U. HT", "Цена"],
    "list": ["List price", "Listenpreis"],
    "net": ["Net price", "Your price"],
    "discount": ["Disc %", "Rabatt", "Sconto"],
    "amount": ["Amount", "Gesamt", "Importo", "Line total"],
    "tax": ["VAT %", "MwSt"],
    "weeks": ["Delivery weeks"],
}
PRICE_COLUMN_SETS = [
    ["price"],
    ["price", "amount"],
    ["amount"],
    ["list", "discount", "amount"],
    ["list", "net"],
    ["list", "discount", "net", "amount"],
    ["price", "discount"],
]
NUMBER_STYLES = [
    lambda text: text.replace(",", ""),
    str,
    lambda text: text.translate(str.maketrans(",.", ".,")),
    lambda text: text.translate(str.maketrans(",.", " ,")),
]
"""Functions that rewrite "1,252.50" as 1252.50, 1,252.50, 1.252,50 and 1 252,50."""
CURRENCY_FORMATS = ["{}", "{}", "{} €", "EUR {}"]
TITLE_ROWS = [["Example Motion"], ["Quotation 77", "12.01.2027"], []]


class TabularQuote(NamedTuple):
    """A generated file, whose correct reading is OUR_LINES."""

    seed: int
    name: str
    content: bytes
    has_real_headings: bool
    """False if some headings may be nonsense words."""


def make_tabular_quote(seed):
    """Return the quote in the layout and format that this seed gives."""
    rng = random.Random(seed)
    code_place = rng.choice(["own", "beside", "within", "brackets", "below"])
    has_real_headings = rng.random() < 0.6
    columns = choose_columns(rng, code_place)
    header = [choose_heading(rng, column, has_real_headings) for column in columns]
    items = make_line_items(rng, columns, code_place)
    title = TITLE_ROWS[: rng.randrange(4)]
    items_by_sheet = [items[:1], items[1:]] if rng.random() < 0.3 else [items]
    sheets = [[*title, header, *(row for item in sheet_items for row in item)] for sheet_items in items_by_sheet]
    [suffix] = rng.choices(["csv", "xlsx", "xls", "pdf"], weights=[12, 2, 1, 2])
    # Many systems export HTML under the name .xls.
    write = {"csv": write_csv, "xlsx": write_xlsx, "xls": write_html, "pdf": write_pdf}[suffix]
    return TabularQuote(seed, f"quote.{suffix}", write(sheets, rng), has_real_headings)


def choose_columns(rng, code_place):
    """Return the table's columns from left to right, as keys of HEADINGS."""
    price_columns = rng.choice(PRICE_COLUMN_SETS)
    columns = {"own": ["code", "text"], "beside": ["article", "code", "text"]}.get(code_place, ["article", "text"])
    columns += ["quantity", *price_columns]
    columns += [column for column in ("unit", "tax", "weeks") if rng.random() < 0.25]
    if rng.random() < 0.4:
        rng.shuffle(columns)
    if code_place == "below" or rng.random() < 0.6:
        columns.insert(0, "position")
    return columns


def choose_heading(rng, column, must_be_real):
    """Return a heading for the column: a real one, or at times a nonsense word if that is allowed."""
    if must_be_real or rng.random() < 0.4:
        return rng.choice(HEADINGS[column])
    return "".join(rng.choices("bdfgklmvz", k=3)).title() + "ora"


def make_line_items(rng, columns, code_place):
    """Return the rows of cells for each line of the quote. A line has two rows if its code stands below it."""
    number_style = rng.choice(NUMBER_STYLES)
    currency_format = rng.choice(CURRENCY_FORMATS)
    lines = OUR_LINES[:2] + OTHER_LINES[: rng.randrange(2)] + OUR_LINES[2:] + OTHER_LINES[1 : rng.randrange(3)]
    items = []
    for number, (code, quantity, net_text) in enumerate(lines, 1):
        discount = rng.choice([0, 20, 25]) if {"discount", "list"} & set(columns) else 0
        net_price = Decimal(net_text)
        list_price = net_price * 100 / (100 - discount)
        amounts = {"price": list_price, "list": list_price, "net": net_price, "amount": net_price * quantity}
        descriptions = {"within": f"Camozzi {code}, as drawn", "brackets": f"[{code}] Part"}
        cells = {
            "position": str(10 * number),
            "article": str(400_100 + number),
            "code": code,
            "text": descriptions.get(code_place, "A part, as drawn"),
            "quantity": str(quantity),
            "unit": "pcs",
            "discount": f"{discount} %" if discount else "",
            "tax": "19",
            "weeks": str(3 + number % 2),
        }
        cells |= {name: currency_format.format(number_style(f"{value:,.2f}")) for name, value in amounts.items()}
        rows = [[cells[column] for column in columns]]
        if code_place == "below":
            rows.append([code if column == "text" else "" for column in columns])
        items.append(rows)
    return items


def write_csv(sheets, rng):
    """Return the rows of all sheets as one CSV file, with a random separator and encoding."""
    file = io.StringIO()
    csv.writer(file, delimiter=rng.choice(",;\t")).writerows(row for sheet in sheets for row in sheet)
    return file.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def write_xlsx(sheets, rng):
    """Return the sheets as a workbook, half of the time after a cover sheet."""
    covers = [[["Reference", "Q-77"], ["Currency", "EUR"]]] * rng.randrange(2)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for rows in covers + sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def write_html(sheets, rng):
    """Return the sheets as HTML tables on a page each, with a random alignment and column width."""

    def format_row(row):
        span = " colspan=3" if len(row) < 3 else ""
        return "".join(f"<td{span}>{html.escape(cell)}</td>" for cell in row)

    def format_table(rows):
        return f"<table><tr>{'</tr><tr>'.join(map(format_row, rows))}</tr></table>"

    alignment = f"text-align: {rng.choice(['left', 'right'])}; vertical-align: {rng.choice(['top', 'middle'])}"
    style = f"td {{ padding: 2pt 5pt; font-size: 8pt; max-width: {rng.choice([95, 300])}pt; {alignment} }}"
    pages = '<div style="break-before: page"></div>'.join(map(format_table, sheets))
    return f"<html><meta charset=utf-8><style>@page {{ size: A4 landscape }} {style}</style>{pages}</html>".encode()


def write_pdf(sheets, rng):
    """Return the sheets as a PDF, printed from `write_html`."""
    return to_pdf(write_html(sheets, rng).decode())
