"""The quadratic mesh with named regions, and the check of its elements."""

from fea.mesh._core._mesh import CELL_FACES, Mesh, Where
from fea.mesh._core._quality import check_mesh, edge_ends, untangle
from fea.mesh._core._skfem import node_order, reference_nodes

__all__ = [
    "CELL_FACES",
    "Mesh",
    "Where",
    "check_mesh",
    "edge_ends",
    "node_order",
    "reference_nodes",
    "untangle",
]
