"""scikit-fem's elements and quadrature, tabulated in the mesh's node order."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import skfem
from skfem.quadrature import get_quadrature

from fea._arrays import Floats, Integers
from fea.mesh._mesh import CELL_FACES
from fea.solve._assembly_kernels import map_gradients


@dataclass(frozen=True, eq=False)
class Shapes:
    """Shape functions whose nodes lie at `locations` in the reference cell."""

    element: Any
    locations: Floats

    def values(self, points: Floats) -> Floats:
        """(points, nodes) at reference points."""
        return np.stack([self.element.lbasis(points.T, i)[0] for i in self._order()], axis=1)

    def slopes(self, points: Floats) -> Floats:
        """(points, reference axes, nodes) at reference points."""
        return np.stack([self.element.lbasis(points.T, i)[1].T for i in self._order()], axis=2)

    def quadrature(self, order: int) -> tuple[Floats, Floats]:
        """Reference points and their weights."""
        points, weights = get_quadrature(self.element.refdom, order)
        return points.T, weights

    def _order(self) -> Integers:
        distances = np.abs(self.locations[:, None] - self.element.doflocs).sum(axis=2)
        return np.asarray(distances.argmin(axis=1))


@dataclass(frozen=True, eq=False)
class Element:
    """A quadratic cell, the linear cell on its corners, and its facet.

    `ends` holds the two corners between which each node lies. `straight_order` integrates the
    stiffness of a cell with straight edges exactly, and `full_order` its mass. Strain is most
    accurate at the points of `sampling_order`, of which there is one for each corner.
    """

    quadratic: Shapes
    linear: Shapes
    facet: Shapes
    ends: Integers
    straight_order: int
    full_order: int
    sampling_order: int = 2

    @property
    def corners(self) -> int:
        return len(self.linear.locations)

    @property
    def centre(self) -> Floats:
        return np.asarray(self.linear.locations.mean(axis=0, keepdims=True))

    def node_ends(self, cells: Integers, nodes: int) -> Integers:
        """The two corners between which each node of a mesh lies; for a corner, itself twice."""
        ends = np.repeat(np.arange(nodes), 2).reshape(-1, 2)
        ends[cells[:, self.corners :]] = cells[:, self.ends[self.corners :]]
        return ends


@cache
def element_of(cell_type: str) -> Element:
    """The element for meshio's name of a cell."""
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    # Order 5 is the lowest tetrahedral rule of scikit-fem's that is exact for the mass and has
    # positive weights, which keeps the mass of a curved cell positive definite.
    quadratic, linear, facet, corners, facet_corners, orders = {
        "tetra10": (
            skfem.ElementTetP2,
            skfem.ElementTetP1,
            skfem.ElementTriP2,
            [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
            [(0, 0), (1, 0), (0, 1)],
            (2, 5),
        ),
        "hexahedron20": (
            skfem.ElementHexS2,
            skfem.ElementHex1,
            skfem.ElementQuadS2,
            [(x, y, z) for z in (0, 1) for x, y in square],
            square,
            (4, 5),
        ),
    }[cell_type]
    faces = CELL_FACES[cell_type]
    face_corners, mid_sides = np.hsplit(faces, 2)
    ends = np.repeat(np.arange(faces.max() + 1), 2).reshape(-1, 2)
    ends[mid_sides] = np.stack([face_corners, np.roll(face_corners, -1, axis=1)], axis=2)
    vertices, outline = np.array(corners, dtype=float), np.array(facet_corners, dtype=float)
    return Element(
        Shapes(quadratic(), vertices[ends].mean(axis=1)),
        Shapes(linear(), vertices),
        Shapes(facet(), np.vstack([outline, (outline + np.roll(outline, -1, axis=0)) / 2])),
        ends,
        *orders,
    )


def gradients(points: Floats, cells: Integers, slopes: Floats) -> tuple[Floats, Floats]:
    """Shape gradients (cells, nodes, reference points, 3), and the mapping's determinants."""
    found = np.empty((*cells.shape, len(slopes), 3)), np.empty((len(cells), len(slopes)))
    given = np.ascontiguousarray(points, float), np.ascontiguousarray(cells, np.int64)
    map_gradients(*given, np.ascontiguousarray(slopes), *found)
    return found
