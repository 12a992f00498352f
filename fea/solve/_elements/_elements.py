"""scikit-fem's elements and quadrature, tabulated in the mesh's node order."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import skfem
from skfem.quadrature import get_quadrature

from fea._base import Floats, Integers
from fea.mesh import CELL_FACES, node_order, reference_nodes


@dataclass(frozen=True, eq=False)
class Shapes:
    """Shape functions whose nodes lie at `locations` in the reference cell."""

    element: Any
    mesh_type: Any
    locations: Floats

    def values(self, points: Floats) -> Floats:
        """(points, nodes) at reference points."""
        return np.stack([self.element.lbasis(points.T, i)[0] for i in self.nodes.argsort()], axis=1)

    def derivatives(self, points: Floats) -> Floats:
        """(points, reference axes, nodes) at reference points."""
        return np.stack(
            [self.element.lbasis(points.T, i)[1].T for i in self.nodes.argsort()], axis=2
        )

    def quadrature(self, order: int) -> tuple[Floats, Floats]:
        """Reference points and their weights."""
        points, weights = get_quadrature(self.element.refdom, order)
        return points.T, weights

    @cached_property
    def nodes(self) -> Integers:
        """The mesh's node for each of scikit-fem's shape functions."""
        return node_order(self.element, self.locations)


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
    # Order 5 is the lowest tetrahedral rule of scikit-fem's that is exact for the mass and has
    # positive weights, which keeps the mass of a curved cell positive definite.
    quadratic, linear, facet, (solid, flat), facet_corners, orders = {
        "tetra10": (
            skfem.ElementTetP2,
            skfem.ElementTetP1,
            skfem.ElementTriP2,
            (skfem.MeshTet, skfem.MeshTri),
            [(0, 0), (1, 0), (0, 1)],
            (2, 5),
        ),
        "hexahedron20": (
            skfem.ElementHexS2,
            skfem.ElementHex1,
            skfem.ElementQuadS2,
            (skfem.MeshHex, skfem.MeshQuad),
            [(0, 0), (1, 0), (1, 1), (0, 1)],
            (4, 5),
        ),
    }[cell_type]
    ends, locations = reference_nodes(CELL_FACES[cell_type])
    vertices, outline = locations[ends[:, 0] == ends[:, 1]], np.array(facet_corners, dtype=float)
    return Element(
        Shapes(quadratic(), solid, locations),
        Shapes(linear(), solid, vertices),
        Shapes(facet(), flat, np.vstack([outline, (outline + np.roll(outline, -1, axis=0)) / 2])),
        ends,
        *orders,
    )
