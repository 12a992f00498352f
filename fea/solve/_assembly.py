"""Stiffness and mass of one material's cells, integrated in batches."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from fea._arrays import Floats, Integers, Sparse
from fea.mesh._mesh import Mesh
from fea.solve._elements import element_of, gradients
from fea.solve._pattern import Pattern
from geometry._errors import InputError
from geometry.materials import Material

TONNES_PER_KG = 1e-3
DENSITY_TO_INTERNAL = TONNES_PER_KG * 1e-9
_LOCKING_POISSON_RATIO = 0.45
_BATCH_ENTRIES = 40_000  # node pairs: small enough to stay in the processor's cache


class Region:
    """The cells of one material. Its matrices span all of the mesh's unknowns.

    A nearly incompressible material would lock, so it gets Taylor–Hood's continuous linear
    pressure, condensed out through the lumped pressure mass M: K = K_dev + κ·Bᵀ·M⁻¹·B. Its `lame`
    is then that of K_dev.
    """

    def __init__(self, mesh: Mesh, cells: Integers, material: Material) -> None:
        self.points = mesh.points
        # In order along the part, so that successive cells find their rows in the cache.
        along = mesh.points[mesh.cells[cells, 0], np.ptp(mesh.points, axis=0).argmax()]
        self.cells = mesh.cells[cells[along.argsort()]].astype(np.int64, copy=False)
        self.material = material
        self.element = element_of(mesh.cell_type)
        self.mixed = nearly_incompressible(material)
        bulk_modulus = 0.0 if self.mixed else material.bulk_modulus
        self.lame = bulk_modulus - 2 / 3 * material.shear_modulus

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.cells, len(self.points))

    def stiffness(self) -> Sparse:
        """∫ λ·div u·div v + 2G·ε(u):ε(v), N/mm."""
        matrix, moduli = self.pattern.zeros(3, 3), (self.lame, self.material.shear_modulus)
        for cells, _, slopes, volumes in self._integration():
            self.pattern.add_stiffness(matrix, cells, slopes, volumes, *moduli)
        if self.mixed:
            matrix = matrix + self._divergence[0].T.tocsr() @ self.mean_stress()
        return matrix

    def nodal_mass(self) -> Sparse:
        """∫ ρ·N_a·N_b for one axis, tonnes."""
        shapes = self.element.quadratic
        points, weights = shapes.quadrature(self.element.full_order)
        values, slopes = shapes.values(points), shapes.slopes(points)
        products = np.einsum("q,qa,qb->qab", weights, values, values)[..., None]
        products *= self.material.density * DENSITY_TO_INTERNAL
        matrix = self.pattern.zeros(1, 1)
        for cells in batches(self.cells):
            _, determinants = gradients(self.points, cells, slopes)
            self.pattern.add_rows(matrix, cells, np.tensordot(determinants, products, 1))
        return matrix

    def mean_stress(self) -> Sparse:
        """Displacement to a mixed region's mean stress at the corner nodes, MPa/mm."""
        divergence, volumes = self._divergence
        scale = self.material.bulk_modulus / np.where(volumes > 0, volumes, np.inf)
        return sparse.diags_array(scale) @ divergence

    @cached_property
    def _divergence(self) -> tuple[Sparse, Floats]:
        """B = ∫ q·div u, and the volume ∫ q of each corner."""
        matrix, lumped = self.pattern.zeros(1, 3), np.zeros(len(self.points))
        for cells, points, slopes, volumes in self._integration():
            weighted = self.element.linear.values(points).T * volumes[:, None]
            self.pattern.add_rows(matrix, cells, (weighted[:, None] @ slopes).swapaxes(1, 2))
            np.add.at(lumped, cells[:, : self.element.corners], weighted.sum(axis=2))
        matrix.eliminate_zeros()
        return matrix, lumped

    def _integration(self) -> Iterator[tuple[Integers, Floats, Floats, Floats]]:
        """Batches of cells, with reference points, shape gradients and each point's volume."""
        element = self.element
        ends = element.node_ends(self.cells, len(self.points))
        first, second = self.points[ends[:, 0]], self.points[ends[:, 1]]
        bulge = np.linalg.norm(self.points - (first + second) / 2, axis=1)
        # A curved cell passes the patch test only with the fuller rule.
        curved = (bulge > 1e-9 * np.linalg.norm(first - second, axis=1))[self.cells].any(axis=1)
        for chosen, order in ((~curved, element.straight_order), (curved, element.full_order)):
            points, weights = element.quadratic.quadrature(order)
            reference_slopes = element.quadratic.slopes(points)
            for cells in batches(self.cells[chosen]):
                slopes, determinants = gradients(self.points, cells, reference_slopes)
                self._refuse_inverted(cells, determinants)
                yield cells, points, slopes, determinants * weights

    def _refuse_inverted(self, cells: Integers, determinants: Floats) -> None:
        inverted = cells[~(determinants > 0).all(axis=1)]
        if len(inverted):
            x, y, z = self.points[inverted[0]].mean(axis=0)
            raise InputError(f"the element near ({x:g}, {y:g}, {z:g}) mm is inverted or flat")


def nearly_incompressible(material: Material) -> bool:
    """Whether plain quadratic elements would lock."""
    return material.poisson_ratio > _LOCKING_POISSON_RATIO


def batches(cells: Integers) -> Iterator[Integers]:
    """A few hundred cells at a time."""
    size = _BATCH_ENTRIES // cells.shape[1] ** 2
    return (cells[start : start + size] for start in range(0, len(cells), size))
