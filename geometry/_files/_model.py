"""A drawing or STEP file as a solid that is ready to be meshed."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from geometry._errors import InputError
from geometry._files._part import FilePart, region_name
from geometry._files._rounding import flank_cutters
from geometry._files._shape import Shape, bounds, stamp
from geometry._files._step import read_step
from geometry._gmsh import load_gmsh
from geometry._part import Solid
from geometry._places import Box, Place

_MOST_FACETS = 20_000  # of the largest size; a part with more is far likelier a slip in its unit


def model(part: FilePart) -> tuple[Solid, Mapping[str, Box]]:
    """The solid with no layout, and the regions that are boxes."""
    if not part.refinable:
        raise InputError(f"{part.path.name} is a mesh, and has no CAD solid")
    gmsh = load_gmsh()
    shape = _shape(part, gmsh)
    whole = bounds(gmsh, shape.solids)
    part._question_size(whole)

    def extent(place: Place) -> Box:
        if isinstance(place, str):
            name = region_name(place, shape.regions)
            entities = [(3, tag) for tag in shape.volumes.get(name, ())]
            entities += [(2, tag) for tag in shape.surfaces.get(name, ())]
            place = shape.boxes[name] if name in shape.boxes else bounds(gmsh, entities)
        low, high = np.maximum(place.low, whole.low), np.minimum(place.high, whole.high)
        if (low > high + 1e-5).any():
            raise InputError(f"{place!r} misses the part, which fills {whole!r}")
        return Box(*zip(np.minimum(low, high), high, strict=True))

    faces = gmsh.model.getBoundary(shape.solids, oriented=False)
    area = sum(gmsh.model.occ.getMass(*face) for face in faces)
    volume = sum(gmsh.model.occ.getMass(*solid) for solid in shape.solids)
    size, refinements = part._sizes(extent, part.thickness or 2 * volume / area)
    if area > _MOST_FACETS * size**2:
        raise InputError(
            f"{part.path.name} is too thin for its size to be meshed: it fills {whole!r}. "
            "Are its unit and thickness right?"
        )
    given = {region_name(name, shape.volumes): own for name, own in part.materials.items()}
    solid = Solid(
        volumes=shape.volumes,
        surfaces=shape.surfaces,
        materials={name: given.get(name, part.material) for name in shape.volumes},
        element_size=size,
        elements_per_turn=8,
        refinements=[each for each in refinements if each.size < size],
    )
    return solid, shape.boxes


def _shape(part: FilePart, gmsh: Any) -> Shape:
    if part.thickness is None:
        return read_step(gmsh, part.path, part._frame)
    low, high = (share * part.thickness for share in part._drawing_span)
    cutters = partial(flank_cutters, gmsh.model.occ, part, (low, high))
    return stamp(gmsh, part.path, part._frame, part.layers, (low, high), cutters)
