"""The published cams, each a body with one feature."""

from dataclasses import dataclass
from typing import ClassVar

from geometry.cams._block import Solid
from geometry.cams._body import inherited
from geometry.cams._inlay import RubberInlay
from geometry.cams._sheet import PlainBend
from geometry.cams._sheet_slots import FootSlot


@dataclass(frozen=True, kw_only=True)
class GroovedBend(FootSlot, PlainBend):
    """A sheet cam with a slot along its flange's foot, which frees a strip to flex.

    The defaults give a horizontal deflection near 0.2 mm at the peak load of the standard needle
    on the KO-2 at 1 m/s.
    """

    kind: ClassVar[str] = "grooved-bend"


@dataclass(frozen=True, kw_only=True)
class RubberBacked(RubberInlay, Solid):
    """A steel plate on a rubber block, let into a solid cam flush with its face."""

    kind: ClassVar[str] = "rubber-backed"

    face_length: float = inherited(Solid, "face_length", 16.0)
    strike_position: float = inherited(Solid, "strike_position", 9.0)
