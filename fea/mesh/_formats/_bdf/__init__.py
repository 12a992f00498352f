"""Nastran's and OptiStruct's bulk data."""

from fea.mesh._formats._bdf._reader import read_bdf
from fea.mesh._formats._bdf._writer import bdf_lines

__all__ = ["bdf_lines", "read_bdf"]
