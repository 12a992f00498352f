"""Paths for the cutter that rounds a heel's edges. It must enter and leave through the air."""

import math
from collections.abc import Sequence
from itertools import pairwise

from geometry.needles._outline import Corner, Segment, arc, path
from geometry.needles._sketch import Rounding, Sketch

_RUN_OUT_RADIUS = 1.25  # edge radii


def run_out(segments: Sequence[Segment], radius: float) -> list[Segment]:
    """Swing clear of the metal at the path's end, so that no ledge is left there."""
    turn = math.acos(_RUN_OUT_RADIUS / (_RUN_OUT_RADIUS + 1)) + 0.1
    last = segments[-1]
    return [*segments, arc(last.end, last.heading(1), _RUN_OUT_RADIUS * radius, -turn)]


def run_in(segments: Sequence[Segment], radius: float) -> list[Segment]:
    """Start beyond a sharp outer corner, whose angle may be up to 135°."""
    first = segments[0]
    if not first.turn:
        return [Segment(first.start - 1.2 * radius * first.heading(0), first.end), *segments[1:]]
    earlier = -1.2 * radius / first.length
    return [Segment(first.at(earlier), first.end, first.turn * (1 - earlier)), *segments[1:]]


def round_both(sketch: Sketch, segments: Sequence[Segment], radius: float, centre: float) -> None:
    """Round the edges along a path and along its mirror image about x = `centre`."""
    image = [segment.mirrored(centre) for segment in reversed(segments)]
    sketch.roundings += [Rounding(segments, radius), Rounding(image, radius)]


def round_wire(sketch: Sketch, corners: Sequence[Corner]) -> None:
    """Make a stroke of the top half-round, except across the wire's cut ends."""
    radius, backwards = sketch.thickness / 2, corners[::-1]
    sharp = [index for index, corner in enumerate(backwards) if not corner.radius]
    for start, end in pairwise(sharp):
        if end > start + 1:
            entered = run_in(path(backwards[start : end + 1]), radius)
            returned = run_in([segment.reversed() for segment in entered[::-1]], radius)
            sketch.roundings.append(Rounding([s.reversed() for s in returned[::-1]], radius))
