"""Solids and files in, checked quadratic meshes with named regions out."""

from fea.mesh._core import (
    CELL_FACES as CELL_FACES,
    Mesh,
    Where as Where,
    node_order as node_order,
    reference_nodes as reference_nodes,
)
from fea.mesh._formats import inp_lines as inp_lines, read, set_lines as set_lines, write
from fea.mesh._generate import (
    Accuracy as Accuracy,
    generate,
    mesh_part as mesh_part,
    mesh_part_at as mesh_part_at,
    size_factor as size_factor,
)
from fea.mesh._gmsh_mesh import MeshedPart as MeshedPart
from fea.mesh._inspect import Inspection, inspect
from geometry import export

__all__ = ["Inspection", "Mesh", "export", "generate", "inspect", "read", "write"]
