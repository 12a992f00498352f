"""The edges of heels and wires that the cutter rounds."""

from collections.abc import Sequence
from itertools import pairwise

from geometry._drawing import Corner, Rounding, Segment, path, run_in
from geometry.needles._sketching._sketch import Sketch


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
