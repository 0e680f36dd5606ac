"""Reads a quotation, an order or an invoice in UBL (OASIS Universal Business Language) as a sheet."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from selector.files.formats.trade_documents import TradeCharge, TradeLine, TradeTotals, build_trade_sheet, charge_sign
from selector.files.formats.xml_paths import find_all, find_number, find_text
from selector.files.sheet import Sheet

UBL_LINE_ELEMENTS = ("QuotationLine", "RequestForQuotationLine", "OrderLine", "InvoiceLine")
_ALTERNATIVE_ELEMENTS = ("SellerProposedSubstituteLineItem", "BuyerProposedSubstituteLineItem", "AlternativeLineItem")
_TOTALS_ELEMENTS = ("QuotedMonetaryTotal", "AnticipatedMonetaryTotal", "LegalMonetaryTotal")


def read_ubl(root: Element) -> Sheet:
    """Return the document as a sheet. Raises ValueError if it has no lines, or a number cannot be read."""
    totals = _read_totals(root)
    currency = next(filter(None, (element.get("currencyID") for element in root.iter())), "")
    return build_trade_sheet(list(_read_lines(root)), _read_charges(root), totals, currency)


def _read_totals(root: Element) -> TradeTotals:
    """Return the document's totals. A missing gross total is worked back from the amount that is left to pay."""

    def find_total(name: str) -> float | None:
        """Return the amount of this name from whichever element holds the totals in this type of document."""
        return find_number(root, *(f"{parent}/{name}" for parent in _TOTALS_ELEMENTS))

    payable = find_total("PayableAmount") or 0
    prepaid = find_total("PrepaidAmount") or 0
    rounding = find_total("PayableRoundingAmount") or 0
    return TradeTotals(
        of_lines=find_total("LineExtensionAmount"),
        net=find_total("TaxExclusiveAmount"),
        tax=find_number(root, "TaxTotal/TaxAmount"),
        gross=find_total("TaxInclusiveAmount") or payable + prepaid - rounding,
    )


def _read_lines(root: Element) -> Iterator[TradeLine]:
    """Yield each line item, followed by its proposed substitutes, which get the position "Alternative"."""
    for line in find_all(root, *UBL_LINE_ELEMENTS):
        for item in find_all(line, "LineItem") or [line]:
            yield _read_line_item(item)
        for item in find_all(line, *_ALTERNATIVE_ELEMENTS):
            yield _read_line_item(item)._replace(position="Alternative")


def _read_line_item(item: Element) -> TradeLine:
    return TradeLine(
        position=find_text(item, "ID"),
        makers_code=find_text(item, "Item/ManufacturersItemIdentification/ID", "Item/BuyersItemIdentification/ID"),
        sellers_code=find_text(item, "Item/SellersItemIdentification/ID"),
        description=f"{find_text(item, 'Item/Name')} {find_text(item, 'Item/Description')}",
        quantity=find_number(item, "Quantity", "InvoicedQuantity"),
        price=find_number(item, "Price/PriceAmount"),
        pieces_priced=find_number(item, "Price/BaseQuantity"),
        charges=_read_charges(item),
        amount=find_number(item, "LineExtensionAmount"),
    )


def _read_charges(parent: Element) -> list[TradeCharge]:
    """Return the charges and allowances that belong directly to a line item or to the whole document."""
    charges = []
    for element in find_all(parent, "AllowanceCharge"):
        amount = find_number(element, "Amount") or 0
        sign = charge_sign(find_text(element, "ChargeIndicator"))
        charges.append(TradeCharge(sign * amount, _charge_percent(element, amount)))
    return charges


def _charge_percent(charge: Element, amount: float) -> float | None:
    """Return a charge as a percentage of its base, or None if it has neither a base nor a factor.

    The factor is in per cent in some profiles and a fraction in others. So the base amount is preferred, and without
    one a factor below 1 is taken for a fraction.
    """
    factor = find_number(charge, "MultiplierFactorNumeric")
    if base_amount := find_number(charge, "BaseAmount"):
        return 100 * amount / base_amount
    if factor and factor < 1:
        return 100 * factor
    return factor
