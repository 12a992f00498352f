"""A solid of the open gmsh model, meshed in quadratic tetrahedra."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fea._base import Integers
from fea.mesh._core import Mesh, check_mesh, untangle
from geometry import AnalysisError, CamLayout, InputError, NeedleLayout, Solid
from geometry.materials import Material

_TETRA10, _TRIANGLE6 = 11, 9
_GMSH_TO_VTK = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]


@dataclass(frozen=True, eq=False)
class MeshedPart:
    """A mesh with the material of each volume, and the places where it is struck and held."""

    mesh: Mesh
    materials: Mapping[str, Material]
    layout: NeedleLayout | CamLayout | None


def mesh_solid(gmsh: Any, solid: Solid, factor: float) -> Mesh:
    """Mesh a solid of the open gmsh model."""
    gmsh.model.mesh.clear()
    _set_sizes(gmsh, solid, factor)
    # Stress at a node scatters with the shape of the elements around it.
    gmsh.option.setNumber("Mesh.Smoothing", 3)
    gmsh.option.setNumber("Mesh.OptimizeThreshold", 0.5)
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
    # By default gmsh spends most of its time spacing the nodes on each curve to nine digits.
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
    fields = gmsh.model.mesh.field
    for earlier in fields.list():
        fields.remove(earlier)
    boxes = []
    for refinement in solid.refinements:
        box = fields.add("Box")
        for axis, low, high in zip("XYZ", refinement.box.low, refinement.box.high, strict=True):
            fields.setNumber(box, f"{axis}Min", max(low, -1e6))
            fields.setNumber(box, f"{axis}Max", min(high, 1e6))
        fields.setNumber(box, "VIn", refinement.size * factor)
        fields.setNumber(box, "VOut", solid.element_size * factor)
        reach = (solid.element_size - refinement.size) / refinement.growth
        fields.setNumber(box, "Thickness", reach)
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
    # In order along the part, a sparse matrix's successive rows find their nodes in the cache.
    along = points[:, np.ptp(points, axis=0).argmax()].argsort(kind="stable")
    points, numbers = points[along], along.argsort()
    ends = np.cumsum([len(block) for block in blocks.values()])
    volumes = dict(zip(blocks, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))
    bare = Mesh(points, numbers[cells].reshape(-1, 10)[:, _GMSH_TO_VTK], volumes)
    surfaces = {}
    for name, faces in solid.surfaces.items():
        # gmsh's triangles may look either way, so take the mesh's own outward facets.
        mid_sides = numbers[np.searchsorted(used, elements(_TRIANGLE6, 6, faces)[:, 3:])]
        surfaces[name] = bare.boundary[np.isin(bare.boundary[:, 3:], mid_sides).all(axis=1)]
    return Mesh(points, bare.cells, volumes, surfaces)
