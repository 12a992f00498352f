"""A needle in two pieces."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from geometry._base import Box, proportion
from geometry._drawing import Corner, loop, plate, rectangle
from geometry._parts import Stop
from geometry.materials import Material
from geometry.needles._sketching import Bonded, Feature, Sketch, Stroke

_TIE = Material(
    name="joint's tie",
    youngs_modulus=1,
    poisson_ratio=0.3,
    density=900,
    source="No real material: it keeps the two pieces one model, and carries under 0.01 N.",
)


@dataclass(frozen=True, kw_only=True)
class Joint(Feature):
    """A round-headed tab of the hook's piece sits with play in a socket, in step 2; in mm.

    The tab's shoulders take a pull, and the two pieces' ends take a push.
    """

    kind: ClassVar[str] = "joint"

    joint_position: float | None = proportion(
        0.5, "step 2 length", "from the start of step 2 to the joint", assumed=True
    )
    tab_width: float | None = proportion(1 / 1.6, "step 2 height", "tab's head", assumed=True)
    neck_width: float | None = proportion(0.6, "tab_width", "tab's neck", assumed=True)
    play: float | None = proportion(0.01, "tab_width", "gap all round the tab", assumed=True)

    def _draw(self, sketch: Sketch) -> None:
        size, height = sketch.sizes(self), sketch.lengths["step 2 height"]
        head = size.require("tab_width", height / 2, 0.75 * height, "to leave a socket")
        neck = size.require("neck_width", 0.3 * head, 0.7 * head, "to leave shoulders")
        shoulder = (head - neck) / 2
        play = size.require("play", head / 500, shoulder / 8, "so that the shoulders hold")
        room = 3 * height, sketch.lengths["step 2 length"] - 3 * height
        end = sketch.shank_length + size.require("joint_position", *room, "to lie in step 2")
        fillet, tie, middle = 0.3 * shoulder, max(0.1 * head, 0.55 * sketch.web), height / 2
        barb = end - head / 2
        nose = barb - head / 2
        floor = nose - head / 2
        # Half the gap, from the edge along the socket and back along the tab; y from the middle.
        half = [
            Corner(end - play, middle),
            Corner(end - play, neck / 2 + play, fillet),
            Corner(barb + play, neck / 2 + play, fillet),
            Corner(barb + play, head / 2 + play, fillet),
            Corner(floor, head / 2 + play, head / 4),
            Corner(floor, tie),
            Corner(nose, tie),
            Corner(nose, head / 2, 0.8 * (head / 2 - tie)),
            Corner(barb, head / 2, fillet),
            Corner(barb, neck / 2, fillet),
            Corner(end, neck / 2, fillet),
            Corner(end, middle),
        ]
        for sign in (1, -1):
            corners = [Corner(x, middle + sign * y, radius) for x, y, radius in half]
            sketch.strokes.append(Stroke(self._name, "top" if sign > 0 else "back", corners))
            for x, reach in ((barb + play / 2, head / 2), (end - play / 2, middle)):
                low, high = sorted(middle + sign * y for y in (neck / 2 + fillet, reach))
                gap = Box((x - fillet, x + fillet), (low, high))
                sketch.stops.append(Stop(lower=gap, upper=gap, axis="x"))
        sketch.refine_fillets((barb - fillet, barb + fillet), (0, height), 1.0)
        sketch.refine((floor, end), (0, height), 0.35 * head / sketch.grain)
        sketch.watch("joint", (floor - head / 2, end + head / 2), (0, height))
        outline = loop(rectangle((floor, nose), (middle - tie, middle + tie)))
        body = partial(plate, loops=[outline], z=(-sketch.thickness / 2, sketch.thickness / 2))
        sketch.inserts.append(Bonded(f"tie_{len(sketch.inserts) + 1}", _TIE, body, inlaid=True))
