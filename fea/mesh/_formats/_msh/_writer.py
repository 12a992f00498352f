"""A mesh as the lines of gmsh's format."""

from collections.abc import Iterator

import numpy as np

from fea._base import Integers
from fea.mesh._core import Mesh
from fea.mesh._formats._msh._elements import TO_VTK

_BY_NODE_COUNT = {1: 15, 6: 9, 8: 16, 10: 11, 20: 17}


def msh_lines(mesh: Mesh) -> Iterator[str]:
    """Version 2.2, which lists an element once for each group. Node sets are point elements."""
    cells = mesh.cells[:, np.argsort(TO_VTK[mesh.cells.shape[1]])]
    groups: list[tuple[int, str, Integers]] = [
        *((3, name, cells[members]) for name, members in mesh.volumes.items()),
        *((2, name, facets) for name, facets in mesh.surfaces.items()),
        *((0, name, nodes[:, None]) for name, nodes in mesh.node_sets.items()),
    ]
    yield from ("$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", str(len(groups)))
    yield from (f'{dim} {number} "{name}"' for number, (dim, name, _) in enumerate(groups, 1))
    yield from ("$EndPhysicalNames", "$Nodes", str(len(mesh.points)))
    yield from (f"{n} {x!r} {y!r} {z!r}" for n, (x, y, z) in enumerate(mesh.points.tolist(), 1))
    unnamed = np.ones(len(cells), dtype=bool)
    for members in mesh.volumes.values():
        unnamed[members] = False
    blocks = [cells[unnamed], *(rows for _, _, rows in groups)]
    elements = [
        f"{_BY_NODE_COUNT[len(row)]} 2 {group} {group + 1} {' '.join(map(str, row))}"
        for group, rows in enumerate(blocks)
        for row in (rows + 1).tolist()
    ]
    yield from ("$EndNodes", "$Elements", str(len(elements)))
    yield from (f"{number} {element}" for number, element in enumerate(elements, 1))
    yield "$EndElements"
