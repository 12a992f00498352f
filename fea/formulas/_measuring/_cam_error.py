"""The statistics of a cam's machining error, from measurements on several cams."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fea._base import Floats
from fea.formulas._base import checked, finite_array
from fea.formulas._profiles import machining_acceleration
from geometry import InputError

_FEWEST_STATIONS = 4

# A weaker correlation is mostly the sample's scatter.
_WEAKEST_CORRELATION = 0.2


@dataclass(frozen=True, kw_only=True, eq=False)
class CamError:
    """The `deviation` σ and `correlation_length` l, both in mm, that `MachinedProfile` takes.

    `correlation` holds the measured autocorrelation at each of `lags`, in mm.
    """

    deviation: float
    correlation_length: float
    lags: Floats
    correlation: Floats

    @checked
    def acceleration(self, *, speed: float) -> float:
        """Three standard deviations of the acceleration that the error adds, m/s², at V in m/s."""
        return machining_acceleration(
            speed=speed, deviation=self.deviation, correlation_length=self.correlation_length
        )

    @checked
    def tolerance(self, *, speed: float, allowed_acceleration: float) -> float:
        """The ± tolerance 3σ = a·l²/(√12·V²), mm, for an added acceleration a in m/s² at V in m/s.

        It holds for cams that are made in the same way, and so have the same correlation length.
        """
        return 3 * self.deviation * allowed_acceleration / self.acceleration(speed=speed)


@checked
def measured_cam_error(errors: ArrayLike, *, spacing: float) -> CamError:
    """Fit the autocorrelation σ²·exp(−(x/l)²) to the measured errors of some cams.

    The publication fits σ²·exp(−h·|x|)·cos βx. That form gives an acceleration of infinite
    variance, so the Gaussian form is fitted here. Only stations of one cam are paired. Waves that
    are shorter than twice the spacing cannot be seen, though they add the most acceleration.

    Parameters
    ----------
    errors : measured less nominal lift, mm. One row for each cam, one column for each station.
    spacing : between two stations, mm.

    References
    ----------
    The Kyiv monograph, section 2.5, which measures 11 stations on each cam.
    """
    from scipy.optimize import minimize_scalar

    values = np.atleast_2d(finite_array("errors", errors))
    if values.ndim != 2 or not len(values) or values.shape[1] < _FEWEST_STATIONS:
        raise InputError(f"errors needs a row of at least {_FEWEST_STATIONS} stations for each cam")
    if not np.ptp(values, axis=1).any():
        raise InputError("errors do not vary along any cam, so they have no correlation length")
    steps, variance = np.arange(1, values.shape[1]), float(values.var(ddof=1))
    # Differences give the fall of the correlation more surely than products do.
    squares = [np.mean((values[:, step:] - values[:, :-step]) ** 2) for step in steps]
    correlation = 1 - np.array(squares) / (2 * variance)
    if correlation[0] < max(_WEAKEST_CORRELATION, 2 / math.sqrt(values[:, 1:].size)):
        raise InputError(
            f"the errors at neighbouring stations show no sure correlation ({correlation[0]:.2f}): "
            f"measure closer together than {spacing:g} mm, or measure more cams"
        )
    used = np.minimum.accumulate(correlation) >= _WEAKEST_CORRELATION
    # The acceleration depends on the shortest lags, so the misfit is taken relative to the fall.
    fall = 1 - correlation[used]
    fit = minimize_scalar(
        lambda log: np.sum((fall / np.expm1(-((steps[used] / math.exp(log)) ** 2)) + 1) ** 2),
        bounds=(-1, 12),
    )
    return CamError(
        deviation=math.sqrt(variance),
        correlation_length=spacing * math.exp(fit.x),
        lags=spacing * np.r_[0, steps],
        correlation=np.r_[1, correlation],
    )
