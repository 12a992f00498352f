"""Nearly incompressible solids, on which plain elements lock."""

from collections.abc import Iterator

import numpy as np

from fea._base import Floats
from fea.solve._analyses import Model
from fea.solve._bodies import Force, Support
from fea.solve._verification._check import MOTION, Check, elastic
from fea.solve._verification._grid import grid
from geometry.materials import Material, rubber

# The disc formula adds two limiting cases and is approximate, most of all for a thick disc.
_DISC_FORMULA_BAND = 0.15
_DISC_STRAIN = 0.01


def cooks_membrane(cell_type: str) -> Iterator[Check]:
    def mapping(u: Floats, v: Floats, w: Floats) -> tuple[Floats, Floats, Floats]:
        # Elements shrink towards the singular corner at (0, 44).
        along, up = u**1.5, 1 - (1 - v) ** 1.5
        return 48 * along, 44 * along + (44 - 28 * along) * up, w

    lame, shear = 7_500, 0.375
    poisson_ratio = lame / (2 * (lame + shear))
    material = elastic(2 * shear * (1 + poisson_ratio), poisson_ratio)
    supports = Support("u0"), Support("w0", "z"), Support("w1", "z")
    model = Model(grid((16, 16, 1), mapping, cell_type), material, supports, Force("u1", (0, 1, 0)))
    computed = model.static().displacement_at((48, 52, 0))[1]
    yield Check("Cook's membrane, ν 0.499975: uy at (48, 52), mm", 16.43, computed, MOTION)


def bonded_disc(cell_type: str) -> Iterator[Check]:
    material = rubber(60)
    for shape_factor in (0.34, 4.0):
        radius = 2 * shape_factor
        force = -4 * squeezed_disc(material, radius, cell_type).static().reaction("w1")[2]
        bulging = material.youngs_modulus * (1 + 2 * shape_factor**2)
        yield Check(
            f"Bonded rubber disc, shape factor {shape_factor:g}: apparent modulus, MPa",
            1 / (1 / bulging + 1 / material.bulk_modulus),
            force / (np.pi * radius**2) / _DISC_STRAIN,
            _DISC_FORMULA_BAND,
        )


def squeezed_disc(material: Material, radius: float, cell_type: str) -> Model:
    """An eighth of a disc 1 mm thick, bonded to the plate "w1"."""

    def mapping(u: Floats, v: Floats, w: Floats) -> tuple[Floats, Floats, Floats]:
        # Elements shrink towards the singular rim of the bonded face.
        ring = np.maximum(u, v)
        angle = np.pi / 4 * (1 + (v - u) / np.where(ring > 0, ring, 1))
        outward, up = (each * (1.7 - 0.7 * each) for each in (ring, w))
        return radius * outward * np.cos(angle), radius * outward * np.sin(angle), up / 2

    symmetry = Support("u0", "x"), Support("v0", "y"), Support("w0", "z")
    plate = Support("w1", displacement=(0, 0, -_DISC_STRAIN / 2))
    return Model(grid((6, 6, 4), mapping, cell_type), material, [*symmetry, plate])
