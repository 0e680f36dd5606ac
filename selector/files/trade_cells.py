"""A quotation, order or invoice in UBL or CII as a sheet: a header, its lines, and its charges and totals."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from selector.files.sheet_cells import Cell, Sheet
from selector.files.xml_paths import all_at, number_at, text_at
from selector.i18n.messages import Message

_HEADER = ("position", "code", "part number", "description", "quantity", "price", "amount", "currency")
_UBL_LINES = ("QuotationLine", "RequestForQuotationLine", "OrderLine", "InvoiceLine")
LINE_ELEMENTS = frozenset((*_UBL_LINES, "IncludedSupplyChainTradeLineItem"))
"""The names of the elements that hold one line, in UBL and CII."""
_UBL_ALTERNATIVES = ("SellerProposedSubstituteLineItem", "BuyerProposedSubstituteLineItem", "AlternativeLineItem")


class _Charge(NamedTuple):
    amount: float
    """Negative for an allowance."""
    percent: float | None


class _Line(NamedTuple):
    position: str
    makers_code: str
    sellers_code: str
    description: str
    quantity: float | None
    price: float | None
    pieces_priced: float | None
    charges: list[_Charge]
    amount: float | None

    def cells(self, currency: str) -> list[Cell]:
        price = self.price and self.price / (self.pieces_priced or 1)
        if price is not None and self.quantity:
            price += sum(each.amount for each in self.charges) / self.quantity
        figures = ("" if each is None else each for each in (self.quantity, price, self.amount))
        return [self.position, self.makers_code, self.sellers_code, self.description, *figures, currency]


def _sheet(lines: list[_Line], charges: list[_Charge], sums: dict[str, float | None], currency: str) -> Sheet:
    """`sums` has that of the lines first. Its words are those that the reader of any quote knows."""
    if not lines:
        raise ValueError(Message("quote_lines.empty"))
    of_lines, *others = sums.items()
    closing = [of_lines, *((_words_for(each), each.amount) for each in charges), *others]
    rows: list[list[Cell]] = [list(_HEADER), *(line.cells(currency) for line in lines)]
    rows += [["", "", "", words, "", "", f"{amount:.2f}"] for words, amount in closing if amount]
    return Sheet(rows, [])


def _words_for(charge: _Charge) -> str:
    if not charge.percent:
        return "Discount" if charge.amount < 0 else "Charge"
    return f"{'Discount' if charge.amount < 0 else 'Surcharge'} {charge.percent:g} %"


def read_ubl(root: Element) -> Sheet:
    """Raises ValueError."""
    totals = ("QuotedMonetaryTotal", "AnticipatedMonetaryTotal", "LegalMonetaryTotal")

    def total(name: str) -> float | None:
        return number_at(root, *(f"{each}/{name}" for each in totals))

    payable = (total("PayableAmount") or 0) + (total("PrepaidAmount") or 0) - (total("PayableRoundingAmount") or 0)
    sums = {
        "Subtotal": total("LineExtensionAmount"),
        "Net total": total("TaxExclusiveAmount"),
        "Tax": number_at(root, "TaxTotal/TaxAmount"),
        "Total": total("TaxInclusiveAmount") or payable,
    }
    currency = next((named for each in root.iter() if (named := each.get("currencyID"))), "")
    return _sheet(list(_ubl_lines(root)), _ubl_charges(root), sums, currency)


def _ubl_lines(root: Element) -> Iterator[_Line]:
    for line in all_at(root, *_UBL_LINES):
        for item in all_at(line, "LineItem") or [line]:
            yield _ubl_line(item)
        for item in all_at(line, *_UBL_ALTERNATIVES):
            yield _ubl_line(item)._replace(position="Alternative")


def _ubl_line(item: Element) -> _Line:
    return _Line(
        position=text_at(item, "ID"),
        makers_code=text_at(item, "Item/ManufacturersItemIdentification/ID", "Item/BuyersItemIdentification/ID"),
        sellers_code=text_at(item, "Item/SellersItemIdentification/ID"),
        description=f"{text_at(item, 'Item/Name')} {text_at(item, 'Item/Description')}",
        quantity=number_at(item, "Quantity", "InvoicedQuantity"),
        price=number_at(item, "Price/PriceAmount"),
        pieces_priced=number_at(item, "Price/BaseQuantity"),
        charges=_ubl_charges(item),
        amount=number_at(item, "LineExtensionAmount"),
    )


def _ubl_charges(parent: Element) -> list[_Charge]:
    """The factor is per cent in some profiles and a fraction in others. The base tells, or else its size."""
    charges = []
    for each in all_at(parent, "AllowanceCharge"):
        amount, factor = number_at(each, "Amount") or 0, number_at(each, "MultiplierFactorNumeric")
        base = number_at(each, "BaseAmount")
        percent = 100 * amount / base if base else factor and (100 * factor if factor < 1 else factor)
        charges.append(_Charge(_sign(text_at(each, "ChargeIndicator")) * amount, percent))
    return charges


def _sign(is_charge: str) -> int:
    return 1 if is_charge.lower() in ("true", "1") else -1


def read_cii(root: Element) -> Sheet:
    """Invoices (XRechnung, ZUGFeRD, Factur-X) and orders (Order-X) name their parts alike. Raises ValueError."""
    lines = [_cii_line(each) for each in all_at(root, "*/IncludedSupplyChainTradeLineItem")]
    settlements = all_at(root, "*/ApplicableHeaderTradeSettlement", "*/ApplicableSupplyChainTradeSettlement")
    settlement = settlements[0] if settlements else Element("")
    services = all_at(settlement, "SpecifiedLogisticsServiceCharge")
    charges = [*_cii_charges(settlement), *(_Charge(number_at(each, "AppliedAmount") or 0, None) for each in services)]
    names = {"Subtotal": "LineTotal", "Net total": "TaxBasisTotal", "Tax": "TaxTotal", "Total": "GrandTotal"}
    sums = {words: number_at(settlement, f"*/{name}Amount") for words, name in names.items()}
    currency = text_at(settlement, "InvoiceCurrencyCode", "OrderCurrencyCode", "QuotationCurrencyCode")
    return _sheet(lines, charges, sums, currency)


def _cii_line(item: Element) -> _Line:
    product = "SpecifiedTradeProduct"
    settlements = all_at(item, "SpecifiedLineTradeSettlement", "SpecifiedSupplyChainTradeSettlement")
    return _Line(
        position=text_at(item, "*/LineID"),
        makers_code=text_at(
            item, *(f"{product}/{each}" for each in ("ManufacturerAssignedID", "ModelID", "BuyerAssignedID"))
        ),
        sellers_code=text_at(item, f"{product}/SellerAssignedID"),
        description=f"{text_at(item, f'{product}/Name')} {text_at(item, f'{product}/Description')}",
        quantity=number_at(item, "*/BilledQuantity", "*/AgreedQuantity", "*/RequestedQuantity"),
        price=number_at(item, "*/NetPriceProductTradePrice/ChargeAmount"),
        pieces_priced=number_at(item, "*/NetPriceProductTradePrice/BasisQuantity"),
        charges=[charge for each in settlements for charge in _cii_charges(each)],
        amount=number_at(item, "*/*/LineTotalAmount"),
    )


def _cii_charges(settlement: Element) -> list[_Charge]:
    return [
        _Charge(
            _sign(text_at(each, "ChargeIndicator/Indicator")) * (number_at(each, "ActualAmount") or 0),
            number_at(each, "CalculationPercent"),
        )
        for each in all_at(settlement, "SpecifiedTradeAllowanceCharge")
    ]
