"""Mesh files, read and written."""

from fea.mesh._formats._files import piece_count, read, read_mesh, write
from fea.mesh._formats._inp import inp_lines, set_lines

__all__ = ["inp_lines", "piece_count", "read", "read_mesh", "set_lines", "write"]
