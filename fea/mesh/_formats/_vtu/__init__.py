"""VTK's .vtu files. They have no sets, so arrays of whole numbers stand for them."""

from fea.mesh._formats._vtu._reader import read_vtu
from fea.mesh._formats._vtu._writer import vtu_bytes

__all__ = ["read_vtu", "vtu_bytes"]
