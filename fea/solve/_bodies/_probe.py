"""Interpolation at a point, which may lie on the boundary."""

import numpy as np
from numpy.typing import ArrayLike

from fea._base import Floats, Integers
from fea.mesh import Mesh
from fea.solve._bodies._loads import three_numbers
from fea.solve._elements import Element, element_of
from geometry import InputError

# A point on a part's curved face can lie just outside its mesh, by this share of an element.
_REACH = 0.02
_NEWTON_STEPS = 12


def locate(mesh: Mesh, point: ArrayLike) -> tuple[Integers, Floats]:
    """The nodes of the cell that holds a point, and their weights there."""
    target = three_numbers("the point", point)
    element = element_of(mesh.cell_type)
    coordinates = mesh.points[mesh.cells]
    low, high = coordinates.min(axis=1), coordinates.max(axis=1)
    sizes = (high - low).max(axis=1)
    # A curved edge can swing out beyond its nodes.
    near = np.flatnonzero(np.maximum(low - target, target - high).max(axis=1) <= sizes / 4)
    if len(near):
        weights = element.quadratic.values(_invert(element, coordinates[near], target))
        misses = np.linalg.norm(
            np.einsum("cn,cni->ci", weights, coordinates[near]) - target, axis=1
        )
        best = misses.argmin()
        if misses[best] <= _REACH * sizes[near[best]]:
            return mesh.cells[near[best]], weights[best]
    nearest = mesh.points[np.linalg.norm(mesh.points - target, axis=1).argmin()]
    raise InputError(
        "the point ({:g}, {:g}, {:g}) lies outside the mesh; ".format(*target)
        + "the nearest node is at ({:g}, {:g}, {:g}) mm".format(*nearest)
    )


def _invert(element: Element, coordinates: Floats, target: Floats) -> Floats:
    """Newton's method for the point's reference coordinates, kept within each cell."""
    local = np.repeat(element.centre, len(coordinates), axis=0)
    greatest_sum = element.linear.locations.sum(axis=1).max()
    for _ in range(_NEWTON_STEPS):
        miss = target - np.einsum("cn,cni->ci", element.quadratic.values(local), coordinates)
        inverse = np.linalg.pinv(element.quadratic.derivatives(local) @ coordinates)
        local = (local + np.einsum("ci,cik->ck", miss, inverse)).clip(0, 1)
        local /= np.maximum(local.sum(axis=1, keepdims=True) / greatest_sum, 1)
    return local
