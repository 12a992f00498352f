"""A series of measurements, reduced to its mean and 95% interval."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from fea.formulas._base import checked, finite_array
from geometry import InputError


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """mean ± half_interval, in the unit of the readings."""

    count: int
    mean: float
    standard_error: float
    half_interval: float


@checked
def measurement(
    readings: ArrayLike, *, instrument_error: float = 0.02, student_t: float | None = None
) -> Measurement:
    """The mean of some readings, its standard error S and its 95% half-interval.

    The half-interval is √((t·S)² + (1.96/3·e)²). All three have the unit of the readings.

    Parameters
    ----------
    readings : two or more numbers.
    instrument_error : e as a share of the mean.
    student_t : t. By default it is the 95% value for the number of readings, which for twenty is
        the published 2.09.

    References
    ----------
    Pipa, Pleshko, Berezin and colleagues.
    """
    values = finite_array("readings", readings)
    if values.ndim != 1 or len(values) < 2:
        raise InputError("readings must be one series of at least two numbers")
    if student_t is None:
        from scipy.special import stdtrit

        student_t = float(stdtrit(len(values) - 1, 0.975))
    mean = float(values.mean())
    standard_error = float(values.std(ddof=1)) / math.sqrt(len(values))
    return Measurement(
        count=len(values),
        mean=mean,
        standard_error=standard_error,
        half_interval=math.hypot(student_t * standard_error, 1.96 / 3 * instrument_error * mean),
    )
