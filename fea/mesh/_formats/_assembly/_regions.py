"""A file's named sets, as volumes, surfaces and node sets of the quadratic mesh."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from fea._base import Integers
from fea.mesh._core import CELL_FACES, Mesh, edge_ends
from fea.mesh._formats._raw import ABSENT, RawMesh
from geometry import advise


class Regions:
    """Named sets, as they lie on the solid mesh. Its first `given` nodes are the file's."""

    def __init__(self, raw: RawMesh, mesh: Mesh, given: int) -> None:
        self._raw, self._mesh, self._given = raw, mesh, given
        self._volumes: dict[str, Integers] = {}
        self._surfaces: dict[str, Integers] = {}
        self._node_sets: dict[str, Integers] = {}
        self._ends = mesh.cells[:, edge_ends(mesh.cell_type)]
        self._middles = mesh.cells[:, -self._ends.shape[1] :]

    def add_cells(self, name: str, cells: Integers) -> None:
        if len(cells):
            self._volumes[name] = cells

    def add_marks(self, name: str, marks: list[list[int]]) -> None:
        """Faces make a surface if all are outer ones. Anything else makes a node set."""
        if not (rows := [row for row in marks if row and ABSENT not in row]):
            return
        facets = [self._facets(row) for row in rows]
        if all(facets):
            self._surfaces[name] = self._mesh.boundary[np.unique(np.concatenate(facets))]
        else:
            self._node_sets[name] = np.unique(list(self._with_middles(rows)))

    def add_nodes(self, name: str, nodes: Integers) -> None:
        if lost := np.count_nonzero(nodes == ABSENT):
            advise(self._raw.path, f"{lost} nodes of set {name!r} lie off the solid")
        if not len(nodes := nodes[nodes != ABSENT]):
            return
        if name in self._surfaces:
            surface = np.unique(self._surfaces[name])
            if np.array_equal(surface[surface < self._given], nodes):
                return
            advise(
                self._raw.path,
                f"{name!r} names both a surface and other nodes: a support takes the nodes, and "
                "a pressure the surface",
            )
        nodes = self._grown(nodes)
        self._node_sets[name] = np.union1d(self._node_sets.get(name, nodes), nodes)

    def mesh(self) -> Mesh:
        mesh = replace(
            self._mesh, volumes=self._volumes, surfaces=self._surfaces, node_sets=self._node_sets
        )
        for name in dict.fromkeys([*self._raw.element_sets, *self._raw.node_sets]):
            if name not in mesh.regions:
                advise(self._raw.path, f"region {name!r} is empty and is left out")
        return mesh

    @cached_property
    def _outer(self) -> dict[frozenset[int], int]:
        corners = self._mesh.boundary[:, : self._mesh.boundary.shape[1] // 2]
        return {frozenset(row): index for index, row in enumerate(corners.tolist())}

    def _facets(self, corners: list[int]) -> list[int]:
        """The outer facet with these corners, or the two into which it was cut."""
        if (own := frozenset(corners)) in self._outer:
            return [self._outer[own]]
        halves = [self._outer[own - {node}] for node in own if own - {node} in self._outer]
        return halves if len(halves) == 2 else []

    def _with_middles(self, rows: list[list[int]]) -> Iterator[int]:
        """The nodes of vertices, lines and inner faces."""
        near = np.isin(self._ends, np.concatenate(rows)).all(axis=2)
        middles = dict(
            zip(map(frozenset, self._ends[near].tolist()), self._middles[near], strict=True)
        )
        for row in rows:
            yield from row
            edges = (frozenset(pair) for pair in combinations(row, 2))
            yield from (middles[edge] for edge in edges if edge in middles)

    def _grown(self, nodes: Integers) -> Integers:
        """Add the new mid-side nodes of the faces in a set, or else of its edges."""
        inside = np.zeros(len(self._mesh.points), dtype=bool)
        inside[nodes] = True
        # A cut element's centre is the last corner of its pieces. It goes with all its corners.
        if self._mesh.cell_type == "tetra10":
            pieces = self._mesh.cells[self._mesh.cells[:, 3] >= self._given]
            inside[pieces[:, 3]] = True
            inside[pieces[~inside[pieces[:, :3]].all(axis=1), 3]] = False
        faces = self._mesh.cells[:, CELL_FACES[self._mesh.cell_type]]
        corners, middles = np.split(faces, 2, axis=2)
        added = middles[inside[corners].all(axis=2)].ravel()
        if not len(added):
            added = self._middles[inside[self._ends].all(axis=2)]
        return np.union1d(np.flatnonzero(inside), added[added >= self._given])
