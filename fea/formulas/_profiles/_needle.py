"""Profiles of needle cams."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial

from fea._base import Floats
from fea.formulas._profiles._profile import Profile
from geometry import parameter


@dataclass(frozen=True, kw_only=True)
class StraightProfile(Profile):
    """One slope throughout, lift = x·tan α. So the heel meets it with a blow.

    Parameters
    ----------
    stroke : H, the whole lift, mm.
    angle : α, degrees.
    """

    stroke: float = parameter(unit="mm", meaning="whole lift, H")
    angle: float = parameter(56.0, "deg", "cam's angle, α", maximum=85)

    @property
    def length(self) -> float:
        """The distance that the rise takes, mm."""
        return self.stroke / math.tan(math.radians(self.angle))

    def _rise(self, distance: Floats, derivative: int) -> Floats:
        return np.asarray(Polynomial([0, self.stroke / self.length]).deriv(derivative)(distance))


@dataclass(frozen=True, kw_only=True)
class _Symmetric(Profile):
    """A profile whose second half is its first, turned about the centre."""

    @abstractmethod
    def _first_half(self, distance: Floats, derivative: int) -> Floats: ...

    def _rise(self, distance: Floats, derivative: int) -> Floats:
        first = self._first_half(np.minimum(distance, self.length - distance), derivative)
        second = (self.stroke - first, first, -first, first)[derivative]
        return np.where(distance <= self.length / 2, first, second)


@dataclass(frozen=True, kw_only=True)
class ArcProfile(_Symmetric):
    """A straight of slope tan α, with a circular arc at each end that makes it level.

    Parameters
    ----------
    stroke : H, the whole lift, mm.
    angle : α of the straight, degrees.
    radius : of both arcs, mm.
    """

    stroke: float = parameter(unit="mm", meaning="whole lift, H")
    angle: float = parameter(56.0, "deg", "angle of the straight, α", maximum=85)
    radius: float = parameter(3.0, "mm", "radius of both arcs", assumed=True)

    def _check(self) -> None:
        largest = self.stroke / (2 * (1 - math.cos(math.radians(self.angle))))
        self._require("radius", 0, largest, "or the arcs rise further than the stroke")

    @property
    def length(self) -> float:
        """The distance that the rise takes, mm."""
        angle = math.radians(self.angle)
        return self.stroke / math.tan(angle) + 2 * self.radius * math.tan(angle / 2)

    def _first_half(self, distance: Floats, derivative: int) -> Floats:
        angle, radius = math.radians(self.angle), self.radius
        along = np.minimum(distance, radius * math.sin(angle))
        below = np.sqrt(radius**2 - along**2)
        if derivative == 0:
            return np.asarray(radius - below + (distance - along) * math.tan(angle))
        if derivative == 1:
            return np.asarray(along / below)
        on_arc = radius**2 / below**3 if derivative == 2 else 3 * radius**2 * along / below**5
        return np.where(distance == along, on_arc, 0.0)


@dataclass(frozen=True, kw_only=True)
class ShockFreeProfile(_Symmetric):
    """The published polynomial, which starts and ends level.

    On the first half of the unit square it falls as 1 − q·x²/2 + c₄x⁴ + c₅x⁵ + c₆x⁶, with
    q = 20 − 10·β. It is turned here so that it rises. At a cylinder speed V, its top speed is
    β·V·H/D and its top acceleration is q·V²·H/D².

    Parameters
    ----------
    stroke : H, the whole lift, mm.
    length : D, the distance that the rise takes, mm.
    speed_ratio : β, the top speed over the mean speed, from 4/3 to 10/7.

    References
    ----------
    Pipa, Pleshko, Berezin and colleagues.
    """

    stroke: float = parameter(unit="mm", meaning="whole lift, H")
    length: float = parameter(unit="mm", meaning="distance that the rise takes, D")
    speed_ratio: float = parameter(
        4 / 3, "", "top speed over mean speed, β", minimum=4 / 3 - 5e-3, maximum=10 / 7 + 5e-3
    )

    @property
    def acceleration_ratio(self) -> float:
        """q = 20 − 10·β."""
        return 20 - 10 * self.speed_ratio

    @cached_property
    def coefficients(self) -> tuple[float, float, float]:
        """c₄, c₅ and c₆ of the fall y = 1 − q·x²/2 + c₄x⁴ + c₅x⁵ + c₆x⁶ on the unit square."""
        start = Polynomial([1, 0, -self.acceleration_ratio / 2])
        at_centre = (0.5, -self.speed_ratio, 0.0)
        terms = [[Polynomial.basis(n).deriv(order)(0.5) for n in (4, 5, 6)] for order in range(3)]
        missing = [value - start.deriv(order)(0.5) for order, value in enumerate(at_centre)]
        fourth, fifth, sixth = np.linalg.solve(np.array(terms), np.array(missing)).tolist()
        return fourth, fifth, sixth

    def _first_half(self, distance: Floats, derivative: int) -> Floats:
        rise = -Polynomial([0, 0, -self.acceleration_ratio / 2, 0, *self.coefficients])
        scale = self.stroke / self.length**derivative
        return np.asarray(scale * rise.deriv(derivative)(distance / self.length))
