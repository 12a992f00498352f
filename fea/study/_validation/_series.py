"""The collision of two endless round bars by a series, which has no mesh and no time step."""

import numpy as np
from scipy import linalg

from fea._base import Floats
from fea.solve import BarOnBar

_TERMS = 5  # of each displacement's polynomial in the radius
_SHORTEST_WAVE = 8.0  # wave number times radius


def endless_bars(rig: BarOnBar, time: Floats) -> Floats:
    """The gauge's compressive strain over v/2c at each time (s), with no echo from a bar's end.

    The step in speed at the struck faces is a sum of sine waves along the bars. Each excites the
    modes of Pochhammer and Chree, found here by Ritz's method. Lengths are in radii, and E = ρ = 1.
    """
    radius, material = rig.diameter / 2, rig.material
    shear = material.shear_modulus / material.youngs_modulus
    lame = material.bulk_modulus / material.youngs_modulus - 2 * shear / 3
    points, weights = np.polynomial.legendre.leggauss(4 * _TERMS)
    r, weights = (points[:, None] + 1) / 2, weights * (points + 1)
    powers, none = 2 * np.arange(_TERMS), np.zeros((len(r), _TERMS))
    axial, radial = np.hstack([r**powers, none]), np.hstack([none, r ** (powers + 1)])
    axial_slope, radial_slope = axial * np.tile(powers, 2) / r, radial * np.tile(powers + 1, 2) / r

    def square(field: Floats) -> Floats:
        return np.asarray(field.T * weights @ field)

    travel, position = rig.sound_speed * time / radius, rig.gauge_position / radius
    # The sum repeats the collision every 2π/spacing along the bar, which is out of earshot.
    spacing = np.pi / (position + travel.max())
    mass, strain = square(axial) + square(radial), np.zeros(len(time))
    for k in np.arange(spacing / 2, _SHORTEST_WAVE, spacing):
        stretches = np.array([-k * axial, radial_slope, radial / r])
        stiffness = lame * square(stretches.sum(axis=0)) + shear * square(axial_slope + k * radial)
        squares, modes = linalg.eigh(stiffness + 2 * shear * sum(map(square, stretches)), mass)
        at_surface = (weights @ axial @ modes) * modes[:_TERMS].sum(axis=0)
        waves = np.sin(np.outer(travel, np.sqrt(squares))) @ (at_surface / np.sqrt(squares))
        under_gauge = np.sinc(k * rig.gauge_length / radius / (2 * np.pi))
        strain += 2 / np.pi * spacing * under_gauge * np.cos(k * position) * waves
    return strain
