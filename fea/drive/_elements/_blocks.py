"""Meshes of bricks: a grid, bent into the shape of a part."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fea._base import Floats
from fea.mesh import Mesh


def block(
    lines: Sequence[Floats], shape: Callable[[Floats, Floats, Floats], Sequence[Floats]]
) -> Mesh:
    """Bricks between rising lines in u, v and w, which a right-handed `shape` carries to x, y, z.

    The faces are the node sets "u0", "u1", "v0" and so on.
    """
    from skfem import MeshHex

    grid = Mesh.from_skfem(MeshHex.init_tensor(*lines))
    faces = {
        f"{name}{side}": np.flatnonzero(np.abs(along - own[-side]) < 1e-6 * np.diff(own).min())
        for name, along, own in zip("uvw", grid.points.T, lines, strict=True)
        for side in (0, 1)
    }
    return replace(grid, points=np.column_stack(shape(*grid.points.T)), node_sets=faces)
