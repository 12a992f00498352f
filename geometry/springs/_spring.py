"""What all springs have in common."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from geometry._base import InputError, Point, load_gmsh
from geometry._parts import Part, Refinement, Solid
from geometry.materials import SPRING_STEEL, Material


@dataclass(frozen=True, kw_only=True)
class Spring(Part):
    """Any spring. Its solid is the volume "spring", with a named surface at each place of load."""

    part: ClassVar[str] = "spring"

    material: Material = SPRING_STEEL

    def _check(self) -> None:
        if not isinstance(self.material, Material):
            raise InputError(f"{self._label('material')} must be a Material, not {self.material!r}")

    def _finish(
        self,
        centres: Mapping[str, Point],
        element_size: float,
        elements_per_turn: float = 0,
        refinements: Sequence[Refinement] = (),
    ) -> Solid:
        """Take the whole open model, and name the face whose centre is nearest each point."""
        occ = load_gmsh().model.occ
        occ.synchronize()
        faces = {tag: occ.getCenterOfMass(2, tag) for _, tag in occ.getEntities(2)}

        def nearest(point: Point) -> int:
            return int(min(faces, key=lambda tag: math.dist(faces[tag], point)))

        return Solid(
            volumes={"spring": [tag for _, tag in occ.getEntities(3)]},
            materials={"spring": self.material},
            surfaces={name: [nearest(point)] for name, point in centres.items()},
            element_size=element_size,
            elements_per_turn=elements_per_turn,
            refinements=refinements,
        )
