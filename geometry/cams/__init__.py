"""Cam designs. `Solid` and `PlainBend` are the two bodies; every design takes more `features`."""

from geometry._files._cam import CamFile
from geometry.cams import features
from geometry.cams._block import Solid
from geometry.cams._designs import (
    ClosedSlot,
    CrossSlot,
    CurledEnds,
    GroovedBend,
    Leaf,
    OpenSlot,
    PlasticBody,
    RelievedFace,
    RemovablePlate,
    RubberBacked,
    SpringMount,
    WireFace,
)
from geometry.cams._rigid import Rigid
from geometry.cams._sheet import PlainBend

__all__ = [
    "CamFile",
    "ClosedSlot",
    "CrossSlot",
    "CurledEnds",
    "GroovedBend",
    "Leaf",
    "OpenSlot",
    "PlainBend",
    "PlasticBody",
    "RelievedFace",
    "RemovablePlate",
    "Rigid",
    "RubberBacked",
    "Solid",
    "SpringMount",
    "WireFace",
    "features",
]
