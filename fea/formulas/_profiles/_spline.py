"""A cam given by a table of points."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from fea._base import Floats
from fea.formulas._base import finite_array
from fea.formulas._profiles._fitting import fit
from fea.formulas._profiles._profile import Profile
from geometry import InputError, parameter

Ends = Literal["free", "level", "level start", "level end"]


@dataclass(frozen=True, kw_only=True)
class SplineProfile(Profile):
    """A curve through your points.

    Distance and lift count from the first point. The lift counts towards the last point, so a
    falling cam serves as well as a rising one.

    Parameters
    ----------
    distances, lifts : of the points, mm.
    ends : "free", or "level" to start and finish with no slope. "level start" and "level end" do so
        for one end.
    precision : mm. With none, a cubic spline passes through every point. With one, a quintic spline
        with few knots passes within that distance of them. Then their rounding does not become a
        force.
    corners : the distances at which the slope may jump, mm. Each is one of `distances`.
    """

    distances: tuple[float, ...]
    lifts: tuple[float, ...]
    ends: Literal["free", "level", "level start", "level end"] = parameter(
        "free", "", "whether the end slopes follow the points", choices=get_args(Ends)
    )
    precision: float = parameter(0.0, "mm", "how far the curve may miss a point", minimum=0)
    corners: tuple[float, ...] = ()

    def _check(self) -> None:
        distances, lifts = checked_points(self.distances, self.lifts)
        if lifts[0] == lifts[-1]:
            raise InputError("the first and last lifts are equal: give one rise or one fall")
        corners = np.ravel(finite_array("corners", self.corners)).tolist()
        if strays := set(corners) - set(distances.tolist()):
            raise InputError(f"the corner at {min(strays):g} mm is not one of the distances")
        if self.precision > abs(lifts[-1] - lifts[0]) / 10:
            raise InputError(f"a precision of {self.precision:g} mm is too coarse for this stroke")
        object.__setattr__(self, "corners", tuple(sorted(corners)))
        object.__setattr__(self, "distances", tuple(distances.tolist()))
        object.__setattr__(self, "lifts", tuple(lifts.tolist()))

    @property
    def stroke(self) -> float:
        """The whole lift, mm."""
        return abs(self.lifts[-1] - self.lifts[0])

    @property
    def length(self) -> float:
        """The distance that the rise takes, mm."""
        return self.distances[-1] - self.distances[0]

    @cached_property
    def _spline(self) -> Any:
        start, lifts = self.distances[0], np.subtract(self.lifts, self.lifts[0])
        return fit(
            np.subtract(self.distances, start),
            lifts * np.sign(lifts[-1]),
            self.precision,
            tuple(corner - start for corner in self.corners),
            (self.ends in ("level", "level start"), self.ends in ("level", "level end")),
        )

    def _rise(self, distance: Floats, derivative: int) -> Floats:
        return np.asarray(self._spline(distance, derivative))


def checked_points(along: ArrayLike, up: ArrayLike) -> tuple[Floats, Floats]:
    """Distances and lifts as arrays, or a refusal that names the point."""
    distances, lifts = finite_array("distances", along), finite_array("lifts", up)
    if distances.ndim != 1 or distances.shape != lifts.shape or len(distances) < 2:
        raise InputError("a profile needs at least two points, with one lift for each distance")
    if len(backwards := np.flatnonzero(np.diff(distances) <= 0)):
        point = backwards[0] + 1
        raise InputError(
            f"distances must increase, but point {point + 1} is at {distances[point]:g} mm "
            f"after {distances[point - 1]:g} mm"
        )
    return distances, lifts
