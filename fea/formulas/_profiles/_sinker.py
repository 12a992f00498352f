"""Profiles of sinker cams."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from fea._base import Floats
from fea.formulas._base import MM_PER_M
from fea.formulas._profiles._profile import Profile
from geometry import InputError, parameter

_MOTIONS = {
    7: Polynomial([0, 0, 0, 0, 35, -84, 70, -20]),
    9: Polynomial([0, 0, 0, 0, 0, 126, -420, 540, -315, 70]),
}


@dataclass(frozen=True, kw_only=True)
class SinkerProfile(Profile):
    """A polynomial motion that starts and ends with no speed, acceleration or jerk.

    With k = x/D, the lift over H is 35k⁴ − 84k⁵ + 70k⁶ − 20k⁷. With degree 9 it is
    126k⁵ − 420k⁶ + 540k⁷ − 315k⁸ + 70k⁹.

    Parameters
    ----------
    stroke : H, the whole lift, mm.
    length : D, the distance that the rise takes, mm.
    degree : 7 or 9.

    References
    ----------
    Pipa, Pleshko, Berezin and colleagues.
    """

    stroke: float = parameter(unit="mm", meaning="whole lift")
    length: float = parameter(unit="mm", meaning="distance that the rise takes")
    degree: int = parameter(7, "", "degree of the polynomial, 7 or 9")

    def _check(self) -> None:
        if self.degree not in _MOTIONS:
            raise InputError(f"{self._state('degree')}; it must be 7 or 9")

    def _rise(self, distance: Floats, derivative: int) -> Floats:
        shape = _MOTIONS[self.degree].deriv(derivative)(distance / self.length)
        return np.asarray(shape * self.stroke / self.length**derivative)


@dataclass(frozen=True, kw_only=True)
class CorrectedSinkerProfile(Profile):
    """The cam that gives a sinker its motion through a yielding heel, at one speed.

    It is F/C₂ + S·(C₁ + C₂)/C₂ + m·S̈/C₂. The constant F/C₂ is `offset`, and `lift` gives the rest.

    Parameters
    ----------
    sinker : S, a `SinkerProfile`.
    speed : V of the cylinder, m/s.
    mass : m of the sinker, kg.
    heel_stiffness : C₂, N/mm.
    spring_stiffness : C₁ of the return spring, N/mm.
    drag : F, a steady force against the motion, N.

    References
    ----------
    Pipa, Pleshko, Berezin and colleagues.
    """

    sinker: SinkerProfile
    speed: float = parameter(unit="m/s", meaning="surface speed of the cylinder, V")
    mass: float = parameter(unit="kg", meaning="sinker's mass, m")
    heel_stiffness: float = parameter(200.0, "N/mm", "heel's stiffness, C₂")
    spring_stiffness: float = parameter(0.0, "N/mm", "return spring's stiffness, C₁", minimum=0)
    drag: float = parameter(0.0, "N", "steady force against the motion, F", minimum=0)

    def _check(self) -> None:
        if not isinstance(self.sinker, SinkerProfile):
            raise InputError(f"sinker must be a SinkerProfile, not {self.sinker!r}")

    @property
    def offset(self) -> float:
        """F/C₂: how far the whole cam stands forward to make up for the drag, mm."""
        return self.drag / self.heel_stiffness

    @property
    def stroke(self) -> float:
        """The whole lift, mm."""
        return self.sinker.stroke * (1 + self.spring_stiffness / self.heel_stiffness)

    @property
    def length(self) -> float:
        """The distance that the rise takes, mm."""
        return self.sinker.length

    def _rise(self, distance: Floats, derivative: int) -> Floats:
        inertia = self.mass * self.speed**2 * MM_PER_M / self.heel_stiffness
        return np.asarray(
            self.sinker._rise(distance, derivative) * self.stroke / self.sinker.stroke
            + self.sinker._rise(distance, derivative + 2) * inertia
        )
