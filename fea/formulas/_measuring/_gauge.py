"""A cantilever with strain gauges, which reads a part's deflection."""

import math

from fea.formulas._base import MM_PER_M, checked
from fea.formulas._parts import cantilever_stiffness


@checked
def gauge_frequency(
    *, length: float, width: float, thickness: float, mass: float, youngs_modulus: float
) -> float:
    """The first natural frequency of a cantilever gauge, Hz: √(3·E·J/(m·l³))/2π.

    The gauge reads truly up to about a tenth of this frequency.

    Parameters
    ----------
    length, width, thickness : l, w and t of the strip, mm. J = w·t³/12.
    mass : m, taken to lie at the tip, kg.
    youngs_modulus : E, MPa.

    References
    ----------
    The Kyiv monograph, section 2.7.
    """
    stiffness = cantilever_stiffness(
        length=length, width=width, thickness=thickness, youngs_modulus=youngs_modulus
    )
    return math.sqrt(stiffness * MM_PER_M / mass) / math.tau
