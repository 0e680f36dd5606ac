"""An axis as it is ordered: a catalogue variant with a particular stroke and option."""

from typing import NamedTuple

from selector.catalog.model.code_patterns import STROKE_PLACEHOLDER
from selector.catalog.model.records import Accessory, Gearbox, Kit, Motor, Mounting, Plate
from selector.catalog.model.strokes import StockItem
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message


class Axis(NamedTuple):
    """A variant in one stroke, with or without shock absorbers."""

    variant: Variant
    stroke_mm: float
    shock_absorber: bool = False

    @property
    def _option_suffix(self) -> str:
        """Return the ending of the order code that orders shock absorbers, or "" if the axis has none."""
        return (self.variant.family.code.shock_absorber or "") if self.shock_absorber else ""

    @property
    def pattern(self) -> str:
        """Return the order code, including any option, with **** in place of the stroke."""
        return self.variant.code + self._option_suffix

    @property
    def stock(self) -> StockItem | None:
        """Return the entry for this stroke in the variant's table of stock strokes, or None if it has no such entry."""
        return self.variant.stock.get(self.stroke_mm)

    @property
    def stroke_in_code(self) -> str:
        """Return the text that replaces **** in the order code, such as "0750". Some makers put a length there."""
        return self.stock.in_code if self.stock else self.variant.code_pattern.format_stroke(self.stroke_mm)

    @property
    def code(self) -> str:
        """Return the complete order code."""
        return self.pattern.replace(STROKE_PLACEHOLDER, self.stroke_in_code)

    def covering(self, travel_mm: float) -> "Axis":
        """Return the same axis in the shortest stroke that covers the travel, as `Variant.stroke_for` chooses it."""
        return self._replace(stroke_mm=self.variant.stroke_for(travel_mm))

    @property
    def description(self) -> str:
        """Return the text that describes the axis and its stroke in a bill of materials."""
        return Message(
            "part.damped_axis" if self.shock_absorber else "part.axis",
            about=self.variant.description,
            stroke=self.stroke_mm,
        )

    @property
    def length_mm(self) -> float:
        """Return the overall length: as listed for a stock stroke, or else that at zero stroke plus the stroke."""
        return (self.stock and self.stock.length_mm) or self.variant.bare_length_mm + self.stroke_mm

    @property
    def reach_mm(self) -> float:
        """Return the farthest that an end of the profile can be from the middle of the carriage."""
        return self.length_mm - self.variant.carriage_length_mm / 2

    @property
    def mass_kg(self) -> float:
        """Return the mass of the whole axis: as listed for a stock stroke, or else from its mass per metre."""
        if self.stock and self.stock.mass_kg:
            return self.stock.mass_kg
        return (self.variant.mass_kg or 0) + self.variant.profile_kg_m * self.stroke_mm / 1000

    @property
    def moving_mass_kg(self) -> float:
        """Return the mass of the axis's own moving parts, which grows with the stroke if the profile moves."""
        variant = self.variant
        profile_kg = variant.profile_kg_m * self.stroke_mm / 1000 if variant.family.moving == "profile" else 0
        return variant.moving_mass_kg + profile_kg

    def taken_apart(self) -> list[tuple[str, str]]:
        """Split the order code into its pieces, and return a pair of text and meaning for each."""
        scheme = self.variant.family.code
        values = self.variant.code_fields(self.stroke_in_code)
        field_meanings = self._field_meanings()
        explained = []
        for piece in self.variant.code_pattern.pieces:
            if piece.field:
                meaning = field_meanings.get(piece.field, Message(f"piece.{piece.field}"))
            else:
                meaning = scheme.meanings.get(piece.prefix, "")
            explained.append((piece.fill_in(values), meaning))
        if self._option_suffix:
            explained.append((self._option_suffix.lstrip("-"), Message("piece.shock_absorber")))
        return explained

    def _field_meanings(self) -> dict[str, str]:
        """Return, by field name, the meanings of those fields of the order code whose meaning depends on the axis."""
        variant = self.variant
        meanings = {
            "lead": Message("piece.lead_of", lead=variant.lead_mm) if variant.lead_mm else Message("piece.no_screw"),
            "version": variant.family.code.versions.get(variant.version or "") or Message("piece.version"),
            "carriage": Message(f"piece.{variant.carriage}_carriage"),
        }
        if self.stroke_in_code != variant.code_pattern.format_stroke(self.stroke_mm):
            meanings["stroke"] = Message("piece.stands_for_stroke", stroke=self.stroke_mm)
        return meanings


Orderable = Axis | Kit | Mounting | Plate | Accessory | Motor | Gearbox
"""Anything that has a complete order code."""
