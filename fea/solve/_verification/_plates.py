"""The NAFEMS benchmarks. Plane cases run as thin slabs on a plane of symmetry."""

from collections.abc import Iterator

import numpy as np

from fea._base import Floats
from fea.mesh import Mesh
from fea.solve._analyses import Model
from fea.solve._bodies import Pressure, Support
from fea.solve._verification._check import MOTION, STRESS, Check, elastic
from fea.solve._verification._grid import grid
from geometry import Box

_SYMMETRY = Support("v0", "y"), Support("v1", "x")


def elliptic_membrane(cell_type: str) -> Iterator[Check]:
    mesh = _elliptic_ring((24, 32, 1), 50, cell_type)
    supports = *_SYMMETRY, Support("w0", "z")
    result = Model(mesh, elastic(210_000, 0.3), supports, Pressure("u1", -10)).static()
    computed = result.stress_at((2000, 0, 0))[1]
    yield Check("NAFEMS LE1 elliptic membrane: σyy at D, MPa", 92.7, computed, STRESS)


def thick_plate(cell_type: str) -> Iterator[Check]:
    mesh = _elliptic_ring((10, 16, 8), 600, cell_type)
    mid_line = Support(
        lambda x, y, z: np.isclose(np.hypot(x / 3250, y / 2750), 1) & np.isclose(z, 300), "z"
    )
    supports = *_SYMMETRY, Support("u1", "xy"), mid_line
    result = Model(mesh, elastic(210_000, 0.3), supports, Pressure("w1", 1)).static()
    computed = result.stress_at((2000, 0, 600))[1]
    yield Check("NAFEMS LE10 thick plate: σyy at D, MPa", -5.38, computed, STRESS)


def tapered_membrane(cell_type: str) -> Iterator[Check]:
    mesh = grid(
        (16, 8, 1), lambda u, v, w: (10_000 * u, (5000 - 4000 * u) * (v - 0.5), 25 * w), cell_type
    )
    modes = Model(mesh, elastic(200_000, 0.3), [Support("u0"), Support(Box(z=0), "z")]).modes(6)
    references = 44.623, 130.03, 162.70, 246.05, 379.90, 391.44
    for number, pair in enumerate(zip(references, modes.frequencies, strict=True), 1):
        yield Check(f"NAFEMS FV32 tapered membrane: mode {number}, Hz", *pair, MOTION)


def _elliptic_ring(divisions: tuple[int, int, int], thickness: float, cell_type: str) -> Mesh:
    def mapping(u: Floats, v: Floats, w: Floats) -> tuple[Floats, Floats, Floats]:
        # Elements shrink towards D, the inner end of the long axis, and towards both faces.
        outward, angle = u * (1 + u) / 2, np.pi / 2 * v * (1 + v) / 2
        x, y = (2000 + 1250 * outward) * np.cos(angle), (1000 + 1750 * outward) * np.sin(angle)
        return x, y, thickness * (w + np.sin(np.pi / 2 * w) ** 2) / 2

    return grid(divisions, mapping, cell_type)
