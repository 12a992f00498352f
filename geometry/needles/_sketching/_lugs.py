"""A stamped heel joined to the shank, once features have had their say about its root."""

import math
from collections.abc import Sequence

from geometry._base import Box
from geometry._drawing import Corner, Segment, mirrored, path, run_in, run_out
from geometry.needles._sketching._rounding import round_both
from geometry.needles._sketching._sketch import Lug, Sketch, Stroke


def draw_lug(sketch: Sketch, lug: Lug) -> None:
    """Add the lug's outline, the rounding of its four working edges, and its root's probe."""
    top, root = lug.flank[0], lug.flank[-1]
    crown = [Corner(lug.centre, top.y)] if top.radius else []
    if lug.relief:
        edge = path([*crown, *lug.flank])
        half = [*lug.flank[:-1], *lug.relief]
    else:
        edge = path([*crown, *lug.flank, Corner(root.x - sketch.shank_length, root.y)])[:-1]
        half = [*lug.flank, Corner(edge[-1].end.real, root.y)]
    outline = [*half[::-1], *lug.cleft, *mirrored(half[::-1], lug.centre)]
    sketch.strokes.append(Stroke(lug.owner, "top", outline))

    flank = edge
    if lug.edge_radius:
        low, high = sketch.heel_faces
        # A flat much narrower than the radius would only breed slivers.
        half_round = lug.edge_radius > 0.48 * (high - low)
        radius = sketch.edge_radius = (high - low) / 2 if half_round else lug.edge_radius
        edge = run_out(edge if crown else run_in(edge, radius), radius)
        round_both(sketch, edge, radius, lug.centre)

    tail_side = min(corner.x for corner in lug.flank)
    across = tail_side, 2 * lug.centre - tail_side
    sketch.refine(across, (root.y, top.y), 1.2)
    _refine_edges(sketch, lug, flank)
    sketch.refine_wall_top((root.x, 2 * lug.centre - root.x), root.y)
    for corner in (root, *mirrored([root], lug.centre)):
        if lug.relief:
            _refine_run_out(sketch, corner, lug.centre - corner.x)
        else:
            _refine_root(sketch, corner)


def _refine_edges(sketch: Sketch, lug: Lug, flank: Sequence[Segment]) -> None:
    """The cam's line ends where an edge curves away, so the mesh must follow a curved one well."""
    for segment in flank:
        size = 0.25 if segment.turn else 0.6
        count = math.ceil(segment.length / (size * sketch.grain))
        for point in (segment.at(step / count) for step in range(count + 1)):
            if point.imag > lug.flank[-1].y + sketch.thickness:
                for x in (point.real, 2 * lug.centre - point.real):
                    reach = size * sketch.grain / 2
                    sketch.refine((x, x), (point.imag - reach, point.imag + reach), size)


def _refine_root(sketch: Sketch, root: Corner) -> None:
    """Stress peaks where the fillet leaves the flank."""
    x, y, radius = root
    sketch.fillet("heel_root", root, 0.7)
    sketch.refine_fillets((x - radius, x + radius), (y + radius / 4, y + 0.8 * radius), 0.25)


def _refine_run_out(sketch: Sketch, root: Corner, inward: float) -> None:
    """With no fillet at the root, stress peaks where the rounding of the edges runs out."""
    radius = sketch.edge_radius
    sketch.fillet("heel_root", root._replace(radius=sketch.thickness / 2))
    near, far = sorted(root.x + math.copysign(share * radius, inward) for share in (0.3, 0.7))
    for z in sketch.heel_faces:
        sketch.refine_peak(Box((near, far), (root.y - 0.4 * radius, root.y), z), 0.25 * radius)
