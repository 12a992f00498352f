"""gmsh's .msh files."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fea._base import Integers
from fea.mesh._core import Mesh
from fea.mesh._formats._meshio import read_through_meshio
from fea.mesh._formats._msh4 import TO_VTK, group_name, take_version_4
from fea.mesh._formats._raw import RawMesh
from geometry import read_bytes

_BY_NODE_COUNT = {1: 15, 6: 9, 8: 16, 10: 11, 20: 17}


def read_msh(path: Path) -> RawMesh:
    """Physical groups become regions."""
    data = read_bytes(path).removeprefix(b"\xef\xbb\xbf").lstrip()
    header = re.match(rb"\$MeshFormat\s+(2\.[0-2]|2|4\.1)\s", data)
    raw = RawMesh(path, repeats=True)
    if not header:
        raise raw.error("this is no gmsh mesh of version 2.2 or 4.1")
    if b"$EndElements" not in data:
        raise raw.error("the file ends before its elements do")
    if header[1] == b"4.1":
        try:
            take_version_4(raw, data)
        except (ValueError, IndexError, OverflowError) as error:
            raise raw.error(f"the file cannot be read: {error}") from None
    else:
        _take_version_2(read_through_meshio(raw, "gmsh", data), raw)
    return raw


def _take_version_2(source: Any, raw: RawMesh) -> None:
    names = {(int(dim), int(group)): name for name, (group, dim) in source.field_data.items()}
    raw.element_sets = {name: [] for name in names.values()}
    groups = source.cell_data.get("gmsh:physical") or [np.zeros(len(b)) for b in source.cells]
    for block, tags in zip(source.cells, groups, strict=True):
        added = raw.add_typed(block.type, block.data)
        for group in np.unique(tags[tags != 0]).tolist():
            name = group_name(names, block.dim, group)
            raw.element_sets.setdefault(name, []).extend(added[tags == group].tolist())


def msh_lines(mesh: Mesh) -> Iterator[str]:
    """Version 2.2, which lists an element once for each group. Node sets are point elements."""
    cells = mesh.cells[:, np.argsort(TO_VTK[mesh.cell_type])]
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
