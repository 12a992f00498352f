"""A needle's pieces drawn in turn, and their strokes joined into its outline."""

from collections.abc import Sequence

from geometry._base import InputError
from geometry._drawing import Corner, NoRoomError, Segment, loop
from geometry.needles._sketching._blank import Blank
from geometry.needles._sketching._clashes import check_clashes
from geometry.needles._sketching._lugs import draw_lug
from geometry.needles._sketching._pieces import Feature, Heel
from geometry.needles._sketching._sketch import Sketch, Stroke


def draw(blank: Blank, heel: Heel, features: Sequence[Feature]) -> Sketch:
    """The checked sketch of a needle."""
    sketch = Sketch(blank)
    try:
        _draw_blank(sketch)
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
    tail = Corner(0, sketch.shank_height)
    outline = [Corner(0, 0), *back, *sketch.blank._hook(), *top[::-1], tail]
    return [loop(outline), *(loop(stroke.corners) for stroke in strokes if stroke.edge == "hole")]


def _draw_blank(sketch: Sketch) -> None:
    """Add the shoulders, and the probes there and at the hook."""
    size, ends, heights = sketch.blank._sizes(), sketch.blank.step_ends, sketch.blank.step_heights
    radius = size["shoulder_radius"]
    for step, (x, high, low) in enumerate(zip(ends, heights, heights[1:], strict=False), start=1):
        corners = [Corner(x, high), Corner(x, low, radius), Corner(x + radius, low)]
        sketch.strokes.append(Stroke(f"the shoulder of step {step}", "top", corners))
        sketch.refine((x, x + radius), (low, low + radius / 2), 0.8)
        sketch.watch(f"step_{step}", (x - radius, x + 2 * radius), (0, high))
    hook = size["hook_height"]
    sketch.watch("hook", (ends[2] - hook / 2 - size["neck_length"], ends[2]), (0, hook))
    sketch.refine((ends[2] - hook, ends[2]), (0, hook / 2), size["neck_height"] / sketch.grain)
