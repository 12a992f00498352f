"""What every reader shares: the mesh as a file gives it, and the reading of its numbers."""

from fea.mesh._formats._raw._mesh import ABSENT, CORNERS, INSTANCE_STRIDE, RawMesh
from fea.mesh._formats._raw._numbers import Unreadable, numbers_between, real, whole

__all__ = [
    "ABSENT",
    "CORNERS",
    "INSTANCE_STRIDE",
    "RawMesh",
    "Unreadable",
    "numbers_between",
    "real",
    "whole",
]
