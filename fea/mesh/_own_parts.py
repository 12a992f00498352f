"""The user's own needle or cam, meshed or read, with its places found on the mesh."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fea._arrays import Floats
from fea.mesh._files import piece_count, read_mesh
from fea.mesh._generate import MeshedPart, mesh_part, mesh_solid
from fea.mesh._mesh import Mesh
from geometry._errors import InputError
from geometry._files._frame import box_around
from geometry._files._model import model
from geometry._files._part import FilePart, region_name
from geometry._gmsh import gmsh_model
from geometry._places import Box, Place
from geometry.materials import Material


@mesh_part.register
def mesh_file(part: FilePart, factor: float) -> MeshedPart:
    """A CAD file is meshed like any design. A mesh stays as it is, whatever the factor."""
    boxes: Mapping[str, Box] = {}
    if part.refinable:
        with gmsh_model(f"mesh {part.path.name}") as gmsh:
            solid, boxes = model(part)
            mesh, materials = mesh_solid(gmsh, solid, factor), solid.materials
    else:
        mesh, materials = _with_materials(read_mesh(part.path, part._frame), part)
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
