"""Faces and volumes in gmsh's OpenCASCADE kernel, from plane outlines."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

from geometry._base import Point, Range
from geometry._drawing._outline import Corner, Segment, loop

Entities: TypeAlias = list[tuple[int, int]]
Plane: TypeAlias = Callable[[complex], Point]


def face(occ: Any, loops: Sequence[Sequence[Segment]], plane: Plane) -> Entities:
    """The face within the first loop and outside the others, laid in a plane."""
    return [(2, occ.addPlaneSurface([_wire(occ, segments, plane) for segments in loops]))]


def volumes(entities: Entities) -> Entities:
    return [entity for entity in entities if entity[0] == 3]


def plate(occ: Any, loops: Sequence[Sequence[Segment]], z: Range) -> Entities:
    """An outline in x and y, extruded across the needle."""
    flat = face(occ, loops, lambda point: (point.real, point.imag, z[0]))
    return volumes(occ.extrude(flat, 0, 0, z[1] - z[0]))


def upright(occ: Any, loops: Sequence[Sequence[Segment]], y: Range) -> Entities:
    """A plan in x and z, extruded up the needle."""
    flat = face(occ, loops, lambda point: (point.real, y[0], point.imag))
    return volumes(occ.extrude(flat, 0, y[1] - y[0], 0))


def sweep(occ: Any, section: Sequence[Corner], along: Sequence[Segment]) -> Entities:
    """A section carried along a smooth path in x and y. Its x is to the path's left, its y is z."""

    def across(point: complex) -> Point:
        place = along[0].start + 1j * along[0].heading(0) * point.real
        return place.real, place.imag, point.imag

    start = face(occ, [loop(section)], across)
    spine = _wire(occ, along, lambda point: (point.real, point.imag, 0))
    curves = occ.getEntities(1)[-len(along) :]
    swept: Entities = occ.addPipe(start, spine, "CorrectedFrenet")
    occ.remove([*start, *curves], recursive=True)
    return swept


def _wire(occ: Any, segments: Sequence[Segment], plane: Plane) -> int:
    points = [occ.addPoint(*plane(segment.start)) for segment in segments]
    closed = abs(segments[-1].end - segments[0].start) < 1e-5
    points.append(points[0] if closed else occ.addPoint(*plane(segments[-1].end)))
    curves = []
    for segment, (start, end) in zip(segments, pairwise(points), strict=True):
        if segment.turn:
            middle = occ.addPoint(*plane(segment.at(0.5)))
            curves.append(occ.addCircleArc(start, middle, end, center=False))
            occ.remove([(0, middle)])
        else:
            curves.append(occ.addLine(start, end))
    return int(occ.addCurveLoop(curves) if closed else occ.addWire(curves))
