"""Hertz's contact of two curved bodies of one material, without friction."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry import Material

# A line is taken as an ellipse this slender, and a circle as one this round. The stress formula
# divides by zero at both limits.
_ASPECT_LIMITS = 1e-4, 0.999


@dataclass(frozen=True, kw_only=True)
class HertzContact:
    """Two bodies of one `material`, pressed together by a `force` in N.

    `first` and `second` are each body's curvatures in 1/mm: along the direction of rolling, then
    across it. A hollow face has a negative curvature. With a `length` in mm, the first body is a
    cylinder of that length and the contact is a line.
    """

    force: float
    first: tuple[float, float]
    second: tuple[float, float]
    material: Material
    length: float | None = None

    @cached_property
    def half_widths(self) -> tuple[float, float]:
        """The contact's half-widths along the direction of rolling and across it, mm."""
        from scipy.optimize import brentq
        from scipy.special import elliprd

        modulus = self.material.youngs_modulus / (2 * (1 - self.material.poisson_ratio**2))
        along, across = (one + other for one, other in zip(self.first, self.second, strict=True))
        if self.length is not None:
            line_load = self.force / self.length
            return math.sqrt(4 * line_load / (math.pi * modulus * along)), self.length / 2
        # The square of the axes' ratio is sought by its logarithm, since it may lie far from 1.
        square = math.exp(
            brentq(
                lambda log: (
                    math.log(elliprd(0, 1, math.exp(log)) / elliprd(0, math.exp(log), 1))
                    - math.log(along / across)
                ),
                -100,
                100,
            )
        )
        width = math.cbrt(self.force * elliprd(0, square, 1) / (math.pi * modulus * across))
        return width * math.sqrt(square), width

    @property
    def pressure(self) -> float:
        """The pressure at the middle, MPa: 3·F/(2π·a·b), or for a line 2·F/(π·b·l)."""
        shape = 1.5 if self.length is None else 1.0
        return shape * self.force / (math.pi * math.prod(self.half_widths))

    @property
    def shear(self) -> float:
        """The largest shear stress under the middle, MPa. It is about 0.3 of the pressure."""
        from scipy.special import ellipeinc, ellipkinc

        aspect = min(self.half_widths) / max(self.half_widths) if self.length is None else 0
        aspect = float(np.clip(aspect, *_ASPECT_LIMITS))
        depth, eccentric = aspect * np.linspace(0.2, 1.2, 201), 1 - aspect**2
        angle, spread = np.arctan2(1, depth), np.sqrt((aspect**2 + depth**2) / (1 + depth**2))
        first, second = ellipkinc(angle, eccentric), ellipeinc(angle, eccentric)
        narrow = (1 + 1 / spread) / 2 + (depth * second - spread) / aspect**2 - depth * first
        narrow += self.material.poisson_ratio * (spread - 1 + depth * (first - second))
        difference = aspect / eccentric * (2 * narrow + 1 / spread - spread)
        return self.pressure * float(difference.max()) / 2
