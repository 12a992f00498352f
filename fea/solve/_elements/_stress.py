"""Stress at the nodes, in the order xx, yy, zz, xy, yz, xz."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fea._base import Floats, Integers, Sparse
from fea.solve._elements._assembly import Region, batches
from fea.solve._elements._basis import shape_derivatives
from fea.solve._runtime import compiled


def von_mises(stress: Floats) -> Floats:
    """The equivalent stress of an array (..., 6), in its unit."""
    xx, yy, zz, xy, yz, xz = np.moveaxis(np.asarray(stress), -1, 0)
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.asarray(np.sqrt(normal / 2 + 3 * (xy**2 + yz**2 + xz**2)))


@compiled(reorder=True)
def peak_von_mises(stress: Floats) -> tuple[Floats, Integers]:
    """Of (instants, 6, nodes), each node's largest equivalent stress, and its instant."""
    squares, instants = np.zeros(stress.shape[2], stress.dtype), np.zeros(stress.shape[2], np.int32)
    for instant in range(len(stress)):
        now = stress[instant]
        for node in range(len(squares)):
            xx, yy, zz = now[0, node], now[1, node], now[2, node]
            shear = now[3, node] ** 2 + now[4, node] ** 2 + now[5, node] ** 2
            square = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2 + np.float32(6) * shear
            instants[node] = instant if square > squares[node] else instants[node]
            squares[node] = max(square, squares[node])
    return np.sqrt(squares / 2), instants


def recovery(region: Region, owned: NDArray[np.bool_]) -> Sparse:
    """Displacement to stress at the `owned` nodes of a region, MPa/mm; other rows are empty.

    Each cell's strain is extrapolated from its Gauss points, and averaged over a node's cells.
    """
    element, pattern = region.element, region.pattern
    points, _ = element.quadratic.quadrature(element.sampling_order)
    to_nodes = element.linear.values(element.quadratic.locations)
    extrapolation = to_nodes @ np.linalg.inv(element.linear.values(points))
    share = owned / np.bincount(region.cells.ravel(), minlength=len(owned)).clip(1)
    # Row a holds the mean of each ∂N_b/∂x_j at node a.
    means = np.zeros((3, pattern.size))
    for cells in batches(region.cells):
        derivatives = shape_derivatives(region.basis(cells, points), element.quadratic)
        nodes, others = np.broadcast_arrays(cells[None], cells.T[..., None])
        pairs = pattern.pairs(nodes.ravel(), others.ravel())
        for axis, total in enumerate(means):
            np.add.at(total, pairs, (derivatives[:, axis] @ extrapolation.T * share[cells]).ravel())
    # A mixed region's law leaves out the mean stress.
    law = region.law[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    operator = pattern.matrix((means.T @ law.reshape(18, 3).T).reshape(-1, 6, 3))
    operator.eliminate_zeros()
    if region.mixed:
        operator = operator + _spread_mean_stress(region, share) @ region.mean_stress()
    return operator


def _spread_mean_stress(region: Region, share: Floats) -> Sparse:
    """From the corners to the three normal stresses of every node."""
    rows = np.repeat(region.cells.ravel(), 2)
    corners = region.cells[:, region.element.ends].ravel()
    to_nodes = sparse.coo_array((share[rows] / 2, (rows, corners)), shape=(len(share),) * 2)
    normal = sparse.coo_array(np.array([[1.0], [1.0], [1.0], [0.0], [0.0], [0.0]]))
    return sparse.kron(to_nodes.tocsr(), normal, format="csr")
