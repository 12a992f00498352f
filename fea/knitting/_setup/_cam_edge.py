"""How far a flat cam yields under the heel, next to the cam's own lowest edge.

The formula for crushing is that of a long line of contact. A leaning heel bears on a short one, at
an edge with no metal beside it, and there the cam yields about three times as far.
"""

import math

import numpy as np

from fea._base import Floats
from geometry import Material

# By Hertz, for a heel's edge of radius 0.2 mm under 300 N/mm. It enters by its logarithm alone.
CONTACT_WIDTH = 0.05  # mm
# A mirror image of the load would leave the cam's side on rollers. A free side is softer by this
# factor on the image, which solid elements give for steel.
_FREE_SIDE = 1.5


def edge_compliance(lengths: Floats, material: Material) -> Floats:
    """Of each piece under its own even pressure, mm/N, by Boussinesq's solution and its image.

    The pieces have these `lengths` (mm), and follow each other from the cam's edge.
    """
    ends = np.cumsum(lengths)
    starts = ends - lengths
    image = (_closeness(2 * ends) + _closeness(2 * starts)) / 2 - _closeness(starts + ends)
    softness = (1 - material.poisson_ratio**2) / (math.pi * material.youngs_modulus)
    return softness * (_closeness(lengths) + _FREE_SIDE * image) / (lengths * CONTACT_WIDTH) ** 2


def _closeness(lengths: Floats) -> Floats:
    """∫∫ dA·dA′/r over all pairs of points of a strip, mm³."""
    a, b = np.maximum(lengths, 1e-9), CONTACT_WIDTH
    sides = 2 * a * b * (a * np.arcsinh(b / a) + b * np.arcsinh(a / b))
    return np.asarray(sides + 2 / 3 * (a**3 + b**3 - np.hypot(a, b) ** 3))
