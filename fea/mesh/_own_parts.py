"""The user's own needle or cam, meshed or read, with its places found on the mesh."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fea._base import Floats
from fea.mesh._core import Mesh
from fea.mesh._formats import piece_count, read_mesh
from fea.mesh._gmsh_mesh import MeshedPart, mesh_solid
from geometry import (
    Box,
    FilePart,
    Frame,
    InputError,
    Place,
    box_around,
    file_solid,
    gmsh_model,
    region_name,
)
from geometry.materials import Material

_FACET_TRIANGLES = {
    6: [(0, 3, 5), (1, 4, 3), (2, 5, 4), (3, 4, 5)],
    8: [(0, 4, 7), (1, 5, 4), (2, 6, 5), (3, 7, 6), (4, 5, 6), (4, 6, 7)],
}


def mesh_file(part: FilePart, factor: float) -> MeshedPart:
    """A CAD file is meshed like any design. A mesh stays as it is, whatever the factor."""
    boxes: Mapping[str, Box] = {}
    if part.refinable:
        with gmsh_model(f"mesh {part.path.name}") as gmsh:
            solid, boxes, part = file_solid(part)
            mesh, materials = mesh_solid(gmsh, solid, factor), solid.materials
    else:
        drawn = read_mesh(part.path, Frame(part.unit))
        part = part._settled(lambda: surface_triangles(drawn), drawn.regions)
        placed = replace(drawn, points=part._frame.place(drawn.points))
        mesh, materials = _with_materials(placed, part)
        part._question_size(box_around(mesh.points))
    if (count := piece_count(mesh)) > 1:
        raise InputError(
            f"{part.path.name} is in {count} pieces that are not joined: solids must touch, and "
            "meshes must share their nodes"
        )

    def locate(place: Place) -> tuple[Place, Floats]:
        if isinstance(place, str):
            name = region_name(place, {*mesh.regions, *boxes})
            place = boxes.get(name, name)
        return place, mesh.points[mesh.nodes(place)]

    try:
        return MeshedPart(mesh, materials, part._layout(locate))
    except InputError as error:
        raise InputError(f"{part.path.name}: {error}") from None


def surface_triangles(mesh: Mesh) -> Floats:
    """The outer facets as flat triangles through all their nodes, (count, 3, 3)."""
    return mesh.points[mesh.boundary[:, _FACET_TRIANGLES[mesh.boundary.shape[1]]].reshape(-1, 3)]


def _with_materials(mesh: Mesh, part: FilePart) -> tuple[Mesh, Mapping[str, Material]]:
    """Give the part's own material a volume of all the cells that have no other."""
    materials = {region_name(name, mesh.volumes): own for name, own in part.materials.items()}
    left = np.ones(len(mesh.cells), dtype=bool)
    for name in materials:
        left[mesh.volumes[name]] = False
    if not left.any():
        return mesh, materials
    name = f"{part.part} in {part.material.name}"
    volumes = {**mesh.volumes, name: np.flatnonzero(left)}
    return replace(mesh, volumes=volumes), {name: part.material, **materials}
