"""The two bodies of a cam, solid and sheet, and the workpiece that features change."""

from geometry.cams._bodies._block import Solid
from geometry.cams._bodies._body import LANDING, THINNEST, CamFeature
from geometry.cams._bodies._sheet import PlainBend
from geometry.cams._bodies._workpiece import Vertex, Workpiece, slot_outline

__all__ = [
    "LANDING",
    "THINNEST",
    "CamFeature",
    "PlainBend",
    "Solid",
    "Vertex",
    "Workpiece",
    "slot_outline",
]
