"""Version 4.1 of gmsh's format, as text or binary.

meshio rejects a file in which some entities have no group, and gmsh can crash on a damaged one.
"""

import re
from typing import Any

import numpy as np

from fea.mesh._formats._raw import RawMesh

# By gmsh's code: meshio's name, and the count of nodes.
_ELEMENT_TYPES = {
    1: ("line", 2), 2: ("triangle", 3), 3: ("quad", 4), 4: ("tetra", 4), 5: ("hexahedron", 8),
    6: ("wedge", 6), 7: ("pyramid", 5), 8: ("line3", 3), 9: ("triangle6", 6), 10: ("quad9", 9),
    11: ("tetra10", 10), 12: ("hexahedron27", 27), 13: ("wedge18", 18), 14: ("pyramid14", 14),
    15: ("vertex", 1), 16: ("quad8", 8), 17: ("hexahedron20", 20), 18: ("wedge15", 15),
    19: ("pyramid13", 13),
}  # fmt: skip
TO_VTK = {
    "tetra10": [0, 1, 2, 3, 4, 5, 6, 7, 9, 8],
    "hexahedron20": [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15],
}
TO_VTK["hexahedron27"] = [*TO_VTK["hexahedron20"], *range(20, 27)]

_INT, _SIZE, _REAL = "<i4", "<i8", "<f8"


def group_name(names: dict[tuple[int, int], str], dimension: int, group: int) -> str:
    """A physical group's own name, or else one such as "surface_3"."""
    return (
        names.get((dimension, group))
        or f"{('point', 'line', 'surface', 'volume')[dimension]}_{group}"
    )


def take_version_4(raw: RawMesh, data: bytes) -> None:
    """Add the file's nodes, elements and groups. A damaged file raises ValueError or IndexError."""
    if b"$PartitionedEntities" in data:
        raise ValueError("it is partitioned; save it whole")
    binary = data.split(maxsplit=3)[2] == b"1"
    listed = re.findall(rb'(\d+)\s+(\d+)\s+"(.*)"', _between(data, b"PhysicalNames"))
    names = {(int(dim), int(group)): name.decode(errors="replace") for dim, group, name in listed}
    raw.element_sets = {name: [] for name in names.values()}

    groups: dict[tuple[int, int], list[str]] = {}
    if body := _between(data, b"Entities"):
        entities = _Section(body, binary)
        for dimension, count in enumerate(entities.take(_SIZE, 4)):
            for _ in range(count):
                (tag,), _ = entities.take(_INT, 1), entities.take(_REAL, 6 if dimension else 3)
                own = entities.take(_INT, *entities.take(_SIZE, 1))
                groups[dimension, tag] = [
                    group_name(names, dimension, abs(g)) for g in own.tolist()
                ]
                if dimension:
                    entities.take(_INT, *entities.take(_SIZE, 1))
        entities.finish()

    nodes = _Section(_between(data, b"Nodes"), binary)
    for _ in range(nodes.take(_SIZE, 4)[0]):
        (dimension, _, parametric), (count,) = nodes.take(_INT, 3), nodes.take(_SIZE, 1)
        numbers, width = nodes.take(_SIZE, count), 3 + dimension * parametric
        raw.add_nodes(numbers, nodes.take(_REAL, count * width).reshape(count, width)[:, :3])
    nodes.finish()

    elements = _Section(_between(data, b"Elements"), binary)
    for _ in range(elements.take(_SIZE, 4)[0]):
        (dimension, tag, code), (count,) = elements.take(_INT, 3), elements.take(_SIZE, 1)
        if code not in _ELEMENT_TYPES:
            raise ValueError(f"element type {code} is unsupported; mesh with order 1 or 2")
        cell_type, width = _ELEMENT_TYPES[code]
        rows = elements.take(_SIZE, count * (width + 1)).reshape(count, width + 1)[:, 1:]
        ordered = rows[:, TO_VTK.get(cell_type, list(range(width)))]
        raw.add_typed(cell_type, ordered, *groups.get((dimension, tag), ()))
    elements.finish()


def _between(data: bytes, name: bytes) -> bytes:
    start = re.search(rb"\$" + name + rb"[ \t]*\r?\n", data)
    return data[start.end() : data.index(b"$End" + name, start.end())] if start else b""


class _Section:
    """A run of numbers, read from its start."""

    def __init__(self, body: bytes, binary: bool) -> None:
        self._body, self._position = body, 0
        self._words = None if binary else body.split()

    def take(self, kind: str, count: int) -> Any:
        if self._words is None:
            values = np.frombuffer(self._body, kind, max(count, 0), self._position)
            self._position += values.nbytes
        else:
            words = self._words[self._position : self._position + count]
            values = np.array(words, dtype=bytes).astype(kind)
            self._position += len(values)
        if len(values) != count:
            raise ValueError("a section is shorter than it declares")
        return values

    def finish(self) -> None:
        if self._words[self._position :] if self._words else self._body[self._position :].strip():
            raise ValueError("a section is longer than it declares")
