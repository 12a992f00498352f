"""A file's named sets, as volumes, surfaces and node sets of the quadratic mesh."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fea._base import Integers
from fea.mesh._core import CELL_FACES, Mesh, edge_ends
from fea.mesh._formats._raw import ABSENT, RawMesh
from geometry import advise, tally


class Regions:
    """Named sets, as they lie on the solid mesh. Its first `given` nodes are the file's."""

    def __init__(self, raw: RawMesh, mesh: Mesh, given: int) -> None:
        self._raw, self._mesh, self._given = raw, mesh, given
        self._volumes: dict[str, Integers] = {}
        self._surfaces: dict[str, Integers] = {}
        self._node_sets: dict[str, Integers] = {}
        self._ends = mesh.cells[:, edge_ends(mesh.cell_type)]
        self._middles = mesh.cells[:, -self._ends.shape[1] :]

    def add_elements(
        self, shapes: Integers, cells: Integers, nodes: Integers, renumbered: Integers
    ) -> None:
        half = self._mesh.boundary.shape[1] // 2
        outer = {frozenset(row): i for i, row in enumerate(self._mesh.boundary[:, :half].tolist())}
        marks = {
            index: renumbered[nodes[index][nodes[index] != ABSENT]].tolist()
            for index in np.flatnonzero(cells == ABSENT).tolist()
        }
        if loose := Counter(str(shapes[index]) for index, row in marks.items() if ABSENT in row):
            advise(self._raw.path, f"{tally(loose)} elements lie off the solid and are left out")
        for name, members in self._raw.element_sets.items():
            if len(inside := np.unique(cells[members][cells[members] != ABSENT])):
                self._volumes[name] = inside
            rows = [marks[m] for m in members if m in marks and ABSENT not in marks[m]]
            facets = [outer.get(frozenset(row)) for row in rows]
            if rows and None not in facets:
                self._surfaces[name] = self._mesh.boundary[np.unique(np.array(facets))]
            elif rows:
                self._node_sets[name] = np.unique(list(self._with_middles(rows)))

    def add_nodes(self, name: str, nodes: Integers) -> None:
        if lost := np.count_nonzero(nodes == ABSENT):
            advise(self._raw.path, f"{lost} nodes of set {name!r} lie off the solid")
        nodes = self._grown(nodes[nodes != ABSENT])
        twin = name in self._surfaces and np.array_equal(np.unique(self._surfaces[name]), nodes)
        if len(nodes) and not twin:
            self._node_sets[name] = np.union1d(self._node_sets.get(name, nodes), nodes)

    def mesh(self) -> Mesh:
        mesh = replace(
            self._mesh, volumes=self._volumes, surfaces=self._surfaces, node_sets=self._node_sets
        )
        for name in dict.fromkeys([*self._raw.element_sets, *self._raw.node_sets]):
            if name not in mesh.regions:
                advise(self._raw.path, f"region {name!r} is empty and is left out")
        return mesh

    def _with_middles(self, rows: list[list[int]]) -> Iterator[int]:
        """The nodes of vertices, lines and inner faces."""
        near = np.isin(self._ends, np.concatenate(rows)).all(axis=2)
        middles = dict(
            zip(map(frozenset, self._ends[near].tolist()), self._middles[near], strict=True)
        )
        for row in rows:
            yield from row
            edges = (frozenset((row[i - 1], row[i])) for i in range(len(row)))
            yield from (middles[edge] for edge in edges if edge in middles)

    def _grown(self, nodes: Integers) -> Integers:
        """Add the new mid-side nodes of the faces in a set, or else of its edges."""
        inside = np.zeros(len(self._mesh.points), dtype=bool)
        inside[nodes] = True
        faces = self._mesh.cells[:, CELL_FACES[self._mesh.cell_type]]
        corners, middles = np.split(faces, 2, axis=2)
        added = middles[inside[corners].all(axis=2)].ravel()
        if not len(added):
            added = self._middles[inside[self._ends].all(axis=2)]
        return np.union1d(nodes, added[added >= self._given])
