"""Stress at the nodes, in the order xx, yy, zz, xy, yz, xz."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fea._arrays import Floats, Sparse
from fea.solve._assembly import Region, batches
from fea.solve._elements import gradients


def von_mises(stress: Floats) -> Floats:
    """The equivalent stress of an array (..., 6), in its unit."""
    xx, yy, zz, xy, yz, xz = np.moveaxis(np.asarray(stress), -1, 0)
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.asarray(np.sqrt(normal / 2 + 3 * (xy**2 + yz**2 + xz**2)))


def recovery(region: Region, owned: NDArray[np.bool_]) -> Sparse:
    """Displacement to stress at the `owned` nodes of a region, MPa/mm; other rows are empty.

    Each cell's strain is extrapolated from its Gauss points, and averaged over a node's cells.
    """
    element, pattern = region.element, region.pattern
    points, _ = element.quadratic.quadrature(element.sampling_order)
    to_nodes = element.linear.values(element.quadratic.locations)
    extrapolation = to_nodes @ np.linalg.inv(element.linear.values(points))
    reference_slopes = element.quadratic.slopes(points)
    share = owned / np.bincount(region.cells.ravel(), minlength=len(owned)).clip(1)
    # Row a holds the mean of each ∂N_b/∂x_j at node a.
    mean_slopes = pattern.zeros(1, 3)
    for cells in batches(region.cells):
        slopes, _ = gradients(region.points, cells, reference_slopes)
        local = np.tensordot(slopes, extrapolation, (2, 1)).transpose(0, 3, 1, 2)
        pattern.add_rows(mean_slopes, cells, local * share[cells][..., None, None])
    blocks = (mean_slopes.data.reshape(-1, 3) @ _hooke(region).reshape(18, 3).T).reshape(-1, 6, 3)
    graph = mean_slopes.indices[::3] // 3, mean_slopes.indptr // 3
    operator = sparse.bsr_array((blocks, *graph), shape=(6 * len(owned), 3 * len(owned))).tocsr()
    operator.eliminate_zeros()
    if region.mixed:
        operator = operator + _spread_mean_stress(region, share) @ region.mean_stress()
    return operator


def _hooke(region: Region) -> Floats:
    """(6, 3, 3): displacement gradient to stress, less a mixed region's mean stress."""
    volumetric = np.einsum("ij,kl->ijkl", np.eye(3), np.eye(3))
    shear = volumetric.transpose(0, 2, 1, 3) + volumetric.transpose(0, 2, 3, 1)
    law = region.lame * volumetric + region.material.shear_modulus * shear
    return np.asarray(law[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]])


def _spread_mean_stress(region: Region, share: Floats) -> Sparse:
    """From the corners to the three normal stresses of every node."""
    rows = np.repeat(region.cells.ravel(), 2)
    corners = region.cells[:, region.element.ends].ravel()
    to_nodes = sparse.coo_array((share[rows] / 2, (rows, corners)), shape=(len(share),) * 2)
    normal = sparse.coo_array(np.array([[1.0], [1.0], [1.0], [0.0], [0.0], [0.0]]))
    return sparse.kron(to_nodes.tocsr(), normal, format="csr")
