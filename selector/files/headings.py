"""Column headings: their spellings in the datasheets' languages, and the units that they carry."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from selector.text import key_form

# Earlier spellings win: "Référence" is the code only in a table that has no better code column.
_SPELLINGS = {
    "code": """code, order code, part number, part no, product code, item code, item number, article number,
        article no, artikelnummer, artikelnr, artikel nr, art nr, bestellnummer, código, codice, codice articolo,
        cod articolo, code article, артикул, код, sku, article, artikel, artículo, articolo, référence, referencia,
        réf, cod, model, mod, part""",
    "quantity": """quantity, qty, menge, anzahl, stück, cantidad, cant, uds, unidades, quantité, qté, quantità, qtà,
        количество, кол во, pcs""",
    "price": """unit price, price each, price per unit, einzelpreis, e preis, stückpreis, precio unitario, precio ud,
        precio unit, prix unitaire, pu, prezzo unitario, prezzo unit, цена за единицу, цена за шт, price, preis,
        precio, prix, prezzo, цена, list price, listenpreis, nettopreis""",
    "price_per_mm": """price per mm, price mm, per mm, eur mm, preis pro mm, preis je mm, preis mm, precio por mm,
        precio mm, prix par mm, prix mm, prezzo al mm, prezzo per mm, prezzo mm, цена за мм""",
    "currency": "currency, währung, moneda, divisa, devise, valuta, валюта",
    "min_quantity": """min quantity, minimum quantity, min qty, moq, mindestmenge, ab menge, staffel, cantidad mínima,
        quantité minimale, quantità minima, минимальное количество""",
    "discount": "discount, rabatt, descuento, dto, remise, sconto, sc, скидка",
    "valid_from": """valid from, start date, gültig ab, gültig von, válido desde, valable du, valide du, valido dal,
        действует с""",
    "valid_to": """valid to, valid until, expiry date, expires, end date, gültig bis, válido hasta, valable jusqu'au,
        valable au, valide au, valido al, valido fino al, действует до""",
    "description": """description, beschreibung, bezeichnung, descripción, désignation, descrizione, описание,
        наименование""",
    "item": "item, assembly, baugruppe, conjunto, ensemble, gruppo, узел",
    "mass": "mass, payload, masse, nutzlast, masa, massa, масса",
    "stroke": "stroke, travel, hub, carrera, course, corsa, ход",
    "life": "life, service life, lifetime, lebensdauer, vida, vida útil, durée de vie, durata, ресурс, срок службы",
    "speed": "speed, velocity, geschwindigkeit, velocidad, vitesse, velocità, скорость",
    "acceleration": "acceleration, beschleunigung, aceleración, accelerazione, ускорение",
    "force": "force, kraft, fuerza, forza, усилие",
    "orientation": "orientation, einbaulage, lage, ausrichtung, orientación, orientamento, ориентация",
}
# Words that leave a heading's meaning as it is: "Prix unitaire HT", "Max. speed", "Preis 2026".
_QUALIFIERS = re.compile(
    r"(?<![^_])(?:ht|hors_taxes?|net|netto|neto|max|maximum|top|excl?_vat|ohne_mwst|sin_iva|без_ндс|20\d\d)(?![^_])"
)
_BRACKETED = re.compile(r"(.+?)\s*[\[(]\s*([^\])]*?)\s*[\])]\s*")
_FOLLOWED = tuple(map(re.compile, (r"(.+?)(?: in |, ?| / )(\S+)", r"(.+?)[ _]([^ _]+)", r"(.+?) ?([%€$£])")))
_OF_MOTION = r"[mc]?m/(?:s[2²]?|min)|in/s[2²]?|мм?/с[2²]?|k?n|lbf|m?s"
_UNITS = re.compile(
    rf"[%€$£°]|eur|usd|gbp|chf|rub|руб\.?|евро|шт\.?|k?g|lbs?|[mck]?m|in|inch|ft|мм|кг|км|h|hours|years|cycles|deg|°[cf]"
    rf"|{_OF_MOTION}",
    re.IGNORECASE,
)
_LONGEST = 80

Known = Mapping[str, tuple[str, int]]
"""Each way to head a table's columns, with the column that it means and its rank among that column's spellings."""


class Heading(NamedTuple):
    column: str
    rank: int
    unit: str


def spellings(names: tuple[str, ...]) -> dict[str, tuple[str, int]]:
    found: dict[str, tuple[str, int]] = {}
    for name in names:
        for rank, spelling in enumerate(_SPELLINGS.get(name, name).split(",")):
            found.setdefault(squeezed(spelling), (name, rank))
    # "part" spells the code in a price list, but is a column of its own in the catalogue.
    return found | {squeezed(name): (name, 0) for name in names if found.get(squeezed(name), ("",))[0] != name}


def squeezed(heading: str) -> str:
    return key_form(heading.replace("€/", "eur/")).replace("_", "")


def unit_in(cell: str) -> str | None:
    """The unit, if the cell holds one and nothing else."""
    bare = cell.strip("[]() ")
    return bare if _UNITS.fullmatch(bare) else None


def has_unit_of_motion(heading: str) -> bool:
    """Whether it ends in a unit of speed, acceleration, force or time."""
    return re.search(rf"(?:[\[(]|, ?| in )(?:{_OF_MOTION})[\])]?$", heading[:_LONGEST], re.IGNORECASE) is not None


def match_heading(heading: str, known: Known) -> Heading | None:
    """`Stroke [in]` is the stroke, in inches."""
    if len(heading) > _LONGEST:
        return None
    splits = [
        (match[1], match[2])
        for form in (_BRACKETED, *_FOLLOWED)
        if (match := form.fullmatch(heading)) and (form is _BRACKETED or _UNITS.fullmatch(match[2]))
    ]
    # "price_mm" is a column of its own, not a price in millimetres.
    if squeezed(heading) in known and all(key_form(unit) for _, unit in splits):
        splits = []
    for name, unit in (*splits, (heading, "")):
        for form, demotion in ((name, 0), (_QUALIFIERS.sub("", key_form(name)), 100)):
            if found := known.get(squeezed(form)):
                return Heading(found[0], found[1] + demotion, unit)
    return None
