"""A mesh as the lines of a CalculiX or Abaqus .inp file."""

import re
from collections.abc import Iterator

import numpy as np

from fea._base import Integers
from fea.mesh._core import CELL_FACES, Mesh

_PER_LINE = 16  # Neither program reads more entries from a line, nor 20 characters of a number.


def inp_lines(mesh: Mesh) -> Iterator[str]:
    """Nodes and elements count from 1. A surface is written as a node set too, to be held by."""
    yield "*NODE"
    for number, (x, y, z) in enumerate(mesh.points.tolist(), 1):
        yield f"{number}, {x:.12e}, {y:.12e}, {z:.12e}"
    yield f"*ELEMENT, TYPE=C3D{mesh.cells.shape[1]}"
    for number, nodes in enumerate((mesh.cells + 1).tolist(), 1):
        *full, last = _rows([number, *nodes])
        yield from (*(f"{line}," for line in full), last)
    for name, cells in mesh.volumes.items():
        yield from set_lines("ELSET", name, cells)
    for name, nodes in {**mesh.surfaces, **mesh.node_sets}.items():
        yield from set_lines("NSET", name, np.unique(nodes))
    if not mesh.surfaces:
        return
    sides = np.sort(mesh.cells[:, CELL_FACES[mesh.cell_type]], axis=2)
    for name, facets in mesh.surfaces.items():
        yield f"*SURFACE, NAME={_label(name)}, TYPE=ELEMENT"
        wanted = set(map(tuple, np.sort(facets, axis=1).tolist()))
        for cell, side in np.argwhere(np.isin(sides, facets).all(axis=2)).tolist():
            if tuple(sides[cell, side].tolist()) in wanted:
                yield f"{cell + 1}, S{side + 1}"


def set_lines(keyword: str, name: str, members: Integers) -> Iterator[str]:
    """An NSET or ELSET of nodes or cells that count from 0."""
    yield f"*{keyword}, {keyword}={_label(name)}"
    yield from _rows((members + 1).tolist())


def _rows(numbers: list[int]) -> Iterator[str]:
    for start in range(0, len(numbers), _PER_LINE):
        yield ", ".join(map(str, numbers[start : start + _PER_LINE]))


def _label(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name) else f'"{name}"'
