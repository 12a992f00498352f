"""scikit-fem's `Basis` on some cells or facets of a mesh, numbered as the mesh's own nodes."""

from typing import Any

import numpy as np
import skfem

from fea._base import Floats, Integers
from fea.solve._elements._elements import Shapes


def basis_on(
    points: Floats,
    cells: Integers,
    shapes: Shapes,
    order: int | Floats,
    field: Shapes | None = None,
) -> Any:
    """The basis of `field` on cells that `shapes` map; by default both are the same.

    `order` is the quadrature's, or else reference points at which to sample.
    """
    field = field or shapes
    local, weights = (
        shapes.quadrature(order) if isinstance(order, int) else (order, np.ones(len(order)))
    )
    corners = np.ascontiguousarray(cells[:, : shapes.element.refdom.nnodes].T)
    return skfem.Basis(
        shapes.mesh_type(np.empty((local.shape[1], 0)), corners, sort_t=False, validate=False),
        field.element,
        mapping=_Mapping(points[cells], shapes, local),
        quadrature=(local.T, weights),
        dofs=_Numbering(cells[:, field.nodes], len(points)),
        disable_doflocs=True,
    )


def shape_derivatives(basis: Any, shapes: Shapes) -> Floats:
    """(nodes, 3, cells, points): each shape function's derivatives along x, y and z."""
    return np.array([basis.basis[index][0].grad for index in shapes.nodes.argsort()])


class _Numbering:
    """Stands for `skfem.Dofs`, which would sort all edges to number them anew."""

    def __init__(self, cells: Integers, nodes: int) -> None:
        self.element_dofs, self.N = np.ascontiguousarray(cells.T, np.int32), nodes


class _Mapping:
    """Stands for `skfem.MappingIsoparametric`, at fixed reference points and for facets too.

    It inverts the Jacobian once and not for each shape function. Its arrays are stored with the
    cells running fastest, so that a form's sum over the points is a sum of long vectors.
    """

    def __init__(self, coordinates: Floats, shapes: Shapes, local: Floats) -> None:
        by_axis = np.ascontiguousarray(coordinates.transpose(2, 1, 0))
        self._positions = (shapes.values(local) @ by_axis).swapaxes(1, 2)
        a, b, *rest = (each @ by_axis for each in shapes.derivatives(local).swapaxes(0, 1))
        normal = _cross(a, b)
        c = rest[0] if rest else normal / np.linalg.norm(normal, axis=0)
        determinants = (normal * c).sum(axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            inverse = (
                np.array([_cross(b, c), _cross(c, a), normal][: local.shape[1]]) / determinants
            )
        self._inverse, self.determinants = inverse.swapaxes(2, 3), determinants.T
        self.normals = c.T

    def F(self, *_: Any, **__: Any) -> Floats:
        return self._positions

    def invDF(self, *_: Any, **__: Any) -> Floats:
        return np.asarray(self._inverse)

    def detDF(self, *_: Any, **__: Any) -> Floats:
        return np.asarray(self.determinants)


def _cross(a: Floats, b: Floats) -> Floats:
    return np.array([a[i] * b[j] - a[j] * b[i] for i, j in ((1, 2), (2, 0), (0, 1))])
