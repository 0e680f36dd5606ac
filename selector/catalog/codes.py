"""Order codes: writing them, and reading them as people type them."""

import re
import unicodedata
from typing import TYPE_CHECKING, NamedTuple

from selector.catalog.records import Accessory, Gearbox, Kit, Motor, Mounting, Plate, Variant
from selector.text import listed, nearest

if TYPE_CHECKING:
    from selector.catalog.snapshot import Catalogue

STROKE = "****"
_LONGEST = 80
_LOOKALIKES = str.maketrans("OОАВСЕНКМРТХУ", "00ABCEHKMPTXY", " \t-_‐‑‒–—−\u200b\xad")
_AXIS = re.compile(
    r"(?P<series>5[EV])S(?P<size>\d{3})(?:BS(?P<lead>\d\d)P|TBL)(?P<stroke>\d{1,5}|\*{4})"
    r"(?P<version>[A-Z])(?P<carriage>[A-Z])(?P<carriages>\d)(?P<option>SA)?",
    re.ASCII,
)
_OUR_BEGINNINGS = re.compile(r"5[EV]S\d|[AP]M5E|FR5V|BG[AS]5|XP\d\d$|XYS\d|YZ\d\d5|TRCG|PCV5|SMS5V")
CARRIAGE_LETTERS = {"standard": "S", "short": "C"}


class Axis(NamedTuple):
    """A variant as it is ordered."""

    variant: Variant
    stroke_mm: int
    shock_absorber: bool = False

    @property
    def pattern(self) -> str:
        return self.variant.code + "SA" * self.shock_absorber

    @property
    def code(self) -> str:
        return self.pattern.replace(STROKE, f"{self.stroke_mm:04d}")

    @property
    def description(self) -> str:
        return f"{self.variant.description}, stroke {self.stroke_mm} mm" + ", shock absorbers" * self.shock_absorber

    @property
    def length_mm(self) -> float:
        return self.variant.length_mm + self.stroke_mm

    @property
    def reach_mm(self) -> float:
        """The farthest that an end of the profile can be from the middle of the carriage."""
        return self.length_mm - self.variant.carriage_length_mm / 2

    @property
    def mass_kg(self) -> float:
        return self.variant.mass_kg + self.variant.mass_per_stroke_kg_m * self.stroke_mm / 1000

    @property
    def moving_mass_kg(self) -> float:
        """A belt axis moves its profile, a screw axis only its carriage."""
        variant = self.variant
        profile_kg = variant.mass_per_stroke_kg_m * self.stroke_mm / 1000 if variant.drive == "belt" else 0
        return variant.moving_mass_kg + profile_kg

    @property
    def inertia_kgmm2(self) -> float:
        variant = self.variant
        return (variant.inertia_kgmm2 or 0) + (variant.inertia_per_stroke_kgmm2_mm or 0) * self.stroke_mm

    def taken_apart(self) -> list[tuple[str, str]]:
        """Each piece of the code, with what it means."""
        variant = self.variant
        pieces = [(variant.series, "series"), ("S", "square profile"), (f"{variant.size:03d}", "size")]
        if variant.drive == "belt":
            pieces.append(("TBL", "toothed belt"))
        else:
            lead = f"lead {variant.lead_mm} mm" if variant.lead_mm else "no screw"
            pieces += [("BS", "ball screw"), (f"{variant.lead_mm or 0:02d}P", lead)]
        pieces += [
            (f"{self.stroke_mm:04d}", "stroke in mm"),
            (variant.version, {"A": "standard axis", "D": "support axis", "H": "reinforced"}[variant.version]),
            (CARRIAGE_LETTERS[variant.carriage], f"{variant.carriage} carriage"),
            ("1", "one carriage"),
        ]
        return pieces + [("SA", "shock absorbers")] * self.shock_absorber


Orderable = Axis | Kit | Mounting | Plate | Accessory | Motor | Gearbox


class CodeError(ValueError):
    """`rule` is not_orderable or unknown_code for what is meant to be ours, and foreign for the rest."""

    def __init__(self, rule: str, message: str) -> None:
        super().__init__(message)
        self.rule = rule


def code_key(text: str) -> str:
    """What is left of a code without case, spaces, hyphens and look-alike letters."""
    short = text[:_LONGEST]
    return (short if short.isascii() else unicodedata.normalize("NFKC", short)).upper().translate(_LOOKALIKES)


def looks_ours(key: str) -> bool:
    return _OUR_BEGINNINGS.match(key) is not None


def is_axis_code(key: str) -> bool:
    """In form, whether or not it can be ordered."""
    return _AXIS.fullmatch(key) is not None


