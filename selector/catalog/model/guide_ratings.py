"""A guide's ratings in the five directions, from the figures as its maker prints them."""

import math
from typing import TYPE_CHECKING

from selector.mechanics.loads import Loads

if TYPE_CHECKING:
    from selector.catalog.model.variants import Variant

DYNAMIC_FIELDS = ("fy_n", "fz_n", "mx_nm", "my_nm", "mz_nm", "guide_c_n", "kx_per_mm", "ky_per_mm", "kz_per_mm")
STATIC_FIELDS = ("guide_c0_n", "static_mx_nm", "static_my_nm", "static_mz_nm")


def _by_factors(variant: "Variant", force_n: float | None) -> Loads:
    """A moment M counts as the force K·M."""
    factors = (variant.kx_per_mm, variant.ky_per_mm, variant.kz_per_mm)
    force = force_n or math.inf
    return Loads(force, force, *(force / factor / 1000 if factor else math.inf for factor in factors))


def static_ratings(variant: "Variant") -> Loads:
    """Infinite where none is published. Of a static moment and what its factor gives, the lower counts."""
    stated = (None, None, variant.static_mx_nm, variant.static_my_nm, variant.static_mz_nm)
    by_factors = _by_factors(variant, variant.guide_c0_n)
    return Loads._make(min(one or math.inf, other) for one, other in zip(stated, by_factors, strict=True))


def dynamic_ratings(variant: "Variant") -> Loads:
    """Each as stated, or else by C and its factor, or else as the share C/C0 of its static rating."""
    stated = (variant.fy_n, variant.fz_n, variant.mx_nm, variant.my_nm, variant.mz_nm)
    share = variant.guide_c_n / variant.guide_c0_n if variant.guide_c_n and variant.guide_c0_n else math.inf
    ways = zip(stated, _by_factors(variant, variant.guide_c_n), static_ratings(variant), strict=True)
    return Loads._make(own or (factor if factor < math.inf else share * static) for own, factor, static in ways)
