"""A design's solid, meshed by gmsh in quadratic tetrahedra."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import singledispatch
from typing import Any, Literal, TypeAlias

import numpy as np

from fea._arrays import Integers
from fea.mesh._mesh import Mesh
from fea.mesh._quality import check_mesh, untangle
from geometry._errors import AnalysisError, InputError, unknown_name
from geometry._gmsh import gmsh_model
from geometry._layout import CamLayout, NeedleLayout
from geometry._part import Part, Solid
from geometry.materials import Material

Accuracy: TypeAlias = Literal["draft", "normal", "fine"]

SIZE_FACTORS: Mapping[str, float] = {"draft": 1.6, "normal": 1.0, "fine": 0.625}
_GROWTH = 0.5  # mm of element size per mm of distance from a refinement
_TETRA10, _TRIANGLE6 = 11, 9
_GMSH_TO_VTK = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]


@dataclass(frozen=True, eq=False)
class MeshedPart:
    """A mesh with the material of each volume, and the places where it is struck and held."""

    mesh: Mesh
    materials: Mapping[str, Material]
    layout: NeedleLayout | CamLayout | None


def size_factor(accuracy: str) -> float:
    """Element size at an accuracy, relative to normal."""
    if accuracy not in SIZE_FACTORS:
        raise InputError(unknown_name("accuracy", accuracy, SIZE_FACTORS))
    return SIZE_FACTORS[accuracy]


def generate(part: Part, accuracy: Accuracy = "normal") -> Mesh:
    """Mesh a needle, cam or spring."""
    return mesh_part(part, size_factor(accuracy)).mesh


@singledispatch
def mesh_part(part: Part, factor: float) -> MeshedPart:
    """Mesh a part with elements `factor` times their normal size."""
    with gmsh_model(f"mesh the {part.kind} {part.part}") as gmsh:
        solid = part._build()
        return MeshedPart(mesh_solid(gmsh, solid, factor), solid.materials, solid.layout)


def mesh_solid(gmsh: Any, solid: Solid, factor: float) -> Mesh:
    """Mesh a solid of the open gmsh model."""
    _set_sizes(gmsh, solid, factor)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(2)
    mesh = untangle(_collect(gmsh, solid))
    try:
        check_mesh(mesh)
    except InputError as error:
        raise AnalysisError(f"gmsh's mesh cannot be used: {error}") from None
    return mesh


def _set_sizes(gmsh: Any, solid: Solid, factor: float) -> None:
    gmsh.option.setNumber("Mesh.MeshSizeMax", solid.element_size * factor)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", solid.elements_per_turn / factor)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    fields = gmsh.model.mesh.field
    boxes = []
    for refinement in solid.refinements:
        box = fields.add("Box")
        for axis, low, high in zip("XYZ", refinement.box.low, refinement.box.high, strict=True):
            fields.setNumber(box, f"{axis}Min", max(low, -1e6))
            fields.setNumber(box, f"{axis}Max", min(high, 1e6))
        fields.setNumber(box, "VIn", refinement.size * factor)
        fields.setNumber(box, "VOut", solid.element_size * factor)
        fields.setNumber(box, "Thickness", (solid.element_size - refinement.size) / _GROWTH)
        boxes.append(box)
    if boxes:
        smallest = fields.add("Min")
        fields.setNumbers(smallest, "FieldsList", boxes)
        fields.setAsBackgroundMesh(smallest)


def _collect(gmsh: Any, solid: Solid) -> Mesh:
    def elements(element_type: int, width: int, tags: Any) -> Integers:
        blocks = [gmsh.model.mesh.getElementsByType(element_type, tag)[1] for tag in tags]
        return np.concatenate(blocks).astype(np.int64).reshape(-1, width)

    blocks = {name: elements(_TETRA10, 10, tags) for name, tags in solid.volumes.items()}
    used, cells = np.unique(np.concatenate(list(blocks.values())), return_inverse=True)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)]]
    ends = np.cumsum([len(block) for block in blocks.values()])
    volumes = dict(zip(blocks, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))
    bare = Mesh(points, cells.reshape(-1, 10)[:, _GMSH_TO_VTK], volumes)
    surfaces = {}
    for name, faces in solid.surfaces.items():
        # gmsh's triangles may look either way, so take the mesh's own outward facets.
        mid_sides = np.searchsorted(used, elements(_TRIANGLE6, 6, faces)[:, 3:])
        surfaces[name] = bare.boundary[np.isin(bare.boundary[:, 3:], mid_sides).all(axis=1)]
    return Mesh(points, bare.cells, volumes, surfaces)
