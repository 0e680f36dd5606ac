"""One known quote, laid out in many ways."""

import csv
import html
import io
import random
from decimal import Decimal

import xlsxwriter

from selector.rendering.pdf import to_pdf

OURS = [("5ES065BS10P0750AS1", 2, "1252.50"), ("AM-5E-65-0400", 2, "189.00"), ("BGS-5E-M5", 8, "15.00")]
OTHERS = [("MOT-400W", 2, "412.00"), ("FREIGHT", 1, "45.00")]
HEADINGS = {
    "position": ["Pos", "Line", "#", "Lp."],
    "house": ["Art.-Nr.", "Item no.", "Material"],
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
STYLES = [
    lambda text: text.replace(",", ""),
    str,
    lambda text: text.translate(str.maketrans(",.", ".,")),
    lambda text: text.translate(str.maketrans(",.", " ,")),
]


def laid_out(seed):
    """The file's name and bytes, and whether all its headings are real words."""
    pick = random.Random(seed)
    place, is_known = pick.choice(["own", "beside", "within", "brackets", "below"]), pick.random() < 0.6
    prices = pick.choice(
        [
            ["price"],
            ["price", "amount"],
            ["amount"],
            ["list", "discount", "amount"],
            ["list", "net"],
            ["list", "discount", "net", "amount"],
            ["price", "discount"],
        ]
    )
    columns = {"own": ["code", "text"], "beside": ["house", "code", "text"]}.get(place, ["house", "text"])
    columns += ["quantity", *prices, *(each for each in ("unit", "tax", "weeks") if pick.random() < 0.25)]
    if pick.random() < 0.4:
        pick.shuffle(columns)
    columns = ["position"] * (place == "below" or pick.random() < 0.6) + columns
    header = [
        pick.choice(HEADINGS[each])
        if is_known or pick.random() < 0.4
        else "".join(pick.choices("bdfgklmvz", k=3)).title() + "ora"
        for each in columns
    ]
    style, sign = pick.choice(STYLES), pick.choice(["{}", "{}", "{} €", "EUR {}"])
    parts = OURS[:2] + OTHERS[: pick.randrange(2)] + OURS[2:] + OTHERS[1 : pick.randrange(3)]
    records = []
    for number, (code, quantity, net) in enumerate(parts, 1):
        off = pick.choice([0, 20, 25]) if {"discount", "list"} & set(prices) else 0
        full = Decimal(net) * 100 / (100 - off)
        money = {"price": full, "list": full, "net": Decimal(net), "amount": Decimal(net) * quantity}
        text = {"within": f"Camozzi {code}, as drawn", "brackets": f"[{code}] Part"}.get(place, "A part, as drawn")
        cells = {"position": str(10 * number), "house": str(400_100 + number), "code": code, "text": text}
        cells |= {
            "quantity": str(quantity),
            "unit": "pcs",
            "discount": f"{off} %" if off else "",
            "tax": "19",
            "weeks": str(3 + number % 2),
        }
        cells |= {name: sign.format(style(f"{value:,.2f}")) for name, value in money.items()}
        below = [[code if each == "text" else "" for each in columns]] * (place == "below")
        records.append([[cells[each] for each in columns], *below])
    title = [["Example Motion"], ["Quotation 77", "12.01.2027"], []][: pick.randrange(4)]
    sheets = [records[:1], records[1:]] if pick.random() < 0.3 else [records]
    sheets = [[*title, header, *(row for record in each for row in record)] for each in sheets]
    form = pick.choices(["csv", "xlsx", "xls", "pdf"], [12, 2, 1, 2])[0]
    return (
        f"quote.{form}",
        {"csv": as_csv, "xlsx": as_xlsx, "xls": as_html, "pdf": as_pdf}[form](sheets, pick),
        is_known,
    )


def as_csv(sheets, pick):
    file = io.StringIO()
    csv.writer(file, delimiter=pick.choice(",;\t")).writerows(row for sheet in sheets for row in sheet)
    return file.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"]))


def as_xlsx(sheets, pick):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for rows in [[["Reference", "Q-77"], ["Currency", "EUR"]]] * pick.randrange(2) + sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def as_html(sheets, pick):
    def table(rows):
        lines = (
            "".join(f"<td{' colspan=3' * (len(row) < 3)}>{html.escape(cell)}</td>" for cell in row) for row in rows
        )
        return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>"

    aligned = f"text-align: {pick.choice(['left', 'right'])}; vertical-align: {pick.choice(['top', 'middle'])}"
    style = f"td {{ padding: 2pt 5pt; font-size: 8pt; max-width: {pick.choice([95, 300])}pt; {aligned} }}"
    pages = '<div style="break-before: page"></div>'.join(map(table, sheets))
    return f"<html><meta charset=utf-8><style>@page {{ size: A4 landscape }} {style}</style>{pages}</html>".encode()


def as_pdf(sheets, pick):
    return to_pdf(as_html(sheets, pick).decode())
