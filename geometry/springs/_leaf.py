"""A flat leaf spring."""

from dataclasses import dataclass
from typing import ClassVar

from geometry._base import Box, load_gmsh, parameter
from geometry._parts import Refinement, Solid
from geometry.springs._spring import Spring


@dataclass(frozen=True, kw_only=True)
class Leaf(Spring):
    """The free length of a flat leaf, from its root at x = 0 to its tip. It flexes along y."""

    kind: ClassVar[str] = "leaf-spring"

    length: float = parameter(30.0, "mm", "free length, l", advised=(5, 300))
    width: float = parameter(5.0, "mm", "width, w", advised=(1, 50))
    thickness: float = parameter(0.5, "mm", "thickness, t", minimum=0.05, advised=(0.1, 5))

    def _check(self) -> None:
        super()._check()
        self._require("length", 3 * self.thickness, 500 * self.thickness, "for this thickness")
        self._require("width", self.thickness / 2, 100 * self.thickness, "for this thickness")

    def _build(self) -> Solid:
        occ, side = load_gmsh().model.occ, self.width / 2
        leaf = occ.addBox(0, -self.thickness / 2, -side, self.length, self.thickness, self.width)
        # The root is held along its middle line, so the mesh needs nodes there.
        middle = occ.addLine(occ.addPoint(0, 0, -side), occ.addPoint(0, 0, side))
        occ.fragment([(3, leaf)], [(1, middle)])
        size = min(self.length / 20, max(self.width / 3, self.thickness), 4 * self.thickness)
        root = Refinement(Box(x=0), min(size, self.thickness))
        return self._finish({"tip": (self.length, 0, 0)}, size, refinements=[root])
