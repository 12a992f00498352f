"""A split sleeve."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

from geometry._base import Box, load_gmsh, parameter
from geometry._parts import Refinement, Solid
from geometry.springs._spring import Spring

# Half of the arc on which each half of the coupling presses, rad.
_BEARING = math.radians(2)


@dataclass(frozen=True, kw_only=True)
class SplitSleeve(Spring):
    """A tube along z with a slit at +x, squeezed along y between two narrow bearing strips."""

    kind: ClassVar[str] = "split-sleeve"

    radius: float = parameter(15.0, "mm", "mean radius, r", advised=(3, 60))
    width: float = parameter(20.0, "mm", "length along the axis, w", advised=(10, 25))
    thickness: float = parameter(1.0, "mm", "wall's thickness, t", minimum=0.05, advised=(0.5, 2.5))
    slit_width: float = parameter(4.0, "mm", "slit's width at the mean radius", assumed=True)

    def _check(self) -> None:
        super()._check()
        self._require("radius", 2 * self.thickness, 100 * self.thickness, "for this thickness")
        self._require("width", self.thickness / 2, 100 * self.thickness, "for this thickness")
        self._require("slit_width", self.radius / 100, 1.5 * self.radius, "for this radius")

    def _build(self) -> Solid:
        occ, inner = load_gmsh().model.occ, self.radius - self.thickness / 2
        slit = math.asin(self.slit_width / (2 * self.radius))
        upper = [slit, math.pi / 2 - _BEARING, math.pi / 2 + _BEARING]
        sectors = []
        for start, end in pairwise([*upper, math.pi, *(math.tau - a for a in upper[::-1])]):
            section = [(2, occ.addRectangle(inner, -self.width / 2, 0, self.thickness, self.width))]
            occ.rotate(section, 0, 0, 0, 1, 0, 0, math.pi / 2)
            occ.rotate(section, 0, 0, 0, 0, 0, 1, start)
            swept = occ.revolve(section, 0, 0, 0, 0, 0, 1, end - start)
            sectors += [entity for entity in swept if entity[0] == 3]
        occ.fragment(sectors, [])
        outer = inner + self.thickness
        size = min(0.4 * math.sqrt(self.radius * self.thickness), 2 * self.width)
        back = Refinement(Box(x=(-outer, -inner), y=0), size / 2)
        strips = {"upper_strip": (0, outer, 0), "lower_strip": (0, -outer, 0)}
        return self._finish(strips, size, refinements=[back])
