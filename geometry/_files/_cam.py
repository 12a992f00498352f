"""The user's own cam."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from geometry._base import Box, InputError, Place, Point, load_gmsh, parameter
from geometry._files._frame import as_point
from geometry._files._model import file_solid
from geometry._files._part import FilePart, Locate
from geometry._parts import CamLayout, CamPart, Refinement, Solid
from geometry.materials import CAM_STEEL, Material

_DEPTHS = (0.31, 0.41, 0.51, 0.61, 0.81, 1.01, 1.26, 1.51, 2.01)  # mm, just past usual sizes


@dataclass(frozen=True, kw_only=True)
class CamFile(CamPart, FilePart):
    """A cam from a DXF outline, a STEP solid or a mesh.

    x must run along the working face as the heel slides, y up the heel and z out of the face.
    A DXF shows the face uppermost: its y becomes z, and the sheet runs from y = 0 to `thickness`.
    The heel lands at `strike` (mm), and `fixed` is clamped. Stress is recorded in `face`, by
    default the front half of the way from the strike to the nearest clamp.

    `axes`, `rotate` (degrees about x, y and z) and `shift` (mm) place the part, in that order.
    `solids` chooses from a STEP file. In a drawing, `layers` chooses curves, and the point
    `inside` (x, y in mm) chooses a figure.
    """

    kind: ClassVar[str] = "file"
    _places = ("fixed", "face")
    _plausible_length = (3, 500)
    _drawing_axes = "x,-z,y"
    _drawing_span = (-1, 0)

    strike: Point
    fixed: Place
    face: Place | None = None
    material: Material = CAM_STEEL
    contact_shift: float = parameter(
        0.0, "mm", "how much higher up the heel it bears than a plain cam", minimum=0, maximum=20
    )

    def _check(self) -> None:
        super()._check()
        object.__setattr__(self, "strike", as_point(self._label("strike"), self.strike))

    def _build(self) -> Solid:
        return file_solid(self)[0]

    def _sizes(
        self, extent: Callable[[Place], Box], sheet: float
    ) -> tuple[float, list[Refinement]]:
        x, y, z = self.strike
        patch = extent(Box((x - 0.25, x + 0.25), (y - 1.2, y + 1.2), (z - 0.1, z + 0.1)))
        refinements = [Refinement(patch, 0.4)]
        if depth := self._thin_face():
            strip = Box((x - 20 * depth, x + 20 * depth), (y - 2, y + 2), (z - depth, z))
            refinements.append(Refinement(strip, 1.2 * depth))
        return 3 * sheet, refinements

    def _thin_face(self) -> float | None:
        """The metal's depth under the strike, where it is a strip: it flexes more than the rest."""
        model, (x, y, z) = load_gmsh().model, self.strike
        for depth in _DEPTHS:
            if not any(model.isInside(*solid, [x, y, z - depth]) for solid in model.getEntities(3)):
                return depth
        return None

    def _layout(self, locate: Locate) -> CamLayout:
        fixed, held = locate(self.fixed)
        clear = float(np.abs(held - self.strike).max(axis=1).min())
        if clear < 0.25:
            raise InputError(
                f"the strike at {self.strike} lies in the clamped place {self.fixed!r}"
            )
        face = self.face
        if face is None:
            lowest = held[:, 2].max() if held[:, 2].max() < self.strike[2] - 0.25 else None
            around = Box(*((at - clear / 2, at + clear / 2) for at in self.strike))
            face = around if lowest is None else Box(z=((lowest + self.strike[2]) / 2, np.inf))
        return CamLayout(
            strike=self.strike,
            fixed=fixed,
            probes={"cam_face": locate(face)[0]},
            contact_shift=self.contact_shift,
        )
