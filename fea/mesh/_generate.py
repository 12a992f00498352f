"""Any part's mesh, at a named accuracy."""

from collections.abc import Iterator, Mapping, Sequence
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
    (meshed,) = mesh_part_at(part, [factor])
    return meshed


def mesh_part_at(part: Part, factors: Sequence[float]) -> Iterator[MeshedPart]:
    """`mesh_part` for each factor, from a solid that is built once. gmsh is held until the last."""
    if isinstance(part, FilePart):
        yield from (mesh_file(part, factor) for factor in factors)
        return
    with gmsh_model(f"mesh the {part.kind} {part.part}") as gmsh:
        solid = part._build()
        for factor in factors:
            yield MeshedPart(mesh_solid(gmsh, solid, factor), solid.materials, solid.layout)
