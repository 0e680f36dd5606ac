"""Reads a trade document in CII (UN/CEFACT Cross Industry Invoice) as a sheet.

Invoices (XRechnung, ZUGFeRD, Factur-X) and orders (Order-X) name their elements alike, so one reader serves them all.
"""

from xml.etree.ElementTree import Element

from selector.files.formats.trade_documents import TradeCharge, TradeLine, TradeTotals, build_trade_sheet, charge_sign
from selector.files.formats.xml_paths import find_all, find_number, find_text
from selector.files.sheet import Sheet

CII_LINE_ELEMENT = "IncludedSupplyChainTradeLineItem"
_PRODUCT = "SpecifiedTradeProduct"


def read_cii(root: Element) -> Sheet:
    """Return the document as a sheet. Raises ValueError if it has no lines, or a number cannot be read."""
    lines = [_read_line_item(item) for item in find_all(root, f"*/{CII_LINE_ELEMENT}")]
    settlements = find_all(root, "*/ApplicableHeaderTradeSettlement", "*/ApplicableSupplyChainTradeSettlement")
    settlement = settlements[0] if settlements else Element("")
    charges = _read_charges(settlement)
    for service in find_all(settlement, "SpecifiedLogisticsServiceCharge"):
        charges.append(TradeCharge(find_number(service, "AppliedAmount") or 0, percent=None))
    totals = TradeTotals(
        of_lines=find_number(settlement, "*/LineTotalAmount"),
        net=find_number(settlement, "*/TaxBasisTotalAmount"),
        tax=find_number(settlement, "*/TaxTotalAmount"),
        gross=find_number(settlement, "*/GrandTotalAmount"),
    )
    currency = find_text(settlement, "InvoiceCurrencyCode", "OrderCurrencyCode", "QuotationCurrencyCode")
    return build_trade_sheet(lines, charges, totals, currency)


def _read_line_item(item: Element) -> TradeLine:
    settlements = find_all(item, "SpecifiedLineTradeSettlement", "SpecifiedSupplyChainTradeSettlement")
    code_paths = [f"{_PRODUCT}/{name}" for name in ("ManufacturerAssignedID", "ModelID", "BuyerAssignedID")]
    name = find_text(item, f"{_PRODUCT}/Name")
    description = find_text(item, f"{_PRODUCT}/Description")
    return TradeLine(
        position=find_text(item, "*/LineID"),
        makers_code=find_text(item, *code_paths),
        sellers_code=find_text(item, f"{_PRODUCT}/SellerAssignedID"),
        description=f"{name} {description}",
        quantity=find_number(item, "*/BilledQuantity", "*/AgreedQuantity", "*/RequestedQuantity"),
        price=find_number(item, "*/NetPriceProductTradePrice/ChargeAmount"),
        pieces_priced=find_number(item, "*/NetPriceProductTradePrice/BasisQuantity"),
        charges=[charge for settlement in settlements for charge in _read_charges(settlement)],
        amount=find_number(item, "*/*/LineTotalAmount"),
    )


def _read_charges(settlement: Element) -> list[TradeCharge]:
    """Return the charges and allowances in the settlement of a line item or of the whole document."""
    charges = []
    for element in find_all(settlement, "SpecifiedTradeAllowanceCharge"):
        sign = charge_sign(find_text(element, "ChargeIndicator/Indicator"))
        amount = find_number(element, "ActualAmount") or 0
        charges.append(TradeCharge(sign * amount, find_number(element, "CalculationPercent")))
    return charges
