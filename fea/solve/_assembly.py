"""Stiffness and mass of one material's cells, integrated in batches."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from fea._arrays import Floats, Integers, Sparse
from fea.mesh._mesh import Mesh
from fea.solve._elements import element_of, gradients, jacobians
from geometry._errors import InputError
from geometry.materials import Material

TONNES_PER_KG = 1e-3
DENSITY_TO_INTERNAL = TONNES_PER_KG * 1e-9
_LOCKING_POISSON_RATIO = 0.45
_BATCH_ENTRIES = 60_000  # node pairs: small enough to stay in the processor's cache


class Pattern:
    """The pairs of nodes that share a cell, and the place of each pair in a sparse matrix."""

    def __init__(self, cells: Integers, nodes: int) -> None:
        starts = np.arange(0, cells.size + 1, cells.shape[1], dtype=np.int32)
        entries = np.ones(cells.size, dtype=bool), cells.ravel().astype(np.int32), starts
        incidence = sparse.csr_array(entries, shape=(len(cells), nodes))
        # Transposing sorts the indices faster than a sort does.
        self.graph = (incidence.T.tocsr() @ incidence).T.tocsr()
        self.graph.data = np.arange(self.graph.nnz, dtype=np.int32)

    def slots(self, rows: Integers, columns: Integers) -> Integers:
        """The place of every pair of a cell's `rows` and `columns`, flattened."""
        pairs = np.broadcast_arrays(rows[:, :, None], columns[:, None, :])
        return np.asarray(self.graph[pairs[0].ravel(), pairs[1].ravel()])

    def add(self, total: Floats, slots: Integers, values: Floats) -> None:
        """Add a block of `values` to `total` at each slot."""
        width = total[0].size
        places = slots[:, None].astype(np.intp) * width + np.arange(width)
        np.add.at(total.reshape(-1), places.ravel(), values.ravel())

    def matrix(self, blocks: Floats) -> Sparse:
        """The matrix with one block (rows, columns) for each pair of nodes."""
        shape = tuple(self.graph.shape[0] * side for side in blocks.shape[1:])
        return sparse.bsr_array((blocks, self.graph.indices, self.graph.indptr), shape).tocsr()


class Region:
    """The cells of one material. Its matrices span all of the mesh's unknowns.

    A nearly incompressible material would lock, so it gets Taylor–Hood's continuous linear
    pressure, condensed out through the lumped pressure mass M: K = K_dev + κ·Bᵀ·M⁻¹·B.
    """

    def __init__(self, mesh: Mesh, cells: Integers, material: Material) -> None:
        self.points = mesh.points
        self.cells = mesh.cells[cells]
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
        nodes = self.cells.shape[1]
        products = np.zeros((self.pattern.graph.nnz, 3, 3))
        for cells, _, slopes, volumes in self._integration():
            flat = slopes.reshape(len(cells), -1, 3 * nodes)
            local = (flat * volumes[..., None]).transpose(0, 2, 1) @ flat
            by_pair = local.reshape(-1, nodes, 3, nodes, 3).transpose(0, 1, 3, 2, 4)
            self.pattern.add(products, self.pattern.slots(cells, cells), by_pair)
        # Hooke's law is linear in the summed products ∂N_a/∂x_i·∂N_b/∂x_j, so it is applied once.
        hooke = self._hooke().transpose(1, 3, 0, 2).reshape(9, 9)
        matrix = self.pattern.matrix((products.reshape(-1, 9) @ hooke).reshape(-1, 3, 3))
        if self.mixed:
            matrix = matrix + self._divergence[0].T.tocsr() @ self.mean_stress()
        return matrix

    def nodal_mass(self) -> Sparse:
        """∫ ρ·N_a·N_b for one axis, tonnes."""
        shapes = self.element.quadratic
        points, weights = shapes.quadrature(self.element.full_order)
        values = shapes.values(points)
        products = np.einsum("q,qa,qb->qab", weights, values, values).reshape(len(weights), -1)
        total = np.zeros((self.pattern.graph.nnz, 1, 1))
        slopes = shapes.slopes(points)
        for cells in batches(self.cells):
            _, determinants = jacobians(self.points[cells], slopes)
            self.pattern.add(total, self.pattern.slots(cells, cells), determinants @ products)
        return self.pattern.matrix(total * self.material.density * DENSITY_TO_INTERNAL)

    def mean_stress(self) -> Sparse:
        """Displacement to a mixed region's mean stress at the corner nodes, MPa/mm."""
        divergence, volumes = self._divergence
        scale = self.material.bulk_modulus / np.where(volumes > 0, volumes, np.inf)
        return sparse.diags_array(scale) @ divergence

    def stress_law(self) -> Floats:
        """(6, 3, 3): displacement gradient to stress, less a mixed region's mean stress."""
        return np.asarray(self._hooke()[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]])

    def _hooke(self) -> Floats:
        volumetric = np.einsum("ij,kl->ijkl", np.eye(3), np.eye(3))
        shear = volumetric.transpose(0, 2, 1, 3) + volumetric.transpose(0, 2, 3, 1)
        return np.asarray(self.lame * volumetric + self.material.shear_modulus * shear)

    @cached_property
    def _divergence(self) -> tuple[Sparse, Floats]:
        """B = ∫ q·div u, and the volume ∫ q of each corner."""
        total = np.zeros((self.pattern.graph.nnz, 1, 3))
        lumped = np.zeros(len(self.points))
        for cells, points, slopes, volumes in self._integration():
            corners = cells[:, : self.element.corners]
            weighted = self.element.linear.values(points).T * volumes[:, None]
            local = weighted @ slopes.reshape(len(cells), len(points), -1)
            self.pattern.add(total, self.pattern.slots(corners, cells), local)
            np.add.at(lumped, corners, weighted.sum(axis=2))
        matrix = self.pattern.matrix(total)
        matrix.eliminate_zeros()
        return matrix, lumped

    def _integration(self) -> Iterator[tuple[Integers, Floats, Floats, Floats]]:
        """Batches of cells, with reference points, shape gradients and each point's volume."""
        element = self.element
        coordinates = self.points[self.cells]
        bulge = np.abs(coordinates - coordinates[:, element.ends].mean(axis=2)).max(axis=(1, 2))
        # A curved cell passes the patch test only with the fuller rule.
        curved = bulge > 1e-9 * np.abs(coordinates[:, 1] - coordinates[:, 0]).max(axis=1)
        for chosen, order in ((~curved, element.straight_order), (curved, element.full_order)):
            points, weights = element.quadratic.quadrature(order)
            reference_slopes = element.quadratic.slopes(points)
            for cells in batches(self.cells[chosen]):
                with np.errstate(divide="ignore", invalid="ignore"):
                    slopes, determinants = gradients(self.points[cells], reference_slopes)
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
