"""Column headings: their spellings in the datasheets' languages, and the units that they carry."""

import re
from collections.abc import Mapping

from selector.text import key_form

# Earlier spellings win: "Référence" is the code only in a table that has no better code column.
_SPELLINGS = {
    "code": """code, order code, part number, part no, product code, item code, article number, article no,
        artikelnummer, artikelnr, artikel nr, art nr, bestellnummer, código, codice, codice articolo,
        code article, артикул, код, sku, article, artikel, artículo, articolo, référence, referencia, réf,
        model, mod, part""",
    "quantity": "quantity, qty, menge, anzahl, stück, cantidad, cant, quantité, qté, quantità, qtà, q tà, "
    "количество, кол во, pcs",
    "price": """unit price, price each, price per unit, einzelpreis, stückpreis, precio unitario,
        prix unitaire, prezzo unitario, цена за единицу, price, preis, precio, prix, prezzo, цена,
        list price, listenpreis, net price, nettopreis""",
    "price_per_mm": "price per mm, price mm, per mm, preis pro mm, preis je mm, precio por mm, prix par mm, "
    "prezzo al mm, prezzo per mm, цена за мм",
    "currency": "currency, währung, moneda, divisa, devise, valuta, валюта",
    "min_quantity": "min quantity, minimum quantity, min qty, moq, mindestmenge, ab menge, cantidad mínima, "
    "quantité minimale, quantità minima, минимальное количество",
    "discount": "discount, rabatt, descuento, remise, sconto, скидка",
    "valid_from": "valid from, gültig ab, gültig von, válido desde, valable du, valide du, valido dal, действует с",
    "valid_to": "valid to, valid until, gültig bis, válido hasta, valable jusqu'au, valable au, valide au, "
    "valido al, valido fino al, действует до",
    "description": "description, beschreibung, bezeichnung, descripción, désignation, descrizione, описание, "
    "наименование",
    "item": "item, assembly, baugruppe, conjunto, ensemble, gruppo, узел",
    "mass": "mass, payload, masse, masa, massa, масса",
    "stroke": "stroke, travel, hub, carrera, course, corsa, ход",
    "life": "life, lebensdauer, vida, vida útil, durée de vie, durata, ресурс, срок службы",
    "speed": "speed, velocity, geschwindigkeit, velocidad, vitesse, velocità, скорость",
    "acceleration": "acceleration, beschleunigung, aceleración, accelerazione, ускорение",
    "force": "force, kraft, fuerza, forza, усилие",
    "orientation": "orientation, einbaulage, orientación, orientamento, ориентация",
}
_UNIT_FORMS = (
    re.compile(r"(.+?)\s*[\[(]\s*([^\])]*?)\s*[\])]\s*"),
    re.compile(r"(.+?)(?: in |, ?| / )(\S+)"),
    re.compile(r"(.+?)[ _]([^ _]+)"),
    re.compile(r"(.+?) ?([%€$£])"),
)
_UNIT_WORDS = re.compile(
    r"[%€$£°]|eur|usd|gbp|chf|rub|руб\.?|k?g|lbs?|[mck]?m|in|inch|ft|мм|кг|км|k?n|lbf|m?s|h|hours|years|cycles"
    r"|deg|°[cf]|[mc]?m/(s[2²]?|min)|in/s[2²]?",
    re.IGNORECASE,
)


def spellings(names: tuple[str, ...]) -> dict[str, tuple[str, int]]:
    """Each way to head these columns, with the column that it means and its rank among them."""
    found: dict[str, tuple[str, int]] = {}
    for name in names:
        for rank, spelling in enumerate(_SPELLINGS.get(name, name).split(",")):
            found.setdefault(squeezed(spelling), (name, rank))
    # "part" spells the code in a price list, but is a column of its own in the catalogue.
    return found | {squeezed(name): (name, 0) for name in names if found.get(squeezed(name), ("",))[0] != name}


def squeezed(heading: str) -> str:
    return key_form(heading).replace("_", "")


def match_heading(heading: str, known: Mapping[str, tuple[str, int]]) -> tuple[str, int, str] | None:
    """The column, its rank and its unit: `Stroke [in]` is the stroke, in inches."""
    if len(heading) > 80:
        return None
    for form in _UNIT_FORMS:
        match = form.fullmatch(heading)
        bracketed = form is _UNIT_FORMS[0]
        if match and (bracketed or _UNIT_WORDS.fullmatch(match[2])) and squeezed(match[1]) in known:
            # "price_mm" is a column of its own, not a price in millimetres.
            if key_form(match[2]) and squeezed(heading) in known:
                break
            return (*known[squeezed(match[1])], match[2])
    return (*known[squeezed(heading)], "") if squeezed(heading) in known else None
