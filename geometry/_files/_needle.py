"""The user's own needle."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from geometry._base import Box, InputError, Place, parameter
from geometry._files._frame import box_around
from geometry._files._model import file_solid
from geometry._files._part import FilePart, Locate
from geometry._parts import NeedleLayout, NeedlePart, Refinement, Solid, Wall
from geometry.materials import NEEDLE_STEEL, Material

_ON_THE_FLOOR = 0.01  # mm


@dataclass(frozen=True, kw_only=True)
class NeedleFile(NeedlePart, FilePart):
    """A needle from a DXF outline, a STEP solid or a mesh.

    x must run from the tail to the hook and y up from the back at 0; `axes` and `shift` bring it
    there. The walls reach along x as far as `guided` does. `materials` gives named volumes their
    own material. `heel_root`, where stress is recorded, defaults to the shank's edge at the heel.
    """

    kind: ClassVar[str] = "file"
    _places = ("heel", "guided", "hook", "raising_heel", "heel_root")
    _plausible_length = (10, 400)
    _drawing_axes = "x,y,z"
    _drawing_span = (-0.5, 0.5)

    heel: Place
    guided: Place
    hook: Place
    raising_heel: Place | None = None
    heel_root: Place | None = None
    material: Material = NEEDLE_STEEL
    contact_height: float | None = parameter(
        None, "mm", "y at which the cam bears; by default the machine's trick depth and force arm"
    )
    edge_radius: float | None = parameter(
        None, "mm", "rounds the heel's edges on a DXF outline; sharp by default"
    )

    @property
    def _heels(self) -> list[Place]:
        return [self.heel, *([self.raising_heel] if self.raising_heel else [])]

    def _check(self) -> None:
        super()._check()
        if self.edge_radius and self.thickness:
            self._require("edge_radius", 0.02, self.thickness / 2, "to fit the sheet's thickness")

    def _build(self) -> Solid:
        return file_solid(self)[0]

    def _sizes(
        self, extent: Callable[[Place], Box], sheet: float
    ) -> tuple[float, list[Refinement]]:
        whole, hook = extent(Box()), extent(self.hook)
        sheet = min(whole.z[1] - whole.z[0], 1.5 * sheet)
        refinements = [Refinement(hook, sheet)]
        for heel in map(extent, self._heels):
            around = Box((heel.x[0] - sheet, heel.x[1] + sheet), (heel.y[0] - sheet, heel.y[1]))
            below = Box((heel.x[0] - 4 * sheet, heel.x[1] + 4 * sheet))
            refinements += [Refinement(around, 0.8 * sheet), Refinement(below, 1.5 * sheet)]
        return 3 * sheet, refinements

    def _layout(self, locate: Locate) -> NeedleLayout:
        whole = box_around(locate(Box())[1])
        if np.argmax(np.subtract(whole.high, whole.low)) or np.ptp(whole.z) > np.ptp(whole.y):
            raise InputError(
                f"the needle must be longest along x and thinnest along z, but it fills {whole!r}: "
                "give `axes`"
            )
        if abs(whole.y[0]) > _ON_THE_FLOOR:
            shift = (self.shift[0], round(self.shift[1] - whole.y[0], 6), self.shift[2])
            raise InputError(
                f"the needle's back lies at y = {whole.y[0]:g} mm and not on the trick's floor at "
                f"0: give shift={shift}"
            )
        (heel, on_heel), (guided, on_guided) = locate(self.heel), locate(self.guided)
        hook, on_hook = locate(self.hook)
        if on_hook[:, 0].mean() < on_heel[:, 0].mean():
            raise InputError(
                "the hook must lie at greater x than the heel: turn it with axes='-x,y,-z'"
            )
        start, end = box_around(on_guided).x
        if isinstance(guided, Box):
            start, end = max(guided.x[0], whole.x[0]), min(guided.x[1], whole.x[1])
        root = self.heel_root or _root(
            locate(Box())[1], box_around(on_heel), float(np.ptp(whole.z))
        )
        return NeedleLayout(
            heel=heel,
            raising_heel=locate(self.raising_heel)[0] if self.raising_heel else None,
            contact_height=self.contact_height,
            guided=guided,
            walls=(Wall(start=start, end=end),),
            probes={"hook": hook, "heel_root": locate(root)[0]},
        )

    def _flanks(self) -> tuple[list[Place], float | None]:
        return self._heels, self.edge_radius


def _root(points: np.ndarray, heel: Box, thickness: float) -> Box:
    """A band across the heel, at the height of the shank beside it."""
    outside = np.maximum(heel.x[0] - points[:, 0], points[:, 0] - heel.x[1])
    beside = points[(outside > 2 * thickness) & (outside < 8 * thickness), 1]
    level = max(beside.max() if len(beside) else 0, heel.y[0])
    return Box(
        (heel.x[0] - 2 * thickness, heel.x[1] + 2 * thickness),
        (level - 2 * thickness, level + thickness),
    )
