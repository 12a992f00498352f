"""Cam designs."""

from geometry.cams._rigid import Rigid

__all__ = ["Rigid"]
