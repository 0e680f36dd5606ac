"""The lines of a bill of materials."""

from decimal import Decimal
from typing import NamedTuple

from typing_extensions import TypedDict

from selector.catalog.model.prices import PriceList, cents
from selector.i18n.messages import plain_data
from selector.search.part_counts import PartCounts


class BillLineJson(TypedDict):
    """One line of a bill of materials. Prices are decimal strings, and null where they are unknown."""

    code: str
    description: str
    quantity: int
    mass_kg: float | None
    unit_price: str | None
    price: str | None


class BillLine(NamedTuple):
    """One part with its quantity, mass and price."""

    code: str
    description: str
    quantity: int
    mass_kg: float | None
    """The mass of the whole line, or None where the datasheets give none."""
    unit_price: Decimal | None
    price: Decimal | None

    def to_dict(self) -> BillLineJson:
        return {
            "code": self.code,
            "description": plain_data(self.description),
            "quantity": self.quantity,
            "mass_kg": self.mass_kg,
            "unit_price": decimal_text(self.unit_price),
            "price": decimal_text(self.price),
        }


def decimal_text(amount: Decimal | None) -> str | None:
    """Write an amount for JSON, without an exponent."""
    return None if amount is None else f"{amount:f}"


def order_texts(counts: PartCounts) -> list[str]:
    """Write each part as its code, after its quantity if that is more than one: `KIT`, `4 x CLAMP`."""
    return [part.code if count == 1 else f"{count} x {part.code}" for part, count in counts]


def bill_lines(counts: PartCounts, prices: PriceList | None) -> list[BillLine]:
    """Make a line for each part, with its price at its quantity if the list has one."""
    lines = []
    for part, quantity in counts:
        unit_price = prices.unit_price(part, quantity) if prices else None
        mass_kg = None if part.mass_kg is None else part.mass_kg * quantity
        line = BillLine(part.code, part.description, quantity, mass_kg, None, None)
        if unit_price is not None:
            line = line._replace(unit_price=unrounded_price(unit_price), price=cents(unit_price * quantity))
        lines.append(line)
    return lines


def unrounded_price(amount: Decimal) -> Decimal:
    """Give a unit price in cents, or with all its decimals if a discount leaves more, so that lines multiply out."""
    return cents(amount) if amount == cents(amount) else amount.normalize()
