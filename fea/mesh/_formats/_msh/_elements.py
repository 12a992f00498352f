"""gmsh's element types and physical groups."""

from collections.abc import Iterable

from fea._base import Integers
from fea.mesh._formats._raw import RawMesh, Unreadable

# By gmsh's code: the shape, and the count of nodes.
_TYPES = {
    15: ("vertex", 1), 1: ("line", 2), 8: ("line", 3),
    2: ("face", 3), 9: ("face", 6), 3: ("face", 4), 16: ("face", 8), 10: ("face", 9),
    4: ("tetra", 4), 11: ("tetra", 10), 7: ("pyramid", 5), 19: ("pyramid", 13),
    14: ("pyramid", 14), 6: ("wedge", 6), 18: ("wedge", 15), 13: ("wedge", 18),
    5: ("hexahedron", 8), 17: ("hexahedron", 20), 12: ("hexahedron", 27),
}  # fmt: skip
_DIMENSIONS = {"vertex": 0, "line": 1, "face": 2}

# By the count of a solid's nodes.
TO_VTK = {
    10: [0, 1, 2, 3, 4, 5, 6, 7, 9, 8],
    13: [0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12],
    15: [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11],
    20: [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15],
}
TO_VTK |= {full: [*TO_VTK[n], *range(n, full)] for n, full in ((13, 14), (15, 18), (20, 27))}


def node_count(code: int) -> int:
    """How many nodes an element of this type lists."""
    if code not in _TYPES:
        raise Unreadable(f"gmsh's element type {code} is unsupported; mesh with order 1 or 2")
    return _TYPES[code][1]


class Elements:
    """Adds elements to a raw mesh. `names` are those of the groups, by dimension and number."""

    def __init__(self, raw: RawMesh, names: dict[tuple[int, int], str]) -> None:
        self._raw, self._names = raw, names
        raw.element_sets = {name: [] for name in names.values()}

    def add(self, code: int, labels: Integers, nodes: Integers, groups: Iterable[int]) -> None:
        """A group with no name is called such as "surface_3"."""
        shape, count = _TYPES[code]
        dimension = _DIMENSIONS.get(shape, 3)
        if dimension == 3:
            nodes = nodes[:, TO_VTK.get(count, list(range(count)))]
        else:
            nodes = nodes[:, : 4 if count in (4, 8, 9) else dimension + 1]
        kind = ("point", "line", "surface", "volume")[dimension]
        sets = (self._names.get((dimension, abs(g))) or f"{kind}_{abs(g)}" for g in groups if g)
        self._raw.add_elements(shape, labels, nodes, *sets)
