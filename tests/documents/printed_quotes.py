"""Generates made-up PDF quotes whose line items run over rows and pages, each with its correct reading."""

import random
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from selector.rendering.pdf import to_pdf
from tests.documents.tabular_quotes import CURRENCY_FORMATS, NUMBER_STYLES

# A part is a code and a list price.
OUR_PARTS = [
    ("5ES065BS10P0750AS1", "1252.50"),
    ("AM-5E-65-0400", "229.00"),
    ("BGS-5E-M5", "15.00"),
    ("5ES080BS10P0500AS1", "1560.00"),
]
MOTOR_CODE = "SM-60-400B"
MOTOR = (MOTOR_CODE, "412.00")
FREIGHT = 45
TAX_RATE = Decimal("0.19")

COLUMNS = ("number", "quantity", "article", "text", "price", "discount", "amount")
COLUMNS_WITH_LATE_QUANTITY = ("number", "article", "text", "quantity", "price", "discount", "amount")
HEADINGS = {
    "de": "Pos.|Menge|Artikel-Nr.|Bezeichnung|Einzelpreis|Rabatt|Gesamtpreis",
    "en": "Line|Qty|Item no.|Description|Unit price|Disc.|Amount",
    "fr": "N°|Qté|Référence|Désignation|P.U. HT|Remise|Montant HT",
}
LABEL_NAMES = ("pieces", "code", "carried", "net", "tax", "gross", "freight", "page")
LABELS = {
    "de": "Stk|Typ:|Übertrag|Summe netto|MwSt. 19 %|Endbetrag|Fracht|Seite 1",
    "en": "pcs|Mfr. part:|Carried forward|Subtotal|VAT 19%|Total|Freight|Page 1",
    "fr": "u|Réf. fabricant :|Report|Total HT|TVA 19 %|Total TTC|Frais de port|Page 1",
}
DESCRIPTION_ROWS = [
    "Series 5E, size 65, lead 10 mm,",
    "stroke 750 mm, with cover strip",
    "for a servo of 400 W",
    "Delivery: 4 weeks",
]
# The rows of a line item, with -1 for its last, that hold its quantity, its price and its total.
NUMBER_ROWS = [(0, 0, 0), (0, 0, 0), (0, -1, -1), (-1, -1, -1), (0, 0, 1), (1, 1, 1), (0, 0, -1)]


class PrintedQuote(NamedTuple):
    """A generated PDF, with its correct reading."""

    content: bytes
    lines: list[tuple[str, int, str]]
    """The code, quantity and net unit price of each catalogue part."""
    has_total: bool


def round_to_cents(amount):
    return Decimal(amount).quantize(Decimal("0.01"), ROUND_HALF_UP)


