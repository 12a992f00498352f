"""gmsh's .msh files.

They are read here because meshio loses some groups, and gmsh can crash on a damaged file.
"""

from fea.mesh._formats._msh._reader import read_msh
from fea.mesh._formats._msh._writer import msh_lines

__all__ = ["msh_lines", "read_msh"]
