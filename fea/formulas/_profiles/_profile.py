"""What all cam profiles have in common."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fea._base import Floats
from fea.formulas._base import MM_PER_M, checked, finite_array
from geometry import Checked, InputError, Plottable


@dataclass(frozen=True, kw_only=True, eq=False)
class Motion:
    """A follower that keeps to a profile.

    distance and lift in mm, time in s, speed in m/s, acceleration in m/s², jerk in m/s³.
    """

    distance: Floats
    time: Floats
    lift: Floats
    speed: Floats
    acceleration: Floats
    jerk: Floats


@dataclass(frozen=True, kw_only=True)
class Profile(Checked, Plottable, ABC):
    """A cam's lift, rising from 0 to `stroke` over 0 to `length` (mm), and level outside."""

    if TYPE_CHECKING:
        # Each is a field of some profiles and follows from the fields of others.
        @property
        def stroke(self) -> float: ...
        @property
        def length(self) -> float: ...

    @abstractmethod
    def _rise(self, distance: Floats, derivative: int) -> Floats:
        """The lift or its derivative at distances that lie on the cam."""

    def lift(self, distance: ArrayLike, derivative: int = 0) -> Floats:
        """The lift in mm at each distance in mm, or its first, second or third derivative.

        Where a derivative jumps, the higher ones leave out the impulse.
        """
        if derivative not in range(4):
            raise InputError(f"derivative is {derivative!r}; it must be 0, 1, 2 or 3")
        along = finite_array("distance", distance)
        on_cam = np.clip(along, 0, self.length)
        beyond = np.where(along > 0, self.stroke if derivative == 0 else 0.0, 0.0)
        return np.where(along == on_cam, self._rise(on_cam, int(derivative)), beyond)

    @property
    def steepest_angle(self) -> float:
        """The largest cam angle along the profile, degrees."""
        slopes = self.lift(np.linspace(0, self.length, 4001), 1)
        return math.degrees(math.atan(np.abs(slopes).max()))

    @checked
    def motion(self, *, speed: float, points: int = 401) -> Motion:
        """The motion of a follower that keeps to the profile. Its n-th rate is Vⁿ·dⁿ(lift)/dxⁿ.

        Parameters
        ----------
        speed : V of the cylinder, m/s.
        points : how many evenly spaced points to take.
        """
        distance = np.linspace(0, self.length, points)
        rate = speed * MM_PER_M
        lift, *rates = (self.lift(distance, order) * rate**order for order in range(4))
        return Motion(
            distance=distance,
            time=distance / rate,
            lift=lift,
            speed=rates[0] / MM_PER_M,
            acceleration=rates[1] / MM_PER_M,
            jerk=rates[2] / MM_PER_M,
        )
