"""Made-up PDF quotes whose positions run over rows and pages, each with its right reading."""

import random
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from selector.rendering.pdf import to_pdf
from tests.documents.layouts import STYLES

OURS = [
    ("5ES065BS10P0750AS1", "1252.50"),
    ("AM-5E-65-0400", "229.00"),
    ("BGS-5E-M5", "15.00"),
    ("5ES080BS10P0500AS1", "1560.00"),
]
MOTOR = ("SM-60-400B", "412.00")
# The headings, and then the words for pieces, a code, a sum carried forward, the totals, freight and a page.
WORDS = {
    "de": "Pos.|Menge|Artikel-Nr.|Bezeichnung|Einzelpreis|Rabatt|Gesamtpreis|"
    "Stk|Typ:|Übertrag|Summe netto|MwSt. 19 %|Endbetrag|Fracht|Seite 1",
    "en": "Line|Qty|Item no.|Description|Unit price|Disc.|Amount|"
    "pcs|Mfr. part:|Carried forward|Subtotal|VAT 19%|Total|Freight|Page 1",
    "fr": "N°|Qté|Référence|Désignation|P.U. HT|Remise|Montant HT|"
    "u|Réf. fabricant :|Report|Total HT|TVA 19 %|Total TTC|Frais de port|Page 1",
}
TEXT = [
    "Series 5E, size 65, lead 10 mm,",
    "stroke 750 mm, with cover strip",
    "for a servo of 400 W",
    "Delivery: 4 weeks",
]
COLUMNS = ("number", "quantity", "house", "text", "price", "discount", "amount")


class Printed(NamedTuple):
    content: bytes
    lines: list[tuple[str, int, str]]
    has_total: bool


def cents(amount):
    return Decimal(amount).quantize(Decimal("0.01"), ROUND_HALF_UP)


class Layout:
    def __init__(self, seed):
        pick = self.pick = random.Random(seed)
        words = WORDS[pick.choice(list(WORDS))].split("|")
        *headings, self.pieces, self.type, self.carried, self.net, self.tax, self.gross, self.freight, self.page = words
        self.headings = dict(zip(COLUMNS, headings, strict=True))
        self.style, self.sign = pick.choice(STYLES), pick.choice(["{}", "{}", "{} €", "EUR {}"])
        self.code_at = pick.choice(["column", "in text", "second row", "last row"])
        self.quantity_at, self.price_at, self.amount_at = pick.choice(
            [(0, 0, 0), (0, 0, 0), (0, -1, -1), (-1, -1, -1), (0, 0, 1), (1, 1, 1), (0, 0, -1)]
        )
        self.count = pick.choice(
            ["{}", "{} " + self.pieces, self.style("{}.00") + " " + self.pieces, self.style("{}.00")]
        )
        self.has_discounts, self.step = pick.random() < 0.35, pick.choice([1, 1, 1, 10, 10, 0])
        order = (
            COLUMNS if pick.random() < 0.5 else ("number", "house", "text", "quantity", "price", "discount", "amount")
        )
        absent = {"number": not self.step, "discount": not self.has_discounts}
        self.columns = [each for each in order if not absent.get(each)]

    def money(self, amount):
        return self.sign.format(self.style(f"{amount:,.2f}"))

    def position(self, number, code, quantity, price, off):
        rows = [{"text": each} for each in ["Linear unit or part", *TEXT[: self.pick.randrange(1, 5)]]]
        rows[0] |= {"number": str(number * self.step), "house": str(104700 + number)}
        if self.code_at == "column":
            rows[0]["house"] = code
        elif self.code_at == "in text":
            rows[0]["text"] = f"Part {code}"
        else:
            rows.insert(1 if self.code_at == "second row" else len(rows), {"text": f"{self.type} {code}"})
        amount = cents(quantity * price * (100 - off) / 100)
        rows[self.quantity_at]["quantity"] = self.count.format(quantity)
        rows[self.price_at] |= {"price": self.money(price), "discount": f"{off} %" if off else ""}
        rows[self.amount_at]["amount"] = self.money(amount)
        return rows, amount

    def html(self, pages):
        def table(rows):
            cells = (
                "".join(f"<td class={name}>{row.get(name, '')}</td>" for name in self.columns)
                for row in [self.headings, *rows]
            )
            return f"<table><tr>{'</tr><tr>'.join(cells)}</tr></table><p>{self.page}</p><p>Example GmbH · HRB 00000</p>"

        style = (
            "body { font-size: 8pt } td { padding: 0 5pt; white-space: nowrap } .price, .amount { text-align: right }"
        )
        tables = "<div style='break-before: page'></div>".join(map(table, pages))
        return f"<html><meta charset=utf-8><style>{style}</style><p>Made-up quote 4711 of 14.12.2026</p>{tables}</html>"


def printed(seed, error=0):
    """`error` is added to the stated totals."""
    layout = Layout(seed)
    pick = layout.pick
    parts = OURS[: pick.randrange(2, 5)]
    if pick.random() < 0.4:
        parts.insert(pick.randrange(len(parts) + 1), MOTOR)
    rows, lines, total = [], [], Decimal(0)
    for number, (code, price) in enumerate(parts, 1):
        quantity, off = pick.choice([1, 1, 2, 4, 12]), pick.choice([0, 10, 20]) * layout.has_discounts
        own, amount = layout.position(number, code, quantity, Decimal(price), off)
        for row in own:
            total += amount if "amount" in row else 0
            rows.append((row, total))
        if code != MOTOR[0]:
            lines.append((code, quantity, f"{Decimal(price) * (100 - off) / 100:.2f}"))
    pages = [[row for row, _ in rows]]
    if pick.random() < 0.5:
        cut = pick.randrange(1, len(rows))
        carried = [{"text": layout.carried, "amount": layout.money(rows[cut - 1][1])}] * pick.randrange(2)
        pages = [pages[0][:cut] + carried, carried + pages[0][cut:]]
    if pick.random() < 0.5:
        freight = {"text": layout.freight, "amount": layout.money(45)}
        as_position = {
            "number": str((len(parts) + 1) * layout.step),
            "quantity": layout.count.format(1),
            "price": layout.money(45),
        }
        pages[-1].append(freight | as_position if pick.random() < 0.5 else freight)
        total += 45
    tax = cents(total * Decimal("0.19"))
    sums = [(layout.net, total + error), (layout.tax, tax), (layout.gross, total + tax + error)]
    sums = pick.choice([sums, sums, sums[:1], sums[1:], []])
    pages[-1] += [{"text": words, "amount": layout.money(amount)} for words, amount in sums]
    return Printed(to_pdf(layout.html(pages)), lines, bool(sums))