class PrintLayout:
    """The random language, columns and number formats of one quote. A row is a dict of texts by column."""

    def __init__(self, rng):
        self.rng = rng
        language = rng.choice(list(HEADINGS))
        self.headings = dict(zip(COLUMNS, HEADINGS[language].split("|"), strict=True))
        self.labels = dict(zip(LABEL_NAMES, LABELS[language].split("|"), strict=True))
        self.number_style = rng.choice(NUMBER_STYLES)
        self.currency_format = rng.choice(CURRENCY_FORMATS)
        self.code_place = rng.choice(["column", "in text", "second row", "last row"])
        self.quantity_row, self.price_row, self.total_row = rng.choice(NUMBER_ROWS)
        with_decimals = self.number_style("{}.00")
        unit = " " + self.labels["pieces"]
        self.quantity_format = rng.choice(["{}", "{}" + unit, with_decimals + unit, with_decimals])
        self.has_discounts = rng.random() < 0.35
        self.numbering_step = rng.choice([1, 1, 1, 10, 10, 0])  # 0 leaves the items unnumbered
        columns = COLUMNS if rng.random() < 0.5 else COLUMNS_WITH_LATE_QUANTITY
        is_absent = {"number": not self.numbering_step, "discount": not self.has_discounts}
        self.columns = [column for column in columns if not is_absent.get(column)]

    def format_money(self, amount):
        return self.currency_format.format(self.number_style(f"{amount:,.2f}"))

    def make_sum_row(self, label_name, amount):
        """Return a row with one of LABEL_NAMES in the quote's language, and an amount in the column of totals."""
        return {"text": self.labels[label_name], "amount": self.format_money(amount)}

    def make_line_item(self, number, code, quantity, list_price, discount):
        """Return the rows of the quote's line with this number, and its line total. The discount is in per cent."""
        rows = [{"text": text} for text in ["Linear unit or part", *DESCRIPTION_ROWS[: self.rng.randrange(1, 5)]]]
        rows[0] |= {"number": str(number * self.numbering_step), "article": str(104700 + number)}
        if self.code_place == "column":
            rows[0]["article"] = code
        elif self.code_place == "in text":
            rows[0]["text"] = f"Part {code}"
        else:
            rows.insert(1 if self.code_place == "second row" else len(rows), {"text": f"{self.labels['code']} {code}"})
        line_total = round_to_cents(quantity * list_price * (100 - discount) / 100)
        rows[self.quantity_row]["quantity"] = self.quantity_format.format(quantity)
        rows[self.price_row]["price"] = self.format_money(list_price)
        rows[self.price_row]["discount"] = f"{discount} %" if discount else ""
        rows[self.total_row]["amount"] = self.format_money(line_total)
        return rows, line_total

    def make_freight_row(self, number):
        """Return a row for the freight, half of the time as a line item with this number and else as a bare sum."""
        row = self.make_sum_row("freight", FREIGHT)
        if self.rng.random() < 0.5:
            row["number"] = str(number * self.numbering_step)
            row["quantity"] = self.quantity_format.format(1)
            row["price"] = self.format_money(FREIGHT)
        return row

    def to_html(self, pages):
        """Return the HTML for these lists of rows, each on its own page with the header and a footer."""

        def format_row(row):
            return "".join(f"<td class={column}>{row.get(column, '')}</td>" for column in self.columns)

        def format_page(rows):
            table = "</tr><tr>".join(map(format_row, [self.headings, *rows]))
            return f"<table><tr>{table}</tr></table><p>{self.labels['page']}</p><p>Example GmbH · HRB 00000</p>"

        style = (
            "body { font-size: 8pt } td { padding: 0 5pt; white-space: nowrap } .price, .amount { text-align: right }"
        )
        tables = "<div style='break-before: page'></div>".join(map(format_page, pages))
        return f"<html><meta charset=utf-8><style>{style}</style><p>Made-up quote 4711 of 14.12.2026</p>{tables}</html>"


def make_printed_quote(seed, total_error=0):
    """Return the quote that this seed gives. `total_error` is added to its stated totals, to make them wrong."""
    rng = random.Random(seed)
    layout = PrintLayout(rng)
    parts = OUR_PARTS[: rng.randrange(2, 5)]
    if rng.random() < 0.4:
        parts.insert(rng.randrange(len(parts) + 1), MOTOR)

    rows = []
    totals_after_row = []
    expected_lines = []
    total = Decimal(0)
    for number, (code, list_price) in enumerate(parts, 1):
        quantity = rng.choice([1, 1, 2, 4, 12])
        discount = rng.choice([0, 10, 20]) * layout.has_discounts
        item_rows, line_total = layout.make_line_item(number, code, quantity, Decimal(list_price), discount)
        for row in item_rows:
            total += line_total if "amount" in row else 0
            rows.append(row)
            totals_after_row.append(total)
        if code != MOTOR_CODE:
            expected_lines.append((code, quantity, f"{Decimal(list_price) * (100 - discount) / 100:.2f}"))

    pages = [rows]
    if rng.random() < 0.5:
        page_break = rng.randrange(1, len(rows))
        carried = [layout.make_sum_row("carried", totals_after_row[page_break - 1])] * rng.randrange(2)
        pages = [rows[:page_break] + carried, carried + rows[page_break:]]
    if rng.random() < 0.5:
        pages[-1].append(layout.make_freight_row(len(parts) + 1))
        total += FREIGHT
    tax = round_to_cents(total * TAX_RATE)
    sums = [("net", total + total_error), ("tax", tax), ("gross", total + tax + total_error)]
    stated_sums = rng.choice([sums, sums, sums[:1], sums[1:], []])
    pages[-1] += [layout.make_sum_row(label_name, amount) for label_name, amount in stated_sums]
    return PrintedQuote(to_pdf(layout.to_html(pages)), expected_lines, has_total=bool(stated_sums))
