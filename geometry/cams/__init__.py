"""Cam designs."""

from geometry.cams._block import Solid
from geometry.cams._designs import GroovedBend, RubberBacked
from geometry.cams._rigid import Rigid
from geometry.cams._sheet import PlainBend

__all__ = ["GroovedBend", "PlainBend", "Rigid", "RubberBacked", "Solid"]
