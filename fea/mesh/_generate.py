"""Any part's mesh, at a named accuracy."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

from fea.mesh._core import Mesh
from fea.mesh._gmsh_mesh import MeshedPart, mesh_solid
from fea.mesh._own_parts import mesh_file
from geometry import FilePart, InputError, Part, gmsh_model, unknown_name

Accuracy: TypeAlias = Literal["draft", "normal", "fine"]

SIZE_FACTORS: Mapping[str, float] = {"draft": 1.6, "normal": 1.0, "fine": 0.625}


def size_factor(accuracy: str) -> float:
    """Element size at an accuracy, relative to normal."""
    if accuracy not in SIZE_FACTORS:
        raise InputError(unknown_name("accuracy", accuracy, SIZE_FACTORS))
    return SIZE_FACTORS[accuracy]


def generate(part: Part, accuracy: Accuracy = "normal") -> Mesh:
    """Mesh a needle, cam or spring."""
    return mesh_part(part, size_factor(accuracy)).mesh


def mesh_part(part: Part, factor: float) -> MeshedPart:
    """Mesh a part with elements `factor` times their normal size."""
    if isinstance(part, FilePart):
        return mesh_file(part, factor)
    with gmsh_model(f"mesh the {part.kind} {part.part}") as gmsh:
        solid = part._build()
        return MeshedPart(mesh_solid(gmsh, solid, factor), solid.materials, solid.layout)
