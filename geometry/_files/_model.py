"""A drawing or STEP file as a solid that is ready to be meshed."""

from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import Any

import numpy as np

from geometry._base import Box, InputError, Place, load_gmsh
from geometry._drawing import Entities
from geometry._files._part import FilePart
from geometry._files._rounding import flank_cutters
from geometry._files._shape import Shape, bounds, move, stamp, surfaces
from geometry._files._sheet import read_drawing, sheet_surface
from geometry._files._source import region_name
from geometry._files._step import bond, one_body, read_step
from geometry._parts import NeedlePart, Refinement, Solid
from geometry.materials import Material

_SOFT = 0.01  # of the neighbour's modulus
_MOST_PER_EDGE = 40
_MOST_FACETS = 20_000  # of the largest size; a part with more is far likelier a slip in its unit


def file_solid(part: FilePart) -> tuple[Solid, Mapping[str, Box], FilePart]:
    """The solid with no layout, the regions that are boxes, and the part with its final places."""
    if not part.refinable:
        raise InputError(f"{part.path.name} is a mesh, and has no CAD solid")
    gmsh = load_gmsh()
    shape, part = _stamped(part, part.thickness, gmsh) if part.thickness else _imported(part, gmsh)
    whole = bounds(gmsh, shape.solids)
    part._question_size(whole)

    def extent(place: Place) -> Box:
        if isinstance(place, str):
            name = region_name(place, shape.regions)
            entities = [(3, tag) for tag in shape.volumes.get(name, ())]
            place = shape.boxes[name] if name in shape.boxes else bounds(gmsh, entities)
        low, high = np.maximum(place.low, whole.low), np.minimum(place.high, whole.high)
        if (low > high + 1e-5).any():
            raise InputError(f"{place!r} misses the part, which fills {whole!r}")
        return Box(*zip(np.minimum(low, high), high, strict=True))

    volume, area = _measure(gmsh, shape.solids)
    size, refinements = part._sizes(extent, part.thickness or 2 * volume / area)
    if area > _MOST_FACETS * size**2:
        raise InputError(
            f"{part.path.name} is too thin for its size to be meshed: it fills {whole!r}. "
            "Are its unit and thickness right?"
        )
    given = {region_name(name, shape.volumes): own for name, own in part.materials.items()}
    materials = {name: given.get(name, part.material) for name in shape.volumes}
    refinements += _bonded_edges(gmsh, shape, materials)
    solid = Solid(
        volumes=shape.volumes,
        materials=materials,
        element_size=size,
        elements_per_turn=8,
        refinements=[each for each in refinements if each.size < size],
    )
    return solid, shape.boxes, part


def _measure(gmsh: Any, solids: Entities) -> tuple[float, float]:
    """Volume and outer area."""
    faces, occ = gmsh.model.getBoundary(solids, oriented=False), gmsh.model.occ
    return sum(occ.getMass(*solid) for solid in solids), sum(occ.getMass(*face) for face in faces)


def _bonded_edges(
    gmsh: Any, shape: Shape, materials: Mapping[str, Material]
) -> Iterator[Refinement]:
    """Stress is singular where a soft solid's bond ends, and those edges set the error."""
    solids = {name: [(3, tag) for tag in tags] for name, tags in shape.volumes.items()}
    faces = {name: set(gmsh.model.getBoundary(own, oriented=False)) for name, own in solids.items()}
    for soft, stiff in permutations(solids, 2):
        bond = sorted(faces[soft] & faces[stiff])
        if not bond or materials[soft].youngs_modulus > _SOFT * materials[stiff].youngs_modulus:
            continue
        volume, area = _measure(gmsh, solids[soft])
        sheet = 2 * volume / area
        yield Refinement(bounds(gmsh, solids[soft]), sheet)
        for edge in gmsh.model.getBoundary(bond, oriented=False):
            size = max(sheet / 4, gmsh.model.occ.getMass(*edge) / _MOST_PER_EDGE)
            yield Refinement(bounds(gmsh, [edge]), size)


def _imported(part: FilePart, gmsh: Any) -> tuple[Shape, FilePart]:
    solids = read_step(gmsh, part.path, part.unit, part.solids).solids
    entities = list(solids.values())
    part = part._settled(lambda: np.concatenate(surfaces(gmsh, entities)), solids)
    move(gmsh.model.occ, entities, part._frame)
    return one_body(part.path, bond(gmsh, solids)), part


def _stamped(part: FilePart, thickness: float, gmsh: Any) -> tuple[Shape, FilePart]:
    occ, needle = gmsh.model.occ, isinstance(part, NeedlePart)
    drawing = read_drawing(
        part.path, part.unit, part.layers, part.gap_tolerance, part.inside, needle=needle
    )
    if drawing.refusal:
        raise InputError(drawing.refusal)
    low, high = (share * thickness for share in part._drawing_span)
    outline, span = drawing.outline, (low, high)
    part = part._settled(lambda: sheet_surface(outline.filled, span), drawing.layers)
    body, boxes = stamp(occ, outline.loops, span), drawing.boxes(part._frame, span)
    if cutters := flank_cutters(occ, part, span, outline.loops[0], boxes):
        body, _ = occ.cut(body, cutters)
    move(occ, body, part._frame)
    occ.synchronize()
    return Shape(volumes={"sheet": [tag for _, tag in body]}, boxes=boxes), part
