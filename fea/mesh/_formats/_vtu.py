"""VTK's .vtu files. They have no sets, so arrays of whole numbers stand for them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from fea._base import Integers
from fea.mesh._core import Mesh
from fea.mesh._formats._meshio import read_through_meshio
from fea.mesh._formats._raw import RawMesh
from geometry import advise, plain_file, read_bytes

_MOST_LABELS = 64  # An array with more values than this numbers things, and does not group them.


def read_vtu(path: Path) -> RawMesh:
    """An array of 0 and 1 is one set. Other whole numbers give a set each, as in "material_2"."""
    raw, data = RawMesh(path), read_bytes(path)
    source = read_through_meshio(raw, "vtu", data)
    for block in source.cells:
        raw.add_typed(block.type, block.data)
    declared = sum(map(int, re.findall(rb"""NumberOfCells\s*=\s*["']\s*(\d+)""", data)))
    if declared != raw.element_count:
        raise raw.error(
            f"only {raw.element_count} of {declared} cells can be read: the rest are of an "
            "unsupported type, or in another piece"
        )
    by_cell = {name: np.concatenate(blocks) for name, blocks in source.cell_data.items()}
    fields = []
    for arrays, sets in ((by_cell, raw.element_sets), (source.point_data, raw.node_sets)):
        for name, values in arrays.items():
            found = dict(_sets(name, values))
            sets.update({label: members.tolist() for label, members in found.items()})
            fields += [] if found else [name]
    if fields:
        advise(path, f"these arrays are not sets, and are not read: {', '.join(fields)}")
    return raw


def _sets(name: str, values: Any) -> Iterator[tuple[str, Integers]]:
    labels = np.unique(values)
    if values.size != len(values) or len(labels) > _MOST_LABELS or values.dtype.kind not in "iu":
        return
    if np.isin(labels, (0, 1)).all():
        yield name, np.flatnonzero(values)
    else:
        yield from ((f"{name}_{label}", np.flatnonzero(values == label)) for label in labels)


def vtu_bytes(mesh: Mesh) -> bytes:
    """Each region is an array of 0 and 1. Surfaces come as cells of their own."""
    import meshio

    def key(name: str) -> str:
        # meshio writes names into the XML as they are.
        return escape(name, {'"': "&quot;"}).encode("ascii", "xmlcharrefreplace").decode()

    def mask(length: int, members: Any) -> Integers:
        return np.isin(np.arange(length), members).astype(np.uint8)

    blocks = [(mesh.cell_type, mesh.cells)]
    facet_type = "triangle6" if mesh.cell_type == "tetra10" else "quad8"
    blocks += [(facet_type, facets) for facets in mesh.surfaces.values()]
    cell_data = {
        key(name): [
            mask(len(mesh.cells), mesh.volumes.get(name, ())),
            *(np.full(len(rows), own == name, np.uint8) for own, rows in mesh.surfaces.items()),
        ]
        for name in {**mesh.volumes, **mesh.surfaces}
    }
    point_data = {key(name): mask(len(mesh.points), n) for name, n in mesh.node_sets.items()}
    with plain_file(".vtu") as copy:
        meshio.vtu.write(copy, meshio.Mesh(mesh.points, blocks, point_data, cell_data))
        return copy.read_bytes()
