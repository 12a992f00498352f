"""A spring that carries the whole cam."""

import cmath
import math
from dataclasses import dataclass
from typing import ClassVar

from geometry._base import Box, parameter
from geometry.cams._bodies import THINNEST, CamFeature, Solid, Workpiece
from geometry.materials import SPRING_STEEL, Material


@dataclass(frozen=True, kw_only=True)
class Cantilever(CamFeature[Solid]):
    """An arm that stands on the body, points up the heel and is clamped at its far end.

    It flexes across its thickness, in a direction that leads into the body at `flex_angle` to the
    face. The cam's own angle makes that the direction of travel, and 90° the face's normal.
    """

    kind: ClassVar[str] = "cantilever"
    _body_type = Solid

    arm_length: float = parameter(48.0, "mm", "cantilever's length", maximum=300)
    arm_thickness: float = parameter(
        10.0, "mm", "cantilever's thickness, across which it flexes", minimum=0.5
    )
    arm_width: float = parameter(5.0, "mm", "cantilever's width", minimum=0.5)
    flex_angle: float = parameter(
        56.0,
        "deg",
        "between the flexing direction and the face",
        minimum=0,
        maximum=180,
        assumed=True,
    )
    arm_material: Material = SPRING_STEEL

    def _corners(self) -> list[complex]:
        """The arm's section about its centre, as x + iz."""
        turn = cmath.rect(0.5, -math.radians(self.flex_angle))
        signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
        return [turn * complex(i * self.arm_thickness, j * self.arm_width) for i, j in signs]

    def _reach(self) -> tuple[float, float]:
        corners = self._corners()
        return max(c.real for c in corners), max(c.imag for c in corners)

    def _centre(self, body: Solid) -> complex:
        """The arm stands at the body's back, and leaves the face to other features."""
        return complex(body.strike_position, self._reach()[1] + 5 * THINNEST - body.depth)

    def _fit(self, body: Solid) -> Box:
        self._require("arm_length", 2 * self.arm_thickness, 300, "for an arm of this thickness")
        along, behind = self._reach()
        body._require("depth", 2 * behind + 1, 100, "to carry the cantilever")
        edge = along + 5 * THINNEST
        body._require("strike_position", edge, body.face_length - edge, "to carry the cantilever")
        centre = self._centre(body)
        return Box(
            (centre.real - along, centre.real + along), z=(-body.depth, centre.imag + behind)
        )

    def _apply(self, body: Solid, work: Workpiece) -> None:
        corners = (self._centre(body) + corner for corner in self._corners())
        end, thickness = body.thickness + self.arm_length, self.arm_thickness
        section = [(corner.real, corner.imag, 0.0) for corner in corners]
        work.add("arm", self.arm_material, work.prism("xz", section, (body.thickness, end)))
        work.refine(Box(y=(body.thickness, end)), 0.7 * max(thickness, self.arm_width / 4))
        work.refine(Box(y=end), max(thickness, self.arm_width / 4) / 4)
        work.strike_size = min(work.strike_size * 4, 1.0)
        work.fixed = Box(y=end)
        work.probes["mount"] = Box(y=(body.thickness + thickness / 2, end - thickness / 2))
