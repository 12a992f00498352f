"""The cam cut from solid plate."""

from dataclasses import dataclass
from typing import ClassVar

from geometry._base import Box, parameter
from geometry.cams._bodies._body import CamBody
from geometry.cams._bodies._workpiece import Workpiece


@dataclass(frozen=True, kw_only=True)
class Solid(CamBody):
    """The impact zone of a plate whose edge is the working face, clamped along its back."""

    kind: ClassVar[str] = "solid"

    thickness: float = parameter(
        3.0, "mm", "body's thickness, along the heel, t", minimum=1, maximum=20, assumed=True
    )
    depth: float = parameter(
        10.0, "mm", "from the face to the clamped back", minimum=2, maximum=100, assumed=True
    )

    def _shape(self) -> Workpiece:
        work = Workpiece((self.strike_position, self.thickness / 2, 0), 1.5 * self.thickness)
        block = work.box((0, self.face_length), (0, self.thickness), (-self.depth, 0))
        work.add("body", self.material, block)
        work.fixed = Box(z=-self.depth)
        work.probes["cam_face"] = Box(z=(-0.4, 0))
        work.strike_size = 0.15
        return work
