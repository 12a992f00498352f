"""Solids and files in, checked quadratic meshes with named regions out."""

from fea.mesh import _own_parts as _own_parts  # teaches `generate` the user's own parts
from fea.mesh._files import read, write
from fea.mesh._generate import generate
from fea.mesh._inspect import Inspection, inspect
from fea.mesh._mesh import Mesh
from geometry._files._export import export

__all__ = ["Inspection", "Mesh", "export", "generate", "inspect", "read", "write"]
