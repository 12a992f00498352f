"""A needle's pieces drawn in turn, and their strokes joined into its outline."""

import math
from collections.abc import Sequence

from geometry._base import Box, InputError
from geometry._drawing import Corner, NoRoomError, Segment, loop
from geometry.needles._sketching._blank import Blank
from geometry.needles._sketching._clashes import check_clashes
from geometry.needles._sketching._lugs import draw_lug
from geometry.needles._sketching._pieces import Feature, Heel
from geometry.needles._sketching._sketch import Sketch, Stroke

_LINE_SPACING = math.pi / 16  # rad along a fillet
# In hook heights, behind the throat: from 2 to 5 mm on needle 0-388.
_SEAT_DISTANCE, _SEAT_LENGTH = 2 / 1.6, 3 / 1.6


def draw(blank: Blank, heel: Heel, features: Sequence[Feature]) -> Sketch:
    """The checked sketch of a needle."""
    sketch = Sketch(blank)
    try:
        _draw_blank(sketch)
        _watch_hook(sketch)
        for piece in (heel, *(feature for feature in features if not feature._fills)):
            piece._draw(sketch)
        for lug in sketch.lugs:
            draw_lug(sketch, lug)
        check_clashes(sketch)
        for feature in features:
            if feature._fills:
                feature._draw(sketch)
        profile(sketch)
    except NoRoomError as error:
        x, y, radius = error.args[0]
        raise InputError(
            f"the radius of {radius:.3g} mm at x = {x:.4g}, y = {y:.4g} mm does not fit between "
            "its neighbours; make it smaller, or the edges beside it longer"
        ) from None
    return sketch


def profile(sketch: Sketch) -> list[list[Segment]]:
    """The anticlockwise outline, then the holes."""
    strokes = sorted(sketch.strokes, key=lambda stroke: stroke.corners[0].x)
    back, top = (
        [corner for stroke in strokes if stroke.edge == edge for corner in stroke.corners]
        for edge in ("back", "top")
    )
    outline = [sketch.tail[1], *back, *sketch.blank._hook(), *top[::-1], sketch.tail[0]]
    return [loop(outline), *(loop(stroke.corners) for stroke in strokes if stroke.edge == "hole")]


def refine_fillets(sketch: Sketch, loops: Sequence[Sequence[Segment]]) -> None:
    """Put lines of small elements across the needle, along the hollow arcs in its `fillets`."""
    outline, *holes = loops
    hollow = [arc for arc in outline if arc.turn < 0]
    hollow += [arc for hole in holes for arc in hole if arc.turn > 0]
    for arc in hollow:
        radius, count = arc.length / abs(arc.turn), max(round(abs(arc.turn) / _LINE_SPACING), 1)
        for point in (arc.at((step + 0.5) / count) for step in range(count)):
            x, y = point.real, point.imag
            sizes = [
                size
                for box, size in sketch.fillets
                if box.x[0] <= x <= box.x[1] and box.y[0] <= y <= box.y[1]
            ]
            if sizes:
                sketch.refine_peak(Box(x, y), min(sizes) * radius)


def _draw_blank(sketch: Sketch) -> None:
    """Add the shoulders and their probes. Stress peaks where a fillet meets the lower step."""
    size, ends, heights = sketch.blank._sizes(), sketch.blank.step_ends, sketch.blank.step_heights
    radius = size["shoulder_radius"]
    for step, (x, high, low) in enumerate(zip(ends, heights, heights[1:], strict=False), start=1):
        corners = [Corner(x, high), Corner(x, low, radius), Corner(x + radius, low)]
        sketch.strokes.append(Stroke(f"the shoulder of step {step}", "top", corners))
        sketch.refine_fillets((x + radius / 2, x + radius), (low, high), 0.25)
        sketch.watch(f"step_{step}", (x - radius, x + 2 * radius), (0, high))


def _watch_hook(sketch: Sketch) -> None:
    """Add the probes at the hook, and on the stem where the opened latch lands."""
    size, (_, start, end) = sketch.blank._sizes(), sketch.blank.step_ends
    hook, neck = size["hook_height"], size["neck_height"]
    centre, throat = end - hook / 2, (hook - neck - size["point_height"]) / 2
    sketch.watch("hook", (centre - size["neck_length"], end), (0, hook))
    sketch.refine((end - hook, end), (0, hook / 2), 1.3 * neck / sketch.grain)
    sketch.refine_fillets((centre, end), (neck, neck + throat / 3), 0.2)

    # On an unusual blank the seat still has to lie between the shoulder and the hook's point.
    front = max(centre + throat - _SEAT_DISTANCE * hook, centre - size["neck_length"])
    front = min(front, centre - size["point_length"])
    rear = max(front - _SEAT_LENGTH * hook, start + 2 * size["shoulder_radius"])
    sketch.watch("latch_seat", (rear, front), (0, size["step_3_height"]))
    sketch.refine((rear, front), (0, size["step_3_height"]), (front - rear) / 3 / sketch.grain)
