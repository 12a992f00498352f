"""CalculiX's and Abaqus's .inp files."""

from fea.mesh._formats._inp._reader import read_inp
from fea.mesh._formats._inp._writer import inp_lines, set_lines

__all__ = ["inp_lines", "read_inp", "set_lines"]
