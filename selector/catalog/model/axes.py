"""An axis as it is ordered: a variant, with its stroke and option."""

from typing import NamedTuple

from selector.catalog.model.code_patterns import STROKE
from selector.catalog.model.records import Accessory, Gearbox, Kit, Motor, Mounting, Plate
from selector.catalog.model.strokes import Stock
from selector.catalog.model.variants import Variant
from selector.i18n.messages import Message


class Axis(NamedTuple):
    variant: Variant
    stroke_mm: float
    shock_absorber: bool = False

    @property
    def _option(self) -> str:
        return (self.variant.family.code.shock_absorber or "") if self.shock_absorber else ""

    @property
    def pattern(self) -> str:
        return self.variant.code + self._option

    @property
    def stock(self) -> Stock | None:
        return self.variant.stock.get(self.stroke_mm)

    @property
    def stroke_in_code(self) -> str:
        return self.stock.in_code if self.stock else self.variant.code_pattern.stroke_written(self.stroke_mm)

    @property
    def code(self) -> str:
        return self.pattern.replace(STROKE, self.stroke_in_code)

    def covering(self, travel_mm: float) -> "Axis":
        return self._replace(stroke_mm=self.variant.stroke_for(travel_mm))

    @property
    def description(self) -> str:
        return Message(
            "part.damped_axis" if self.shock_absorber else "part.axis",
            about=self.variant.description,
            stroke=self.stroke_mm,
        )

    @property
    def length_mm(self) -> float:
        return (self.stock and self.stock.length_mm) or self.variant.bare_length_mm + self.stroke_mm

    @property
    def reach_mm(self) -> float:
        """The farthest that an end of the profile can be from the middle of the carriage."""
        return self.length_mm - self.variant.carriage_length_mm / 2

    @property
    def mass_kg(self) -> float:
        if self.stock and self.stock.mass_kg:
            return self.stock.mass_kg
        return (self.variant.mass_kg or 0) + self.variant.profile_kg_m * self.stroke_mm / 1000

    @property
    def moving_mass_kg(self) -> float:
        variant = self.variant
        profile_kg = variant.profile_kg_m * self.stroke_mm / 1000 if variant.family.moving == "profile" else 0
        return variant.moving_mass_kg + profile_kg

    def taken_apart(self) -> list[tuple[str, str]]:
        """Each piece of the code, with what it means."""
        variant = self.variant
        key, values = variant.family.code, variant.code_values(self.stroke_in_code)
        meanings = {
            "lead": Message("piece.lead_of", lead=variant.lead_mm) if variant.lead_mm else Message("piece.no_screw"),
            "version": key.versions.get(variant.version or "") or Message("piece.version"),
            "carriage": Message(f"piece.{variant.carriage}_carriage"),
        }
        if self.stroke_in_code != variant.code_pattern.stroke_written(self.stroke_mm):
            meanings["stroke"] = Message("piece.stands_for_stroke", stroke=self.stroke_mm)
        pieces = []
        for piece in variant.code_pattern.pieces:
            plain = Message(f"piece.{piece.field}") if piece.field else key.meanings.get(piece.before, "")
            pieces.append((piece.written(values), meanings.get(piece.field, plain)))
        return [*pieces, (self._option.lstrip("-"), Message("piece.shock_absorber"))] if self._option else pieces


Orderable = Axis | Kit | Mounting | Plate | Accessory | Motor | Gearbox
