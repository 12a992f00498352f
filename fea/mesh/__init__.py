"""Solids and files in, checked quadratic meshes with named regions out."""

from fea.mesh._generate import generate
from fea.mesh._mesh import Mesh

__all__ = ["Mesh", "generate"]
