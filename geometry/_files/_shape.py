"""A file's solids in the open gmsh model, and an outline made into one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from geometry._base import Box, Point, Range
from geometry._drawing import Entities, volumes
from geometry._files._dxf import read_drawing
from geometry._files._frame import Frame, box_around
from geometry._files._loops import Loop, Spline, outline, points_on


@dataclass(frozen=True, kw_only=True)
class Shape:
    """Volumes by name, and `boxes`, regions that are known by their extent alone.

    `unit` is the one that the file declares.
    """

    volumes: Mapping[str, Sequence[int]]
    boxes: Mapping[str, Box] = field(default_factory=dict)
    unit: str | None
    contents: str

    @property
    def regions(self) -> list[str]:
        """All the names."""
        return list(dict.fromkeys([*self.volumes, *self.boxes]))

    @property
    def solids(self) -> Entities:
        """All the volumes."""
        return [(3, tag) for tags in self.volumes.values() for tag in tags]


def bounds(gmsh: Any, entities: Entities) -> Box:
    """The box round entities of the synchronised model, from their triangles."""
    gmsh.option.setNumber("Geometry.OCCBoundsUseStl", 1)
    gmsh.option.setNumber("Mesh.StlAngularDeflection", 0.1)
    corners = [gmsh.model.occ.getBoundingBox(*entity) for entity in entities]
    gmsh.option.setNumber("Geometry.OCCBoundsUseStl", 0)
    return box_around(np.round(corners, 6).reshape(-1, 3) + 0.0)


def move(occ: Any, entities: Entities, frame: Frame) -> None:
    """Turn and shift entities. gmsh's general transform would make splines of their planes."""
    if not np.array_equal(frame.rotation, np.eye(3)):
        from scipy.spatial.transform import Rotation

        turn = Rotation.from_matrix(frame.rotation).as_rotvec()
        occ.rotate(entities, 0, 0, 0, *turn, np.linalg.norm(turn))
    if any(frame.shift):
        occ.translate(entities, *frame.shift)


def stamp(
    gmsh: Any,
    path: Path,
    frame: Frame,
    layers: tuple[str, ...],
    span: Range,
    cutters: Callable[[Loop, dict[str, Box]], Entities] = lambda *_: [],
) -> Shape:
    """Extrude a drawing's outline over a span of its z, and cut off what `cutters` makes.

    Each layer is a region: the box round its curves, through the sheet.
    """
    occ, drawing = gmsh.model.occ, read_drawing(path, frame.unit)
    choice = f". If some curves are not the part's, choose `layers` from {[*drawing.layers]}"
    loops = outline(path, drawing.curves(layers), choice * (len(drawing.layers) > 1))
    boxes = {}
    for name, curves in drawing.layers.items():
        points = [(p.real, p.imag, z) for curve in curves for p in points_on(curve) for z in span]
        boxes[name] = box_around(frame.place(np.array(points)))
    outer, *holes = ((2, occ.addPlaneSurface([_wire(occ, loop, span[0])])) for loop in loops)
    sheet = occ.cut([outer], holes)[0] if holes else [outer]
    body = volumes(occ.extrude(sheet, 0, 0, span[1] - span[0]))
    if tools := cutters(loops[0], boxes):
        body, _ = occ.cut(body, tools)
    move(occ, body, frame)
    occ.synchronize()
    return Shape(
        volumes={"sheet": [tag for _, tag in body]},
        boxes=boxes,
        unit=drawing.unit,
        contents=f"curves in the outline: {len(loops[0])}, holes: {len(holes)}",
    )


def _wire(occ: Any, loop: Loop, z: float) -> int:
    def point(at: complex) -> int:
        where: Point = at.real, at.imag, z
        return int(occ.addPoint(*where))

    corners, curves = [point(curve.start) for curve in loop], []
    for curve, start, end in zip(loop, corners, [*corners[1:], corners[0]], strict=True):
        if isinstance(curve, Spline):
            inner = [point(at) for at in curve.points[1:-1]]
            curves.append(occ.addSpline([start, *inner, end]))
        elif abs(curve.turn) > 1e-6:
            inner = [point(curve.at(0.5))]
            curves.append(occ.addCircleArc(start, inner[0], end, center=False))
        else:
            inner = []
            curves.append(occ.addLine(start, end))
        occ.remove([(0, tag) for tag in inner])
    return int(occ.addCurveLoop(curves))
