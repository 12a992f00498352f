"""Version 2 of gmsh's format."""

from itertools import groupby

import numpy as np

from fea.mesh._formats._msh._elements import Elements, node_count
from fea.mesh._formats._msh._sections import INT, REAL, Section, sections
from fea.mesh._formats._raw import RawMesh


def take_version_2(
    raw: RawMesh, elements: Elements, data: bytes, types: dict[str, str] | None
) -> None:
    """Add the file's nodes and elements. An element's first tag is its group."""
    for name in ("Nodes", "ParametricNodes"):
        for section in sections(data, name, types):
            numbers, points = [], []
            for _ in range(section.text_count()):
                numbers.append(section.one(INT))
                points.append(section.take(REAL, 3))
                if name == "ParametricNodes":
                    dimension, _ = section.take(INT, 2).tolist()
                    section.take(REAL, dimension if dimension < 3 else 0)
            raw.add_nodes(numbers, points)
    for section in sections(data, "Elements", types):
        for (code, group), run in groupby(_elements(section), key=lambda each: each[:2]):
            rows = np.array([row for _, _, row in run])
            elements.add(code, rows[:, 0], rows[:, 1:], [group])


def _elements(section: Section) -> list[tuple[int, int, list[int]]]:
    """Each element's type, its group, and its number with its nodes."""
    found: list[tuple[int, int, list[int]]] = []
    total = section.text_count()
    while len(found) < total:
        head = section.take(INT, 3).tolist()
        code, count, tags = head if section.binary else (head[1], 1, head[2])
        if count < 1 or tags < 0:
            raise section.damaged("holds a count below zero")
        width = section.binary + tags + node_count(code)
        for row in section.take(INT, count * width).reshape(count, width).tolist():
            label, *rest = row if section.binary else [head[0], *row]
            found.append((code, rest[0] if tags else 0, [label, *rest[tags:]]))
    return found