def split_stroke(key: str) -> tuple[str, int] | None:
    """An axis's code as its pattern and its stroke."""
    match = _AXIS.fullmatch(key)
    if not match or not match["stroke"].isdecimal():
        return None
    return key[: match.start("stroke")] + STROKE + key[match.end("stroke") :], int(match["stroke"])


def variant_code(variant: Variant) -> str:
    """The code that the datasheets' key gives for a variant's attributes."""
    return "".join(piece for piece, _ in Axis(variant, 99999).taken_apart()).replace("99999", STROKE)


def decode(text: str, catalogue: "Catalogue") -> Orderable:
    """Raises CodeError, saying why the code cannot be ordered or which real ones are near."""
    key = code_key(text)
    part = catalogue.by_key.get(key)
    if part is not None and not isinstance(part, Variant):
        return part
    if match := _AXIS.fullmatch(key):
        return _decode_axis(match, catalogue)
    near = nearest_codes(key, catalogue, cutoff=0.5 if looks_ours(key) else 0.8)
    if not near and not looks_ours(key):
        raise CodeError("foreign", "is not in the catalogue")
    raise CodeError("unknown_code", "is not in the catalogue" + (f"; nearest: {', '.join(near)}" if near else ""))


def nearest_codes(key: str, catalogue: "Catalogue", cutoff: float) -> list[str]:
    typed_stroke = re.search(r"[PL](\d{3,4})\D", key, re.ASCII)
    stroke = typed_stroke[1].zfill(4) if typed_stroke else STROKE
    # A motor that is like one of the user's own is still just another motor.
    parts = ((each, part) for each, part in catalogue.by_key.items() if not isinstance(part, Motor | Gearbox))
    codes = {each.replace(STROKE, stroke): part.code.replace(STROKE, stroke) for each, part in parts}
    return [codes[match] for match in nearest(key, codes, count=3, cutoff=cutoff)]


def _decode_axis(match: re.Match[str], catalogue: "Catalogue") -> Axis:
    key, stroke = match[0].removesuffix("SA"), match["stroke"]
    variant = catalogue.by_key.get(key[: match.start("stroke")] + STROKE + key[match.end("stroke") :])
    if not isinstance(variant, Variant):
        near = ", ".join(nearest_codes(key, catalogue, cutoff=0.5))
        raise CodeError("not_orderable", f"cannot be ordered: {_why_no_variant(match, catalogue)}; nearest: {near}")
    if stroke == STROKE or len(stroke) != 4:
        raise CodeError("not_orderable", "cannot be ordered: the stroke takes four digits, as in 0750")
    if not variant.min_stroke_mm <= int(stroke) <= variant.max_stroke_mm:
        strokes = f"{variant.min_stroke_mm} to {variant.max_stroke_mm} mm"
        raise CodeError("not_orderable", f"cannot be ordered: its stroke of {int(stroke)} mm is outside {strokes}")
    if match["option"] and variant.shock_option == "none":
        raise CodeError("not_orderable", f"cannot be ordered: Series {variant.series} has no shock absorbers (SA)")
    return Axis(variant, int(stroke), bool(match["option"]))


def _why_no_variant(match: re.Match[str], catalogue: "Catalogue") -> str:
    series, size, version, lead = match["series"], int(match["size"]), match["version"], int(match["lead"] or 0)
    family = [variant for variant in catalogue.axes if variant.series == series]

    def only_in(what: str, having: list[Variant]) -> str:
        sizes = sorted({variant.size for variant in having})
        return f"{what} exists only in size {listed(sizes)}" if sizes else f"Series {series} has no {what}"

    if (series == "5V") != (match["lead"] is None):
        return "the catalogue has Series 5E with a ball screw (BS) and Series 5V with a belt (TBL) only"
    if all(variant.size != size for variant in family):
        return f"Series {series} has no size {size}, only {listed(sorted({variant.size for variant in family}))}"
    of_version = [variant for variant in family if variant.version == version]
    if all(variant.size != size for variant in of_version):
        return only_in(f"version {version}", of_version)
    if version == "D" and lead:
        return "version D is a support axis with no screw, so its lead is 00P"
    if series == "5E" and version != "D" and not lead:
        return "00P means no screw, which goes with version D only"
    with_lead = [variant for variant in of_version if (variant.lead_mm or 0) == lead]
    if all(variant.size != size for variant in with_lead):
        return only_in(f"lead {lead:02d}P", with_lead)
    if match["carriages"] != "1":
        return "the axis comes with one carriage only"
    return f"there is no carriage {match['carriage']} for this axis"
