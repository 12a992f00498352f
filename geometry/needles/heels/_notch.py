"""Needles with no heel: the cam runs in a notch of the shank."""

import math
from dataclasses import dataclass
from typing import ClassVar

from geometry._base import Box, parameter, proportion
from geometry._drawing import Corner, mirrored, path, run_in, run_out
from geometry._parts import Wall
from geometry.needles._sketching import Heel, Sketch, Stroke, round_both


@dataclass(frozen=True, kw_only=True)
class Notch(Heel):
    """The cams enter a notch in the shank, and bear on its two ledges; in mm.

    The walls stand as high as the shank, whatever the machine's trick depth, except along the
    cam's track, where they stop at the notch's floor. `force_arm` replaces the machine's.
    """

    kind: ClassVar[str] = "notch"

    notch_width: float | None = proportion(1, "shank height", "width of the notch, halfway down")
    notch_depth: float | None = proportion(0.5, "shank height", "depth of the notch")
    position: float | None = proportion(
        13 / 28, "shank length", "from the tail to the notch's middle"
    )
    force_arm: float | None = proportion(
        0.6, "notch_depth", "height of the cam's force above the floor"
    )
    track_width: float | None = proportion(
        2.4, "notch_width", "length over which the walls are cut down", assumed=True
    )
    edge_rounding: float | None = proportion(0.4, "thickness", "radius of the working edges")
    root_radius: float | None = proportion(
        0.5, "thickness", "fillets at the notch's floor", assumed=True
    )

    def _draw(self, sketch: Sketch) -> None:
        size, thickness, top = sketch.sizes(self), sketch.thickness, sketch.shank_height
        edge = size.require("edge_rounding", 0.1 * thickness, thickness / 2, "to fit the thickness")
        depth = size.require(
            "notch_depth", 1.5 * thickness, top - thickness, "to leave metal below"
        )
        fillet = size.require("root_radius", 0.2 * thickness, depth / 2, "to fit the notch")
        arm = size.require("force_arm", fillet, depth, "to lie on the ledge")
        spread = depth * math.tan(math.radians(size.get("lean", 0)))
        narrowest = spread + 2 * (fillet + thickness) + sketch.web
        width = size.require(
            "notch_width", narrowest, sketch.shank_length / 2, "to have a floor and fit the shank"
        )
        mouth = (width + spread) / 2
        room = mouth + 2 * thickness
        centre = size.require("position", room, sketch.shank_length - room, "to lie in the shank")
        track = size.require("track_width", 2 * mouth, 2 * sketch.shank_length, "to open the notch")
        floor = top - depth
        root = Corner(centre - mouth + spread, floor, fillet)
        rear = [Corner(centre - mouth, top), root]
        front = mirrored(rear, centre)
        sketch.strokes.append(Stroke(self._name, "top", [*rear, *front]))
        ledge = path([*front[::-1], Corner(centre, floor)])[:-1]
        round_both(sketch, run_out(run_in(ledge, edge), edge), edge, centre)

        sketch.place_heel(centre, width, edge)
        sketch.lengths |= {"notch mouth": 2 * mouth, "notch depth": depth}
        sketch.contact_height = floor + arm
        faces = (floor + 0.98 * fillet * (1 - spread / math.hypot(spread, depth)), top)
        sketch.heel = Box((centre - mouth - thickness, centre), faces)
        sketch.raising_heel = Box((centre, centre + mouth + thickness), faces)
        start, end = max(centre - track / 2, 0), min(centre + track / 2, sketch.shank_length)
        stretches = (0, start, top), (start, end, floor), (end, sketch.blank.step_ends[1], top)
        sketch.walls = [Wall(start=a, end=b, top=height) for a, b, height in stretches if a < b]
        sketch.refine((start, end), (floor, top), 1.8)
        for corners, outward in ((rear, -1), (front[::-1], 1)):
            x = corners[1].x
            near = min(x, x + outward * (spread + depth)), max(x, x + outward * (spread + depth))
            sketch.refine(near, (floor, top), 0.9)
            sketch.refine_wall_top(near, floor)
            sketch.fillet("heel_root", corners[1])


@dataclass(frozen=True, kw_only=True)
class TrapezoidNotch(Notch):
    """A notch whose ledges lean apart towards the top; in mm."""

    kind: ClassVar[str] = "trapezoid-notch"

    lean: float = parameter(20.0, "deg", "lean of the faces", maximum=40, advised=(15, 30))
