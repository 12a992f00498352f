"""A mesh as a file gives it, in the one form that all readers share."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fea._base import Floats, Integers
from geometry import InputError

ABSENT = -1  # a mid-side node that the file leaves out


@dataclass
class RawMesh:
    """Nodes go by the file's own numbers, and elements by the order in which they were added.

    A block's shape is "tetra" or "hexahedron", with nodes in VTK's order; or "face", "line" or
    "vertex", with corners alone; or else the file's name for an element that cannot be used.
    `repeats` marks a format that lists an element once for each of its sets.
    """

    path: Path
    repeats: bool = False
    numbers: list[Integers] = field(default_factory=list)
    points: list[Floats] = field(default_factory=list)
    blocks: list[tuple[str, Integers]] = field(default_factory=list)
    element_sets: dict[str, list[int]] = field(default_factory=dict)
    node_sets: dict[str, list[int]] = field(default_factory=dict)
    element_count: int = 0

    def add_nodes(self, numbers: Any, points: Any) -> None:
        """Add nodes, with coordinates in the file's unit."""
        self.numbers.append(np.asarray(numbers, dtype=np.int64))
        self.points.append(np.asarray(points, dtype=float).reshape(len(self.numbers[-1]), 3))

    def add_elements(self, shape: str, nodes: Any, *sets: str) -> Integers:
        """Add elements to the named sets, and return their positions."""
        added = np.arange(self.element_count, self.element_count + len(nodes))
        if len(added):
            self.blocks.append((shape, np.asarray(nodes, dtype=np.int64)))
        self.element_count += len(added)
        for name in sets:
            self.element_sets.setdefault(name, []).extend(added.tolist())
        return added

    def add_typed(self, cell_type: str, nodes: Integers, *sets: str) -> Integers:
        """Add elements of a type that goes by meshio's name."""
        family = cell_type.rstrip("0123456789")
        corners = {"vertex": 1, "line": 2, "triangle": 3, "quad": 4}
        if family in corners:
            shape = "face" if corners[family] > 2 else family
            return self.add_elements(shape, nodes[:, : corners[family]], *sets)
        usable = cell_type in ("tetra", "tetra10", "hexahedron", "hexahedron20", "hexahedron27")
        return self.add_elements(family if usable else cell_type, nodes, *sets)

    def error(self, message: str) -> InputError:
        """A refusal that names the file."""
        return InputError(f"{self.path.name}: {message}")
