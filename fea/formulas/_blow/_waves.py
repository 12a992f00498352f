"""Stress waves that a blow sends along a rod."""

import math

import numpy as np
from numpy.typing import ArrayLike

from fea._base import Floats
from fea.formulas._base import MM_PER_M, PA_PER_MPA, checked, finite_array


@checked
def sound_speed(*, youngs_modulus: float, density: float) -> float:
    """s = √(E/density), m/s. E in MPa, density in kg/m³."""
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
    """σ = (E·v/s)·(1 − exp(−s·c·t/(E·A))): compression at the end of a rod struck at t = 0, MPa.

    time t in s, speed v in m/s, the spring's stiffness c in N/mm, area A in mm², E in MPa, density
    in kg/m³. It holds until the reflection returns: a segment of length l peaks at t = 2·l/s.
    """
    sound = sound_speed(youngs_modulus=youngs_modulus, density=density)
    rate = sound * MM_PER_M * stiffness / (youngs_modulus * area)
    elapsed = np.maximum(finite_array("time", time), 0)
    return np.asarray(-youngs_modulus * speed / sound * np.expm1(-rate * elapsed))


@checked
def hook_stress(*, speed: float, cam_angle: float, youngs_modulus: float, density: float) -> float:
    """σ = 4.5·√(E·density)·V·tan α: stress at the hook after a rigid blow, MPa.

    speed V in m/s, cam_angle α in degrees, E in MPa, density in kg/m³. For a needle with a polymer
    insert, give the insert's E and density.
    """
    sound = sound_speed(youngs_modulus=youngs_modulus, density=density)
    return 4.5 * youngs_modulus / sound * speed * math.tan(math.radians(cam_angle))
