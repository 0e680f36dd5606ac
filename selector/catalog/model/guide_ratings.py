"""Derives a guide's load ratings in the five directions from whichever figures its maker prints.

Makers give five dynamic ratings, or the basic ratings C and C0 with either moment factors K or static moments.
A rating that cannot be derived is infinite.
"""

import math
from typing import TYPE_CHECKING

from selector.mechanics.loads import Loads

if TYPE_CHECKING:
    from selector.catalog.model.variants import Variant

DYNAMIC_FIELDS = ("fy_n", "fz_n", "mx_nm", "my_nm", "mz_nm", "guide_c_n", "kx_per_mm", "ky_per_mm", "kz_per_mm")
STATIC_FIELDS = ("guide_c0_n", "static_mx_nm", "static_my_nm", "static_mz_nm")


def _ratings_from_moment_factors(variant: "Variant", basic_rating_n: float | None) -> Loads:
    """Convert a basic rating, C or C0, into five ratings, given that a moment M counts as the force K·M."""
    force_n = basic_rating_n or math.inf
    factors_per_mm = (variant.kx_per_mm, variant.ky_per_mm, variant.kz_per_mm)
    moments_nm = [force_n / factor / 1000 if factor else math.inf for factor in factors_per_mm]
    return Loads(force_n, force_n, *moments_nm)


def static_ratings(variant: "Variant") -> Loads:
    """Return the guide's static ratings, infinite where unknown. The lower of a stated moment and C0/K counts."""
    published = (None, None, variant.static_mx_nm, variant.static_my_nm, variant.static_mz_nm)
    from_factors = _ratings_from_moment_factors(variant, variant.guide_c0_n)
    pairs = zip(published, from_factors, strict=True)
    return Loads._make(min(stated or math.inf, derived) for stated, derived in pairs)


def dynamic_ratings(variant: "Variant") -> Loads:
    """Return the guide's dynamic ratings, infinite where unknown.

    A rating is taken as stated, or else from C and its moment factor, or else as C/C0 times the static rating.
    """
    published = (variant.fy_n, variant.fz_n, variant.mx_nm, variant.my_nm, variant.mz_nm)
    from_factors = _ratings_from_moment_factors(variant, variant.guide_c_n)
    c_over_c0 = variant.guide_c_n / variant.guide_c0_n if variant.guide_c_n and variant.guide_c0_n else math.inf
    ratings = []
    for stated, derived, static in zip(published, from_factors, static_ratings(variant), strict=True):
        if stated:
            ratings.append(stated)
        elif derived < math.inf:
            ratings.append(derived)
        else:
            ratings.append(c_over_c0 * static)
    return Loads._make(ratings)
