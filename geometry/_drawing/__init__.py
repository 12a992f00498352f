"""Plane outlines, and the faces, volumes and rounded edges that gmsh makes of them."""

from geometry._drawing._cutter import Rounding, cutter, run_in, run_out
from geometry._drawing._outline import (
    Corner,
    NoRoomError,
    Segment,
    arc,
    loop,
    mirrored,
    notch,
    path,
    rectangle,
    strip,
    trace,
)
from geometry._drawing._shapes import Entities, face, plate, upright, volumes

__all__ = [
    "Corner",
    "Entities",
    "NoRoomError",
    "Rounding",
    "Segment",
    "arc",
    "cutter",
    "face",
    "loop",
    "mirrored",
    "notch",
    "path",
    "plate",
    "rectangle",
    "run_in",
    "run_out",
    "strip",
    "trace",
    "upright",
    "volumes",
]
