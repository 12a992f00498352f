"""MacNeal and Harder's three cantilevers, and Saint-Venant's torsion."""

from collections.abc import Iterator, Mapping

import numpy as np

from fea._base import Floats
from fea.mesh import Mesh
from fea.solve._analyses import Model
from fea.solve._bodies import Force, Moment, Support
from fea.solve._verification._check import MOTION, STRESS, Check, elastic
from fea.solve._verification._grid import bar, grid
from geometry.materials import Material


def straight_beam(cell_type: str) -> Iterator[Check]:
    mesh = bar((6, 0.2, 0.1), (48, 2, 2), cell_type)
    cases = {"axial": (0, 3.0e-5), "in plane": (1, 0.1081), "out of plane": (2, 0.4321)}
    yield from _tip_loads("straight", mesh, elastic(1e4, 0.3), cases)


def curved_beam(cell_type: str) -> Iterator[Check]:
    def mapping(u: Floats, v: Floats, w: Floats) -> tuple[Floats, Floats, Floats]:
        radius, angle = 4.12 + 0.2 * v, np.pi / 2 * u
        return radius * np.sin(angle), radius * np.cos(angle), 0.1 * w

    # The references are refined solids'. Beam theory gives 0.08734 and 0.5022.
    cases = {"in plane": (0, 0.08852), "out of plane": (2, 0.4983)}
    yield from _tip_loads("curved", grid((48, 4, 2), mapping, cell_type), elastic(1e4, 0.25), cases)


def twisted_beam(cell_type: str) -> Iterator[Check]:
    def mapping(u: Floats, v: Floats, w: Floats) -> tuple[Floats, Floats, Floats]:
        section = (1.1 * (v - 0.5) + 0.32j * (w - 0.5)) * np.exp(0.5j * np.pi * u)
        return 12 * u, section.real, section.imag

    cases = {"in plane": (2, 0.005424), "out of plane": (1, 0.001754)}
    mesh = grid((32, 4, 2), mapping, cell_type)
    yield from _tip_loads("twisted", mesh, elastic(29e3, 0.22), cases)


def torsion(cell_type: str) -> Iterator[Check]:
    """Read in the middle of the bar, where the section warps freely."""
    length, width, thickness, torque, steel = 12.0, 2.0, 1.0, 100.0, elastic(200_000, 0.3)
    mesh = bar((length, width, thickness), (12, 8, 8), cell_type)
    result = Model(mesh, steel, Support("u0"), Moment("u1", (torque, 0, 0))).static()
    odd = np.arange(1, 40, 2)
    arguments = odd * np.pi * width / (2 * thickness)
    series = 192 / np.pi**5 * thickness / width * np.sum(np.tanh(arguments) / odd**5)
    constant = width * thickness**3 / 3 * (1 - series)
    peak = 1 - 8 / np.pi**2 * np.sum(1 / (odd**2 * np.cosh(arguments)))
    near, far = (result.displacement_at((x, width, thickness / 2))[2] for x in (5, 7))
    yield Check(
        "Rectangular bar in torsion: twist, rad/mm",
        torque / (steel.shear_modulus * constant),
        (far - near) / (7 - 5) / (width / 2),
        MOTION,
    )
    yield Check(
        "Rectangular bar in torsion: peak shear, MPa",
        torque * thickness / constant * peak,
        result.stress_at((length / 2, width / 2, 0))[3],
        STRESS,
    )


def _tip_loads(
    name: str, mesh: Mesh, material: Material, cases: Mapping[str, tuple[int, float]]
) -> Iterator[Check]:
    """A force along each case's axis, with the published lengths read as mm.

    Modulus and force are both a thousandth of the published numbers, which leaves the deflection.
    """
    model = Model(mesh, material, Support("u0"))
    for label, (axis, reference) in cases.items():
        computed = model.static(Force("u1", np.eye(3)[axis] / 1000)).mean_displacement("u1")[axis]
        yield Check(f"MacNeal–Harder {name} beam: {label}, mm", reference, computed, MOTION)
