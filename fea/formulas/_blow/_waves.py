"""Stress waves that a blow sends along a rod."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fea._base import Floats
from fea.formulas._base import MM_PER_M, PA_PER_MPA, checked, finite_array


@checked
def sound_speed(*, youngs_modulus: float, density: float) -> float:
    """The speed of sound along a thin rod, m/s: s = √(E/density).

    Parameters
    ----------
    youngs_modulus : E, MPa.
    density : kg/m³.

    References
    ----------
    The elementary theory of waves in rods.
    """
    return math.sqrt(youngs_modulus * PA_PER_MPA / density)


@checked
def struck_rod_stress(
    time: ArrayLike,
    *,
    speed: float,
    stiffness: float,
    area: float,
    youngs_modulus: float,
    density: float,
) -> Floats:
    """The compression at the end of a rod that is struck through a spring, MPa.

    σ = (E·v/s)·(1 − exp(−s·c·t/(E·A))), where s is the speed of sound. This holds until the
    reflection returns. So a segment of length l has its peak at t = 2·l/s.

    Parameters
    ----------
    time : t since the blow began, s; one value or an array.
    speed : v of the blow along the rod, m/s.
    stiffness : c of the spring, N/mm.
    area : A of the rod's section, mm².
    youngs_modulus : E, MPa.
    density : kg/m³.

    References
    ----------
    Pipa, Pleshko, Berezin and colleagues. They print the exponent with a plus sign, which grows
    without bound.
    """
    sound = sound_speed(youngs_modulus=youngs_modulus, density=density)
    rate = sound * MM_PER_M * stiffness / (youngs_modulus * area)
    elapsed = np.maximum(finite_array("time", time), 0)
    return np.asarray(-youngs_modulus * speed / sound * np.expm1(-rate * elapsed))


@checked
def hook_stress(*, speed: float, cam_angle: float, youngs_modulus: float, density: float) -> float:
    """The stress at the hook after a rigid blow, MPa: σ = 4.5·√(E·density)·V·tan α.

    For a needle with a polymer insert, give the insert's E and density.

    Parameters
    ----------
    speed : V of the cylinder, m/s.
    cam_angle : α, degrees.
    youngs_modulus : E, MPa.
    density : kg/m³.

    References
    ----------
    Pipa, Pleshko, Berezin and colleagues.
    """
    sound = sound_speed(youngs_modulus=youngs_modulus, density=density)
    return 4.5 * youngs_modulus / sound * speed * math.tan(math.radians(cam_angle))
