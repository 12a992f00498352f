"""gmsh's .msh files."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fea._arrays import Integers
from fea.mesh._mesh import Mesh
from fea.mesh._meshio import read_through_meshio
from fea.mesh._raw import RawMesh
from geometry._errors import AnalysisError
from geometry._files._source import plain_file, read_bytes
from geometry._gmsh import gmsh_model

_TYPES = {
    1: "line", 2: "triangle", 3: "quad", 4: "tetra", 5: "hexahedron", 8: "line3", 9: "triangle6",
    10: "quad9", 11: "tetra10", 12: "hexahedron27", 15: "vertex", 16: "quad8", 17: "hexahedron20",
}  # fmt: skip
_BY_NODE_COUNT = {1: 15, 6: 9, 8: 16, 10: 11, 20: 17}
_TO_VTK = {
    10: [0, 1, 2, 3, 4, 5, 6, 7, 9, 8],
    20: [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15],
}
_TO_VTK[27] = [*_TO_VTK[20], *range(20, 27)]
_UNNAMED = ("point", "line", "surface", "volume")


def read_msh(path: Path) -> RawMesh:
    """Read version 2.2 with meshio, and 4.1 with gmsh.

    gmsh confuses 2.2's groups where they share an entity; meshio rejects a 4.1 file in which some
    entities have no group.
    """
    data = read_bytes(path).removeprefix(b"\xef\xbb\xbf").lstrip()
    # gmsh would run anything without this header as a script.
    header = re.match(rb"\$MeshFormat\s+(2\.[0-2]|2|4\.1)\s", data)
    raw = RawMesh(path, repeats=True)
    if not header:
        raise raw.error("this is no gmsh mesh of version 2.2 or 4.1")
    if b"$EndElements" not in data:
        raise raw.error("the file ends before its elements do")
    if header[1] == b"4.1":
        try:
            with plain_file(".msh", data) as copy, gmsh_model("read it") as gmsh:
                gmsh.merge(str(copy))
                _take_model(gmsh, raw)
        except AnalysisError as error:
            raise raw.error(str(error)) from None
    else:
        _take_version_2(read_through_meshio(raw, "gmsh", data), raw)
    return raw


def _take_model(gmsh: Any, raw: RawMesh) -> None:
    raw.add_nodes(*gmsh.model.mesh.getNodes()[:2])

    def name(dimension: int, group: int) -> str:
        return gmsh.model.getPhysicalName(dimension, group) or f"{_UNNAMED[dimension]}_{group}"

    raw.element_sets = {name(*group): [] for group in gmsh.model.getPhysicalGroups()[::-1]}
    for dimension, tag in gmsh.model.getEntities():
        sets = [name(dimension, g) for g in gmsh.model.getPhysicalGroupsForEntity(dimension, tag)]
        for code, tags, nodes in zip(*gmsh.model.mesh.getElements(dimension, tag), strict=True):
            cell_type = _TYPES.get(code) or gmsh.model.mesh.getElementProperties(code)[0]
            rows = nodes.reshape(len(tags), -1)
            raw.add_typed(cell_type, rows[:, _TO_VTK.get(rows.shape[1], slice(None))], *sets)


def _take_version_2(source: Any, raw: RawMesh) -> None:
    names = {(int(dim), int(group)): name for name, (group, dim) in source.field_data.items()}
    raw.element_sets = {name: [] for name in names.values()}
    groups = source.cell_data.get("gmsh:physical") or [np.zeros(len(b)) for b in source.cells]
    for block, tags in zip(source.cells, groups, strict=True):
        added = raw.add_typed(block.type, block.data)
        for group in np.unique(tags[tags != 0]).tolist():
            name = names.get((block.dim, group), f"{_UNNAMED[block.dim]}_{group}")
            raw.element_sets.setdefault(name, []).extend(added[tags == group].tolist())


def msh_lines(mesh: Mesh) -> Iterator[str]:
    """Version 2.2, which lists an element once for each group. Node sets are point elements."""
    cells = mesh.cells[:, np.argsort(_TO_VTK[mesh.cells.shape[1]])]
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
