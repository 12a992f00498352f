"""A mesh as the lines of a CalculiX or Abaqus .inp file."""

import re
from collections.abc import Iterator

import numpy as np

from fea._base import Integers
from fea.mesh._core import CELL_FACES, Mesh

_PER_LINE = 16  # Neither program reads more entries from a line, nor 20 characters of a number.
_LONGEST_NAME = 79  # CalculiX has 80 characters for a name, and adds a letter to a surface's.
RENAMED = re.compile(r'\*\* region ([\w-]+) is "(.*)"')  # the comment that keeps a region's name


def inp_lines(mesh: Mesh) -> Iterator[str]:
    """Nodes and elements count from 1. A surface is written as a node set too, to be held by."""
    labels = _labels(mesh.regions)
    for name, label in labels.items():
        if label != name:
            yield f'** region {label} is "{name}"'
    yield "*NODE"
    for number, (x, y, z) in enumerate(mesh.points.tolist(), 1):
        yield f"{number}, {x:.12e}, {y:.12e}, {z:.12e}"
    yield f"*ELEMENT, TYPE=C3D{mesh.cells.shape[1]}"
    for number, nodes in enumerate((mesh.cells + 1).tolist(), 1):
        *full, last = _rows([number, *nodes])
        yield from (*(f"{line}," for line in full), last)
    for name, cells in mesh.volumes.items():
        yield from set_lines("ELSET", labels[name], cells)
    for name, nodes in {**mesh.surfaces, **mesh.node_sets}.items():
        yield from set_lines("NSET", labels[name], np.unique(nodes))
    if not mesh.surfaces:
        return
    sides = np.sort(mesh.cells[:, CELL_FACES[mesh.cell_type]], axis=2)
    for name, facets in mesh.surfaces.items():
        yield f"*SURFACE, NAME={labels[name]}, TYPE=ELEMENT"
        wanted = set(map(tuple, np.sort(facets, axis=1).tolist()))
        for cell, side in np.argwhere(np.isin(sides, facets).all(axis=2)).tolist():
            if tuple(sides[cell, side].tolist()) in wanted:
                yield f"{cell + 1}, S{side + 1}"


def set_lines(keyword: str, name: str, members: Integers) -> Iterator[str]:
    """An NSET or ELSET of nodes or cells that count from 0. The name must be a plain one."""
    yield f"*{keyword}, {keyword}={name}"
    yield from _rows((members + 1).tolist())


def _rows(numbers: list[int]) -> Iterator[str]:
    for start in range(0, len(numbers), _PER_LINE):
        yield ", ".join(map(str, numbers[start : start + _PER_LINE]))


def _labels(names: list[str]) -> dict[str, str]:
    """Names that both programs take whole, and keep apart although they ignore letter case.

    KF_ is kept for the sets that an analysis adds to the deck.
    """
    labels: dict[str, str] = {}
    taken = set()
    for name in sorted(names, key=lambda name: _plain(name) != name):
        label, repeat = _plain(name), 1
        while label.upper() in taken:
            repeat += 1
            label = f"{_plain(name)[: _LONGEST_NAME - len(str(repeat)) - 1]}_{repeat}"
        labels[name] = label
        taken.add(label.upper())
    return labels


def _plain(name: str) -> str:
    label = re.sub(r"[^A-Za-z0-9_-]+", "_", name)
    if not re.match(r"(?!KF_)[A-Z]", label, re.I):
        label = f"set_{label.lstrip('_')}".rstrip("_")
    return label[:_LONGEST_NAME]
