"""Heels on a wire that takes the place of the shank's tail."""

from dataclasses import dataclass
from typing import ClassVar

from geometry._base import Box, Sizes, like, proportion
from geometry._drawing import Corner, Rounding, mirrored, path, run_in, run_out
from geometry._parts import Stop
from geometry.needles._sketching import Heel, Sketch, Stroke, round_wire
from geometry.needles.heels._wire_arms import Sprung, TwinWires


@dataclass(frozen=True, kw_only=True)
class Tailed(Heel):
    """A wire runs back from a joint along the trick's floor, loops round, and is bent up."""

    wire_width: float | None = like(Sprung, "wire_width")
    position: float | None = like(Sprung, "position")
    height: float | None = like(Sprung, "height")
    upper_radius: float | None = like(Sprung, "upper_radius")
    joint_distance: float | None = proportion(
        0.25, "shank length", "from the heel's middle to the joint with the shank", assumed=True
    )

    def _loop(self, sketch: Sketch, size: Sizes, offset: float) -> list[Corner]:
        """The looped wire, from its top to the joint. Its upright ends `offset` from the middle."""
        thickness, base = sketch.thickness, sketch.shank_height
        wire = size.require(
            "wire_width", 1.2 * thickness, base / 3, "to leave a flat and fit the shank"
        )
        top = base + size.require("height", 2 * thickness, 5 * base, "for this shank")
        tightest = (wire + 0.4 * thickness) / 2
        upper = size.require("upper_radius", tightest, size["height"] / 2, "to leave an upright")
        bend = abs(offset) + wire + upper + 2 * thickness
        longest = sketch.shank_length - base
        centre = size.require("position", base + bend, longest - bend, "to stand in the shank")
        joint = centre + size.require("joint_distance", bend, longest - centre, "to lie in step 1")
        face, radius = centre + offset, base / 2
        sketch.pad_scale, sketch.bears_on_flats, sketch.wire_heel = 0.5, True, True
        sketch.tail = [Corner(0, base, radius), Corner(0, 0, radius)]
        outside = [Corner(face - wire, top), Corner(face - wire, base, upper - wire / 2)]
        # The wire stays flat where it lies on the floor.
        _round_off(sketch, [*outside, *sketch.tail, Corner(radius + thickness, 0)])
        sketch.refine((0, joint), (0, base), 1.4)
        sketch.refine((0, joint), (base - wire, base), 1.0)
        sketch.refine((0, radius), (0, base), 0.8)
        _watch_upright(sketch, face - wire, face, top)
        sketch.watch("wire", (0, face), (0, top))
        sketch.fillet("heel_root", Corner(joint, wire, thickness / 2))
        return [
            *outside[::-1],
            Corner(face, top),
            Corner(face, base - wire, upper + wire / 2),
            Corner(wire, base - wire, radius - wire),
            Corner(wire, wire, radius - wire),
            Corner(joint, wire, thickness / 2),
        ]

    def _seat(self, sketch: Sketch, corners: list[Corner], inside: list[Corner]) -> None:
        """Add the stroke, and round its `inside` edge, which runs between two sharp corners."""
        sketch.strokes.append(Stroke(self._name, "top", corners))
        round_wire(sketch, inside)


def _round_off(sketch: Sketch, corners: list[Corner], *, backwards: bool = False) -> None:
    """Round an edge from the wire's cut end, and run out at the last corner."""
    radius = sketch.thickness / 2
    edge = run_in(path(corners), radius)
    if backwards:
        # The mirror image has the metal on the cutter's left.
        edge = [s.mirrored(0) for s in run_out([s.mirrored(0).reversed() for s in edge], radius)]
        sketch.roundings.append(Rounding(edge[::-1], radius))
    else:
        sketch.roundings.append(Rounding(run_out(edge, radius), radius))


def _watch_upright(sketch: Sketch, start: float, end: float, top: float) -> None:
    base, wire = sketch.shank_height, end - start
    sketch.refine((start, end), (base, top), 0.8)
    sketch.refine((start - wire / 2, end + wire / 2), (base - wire / 2, base), 0.5)


@dataclass(frozen=True, kw_only=True)
class LoopedTail(Tailed):
    """A wire tail loops round and runs forward again, and its end is bent up as the heel; in mm."""

    kind: ClassVar[str] = "looped-tail"

    def _draw(self, sketch: Sketch) -> None:
        size, base = sketch.sizes(self), sketch.shank_height
        corners = self._loop(sketch, size, size["wire_width"] / 2)
        corners.append(Corner(corners[-1].x, base))
        self._seat(sketch, corners, corners[2:])
        sketch.place_heel(size["position"], size["wire_width"], sketch.thickness / 2)
        sketch.heel = Box((corners[1].x, corners[2].x), (base, corners[1].y))


@dataclass(frozen=True, kw_only=True)
class TwoEndedTail(Tailed):
    """A wire tail whose two ends are bent up, one for each cam; in mm.

    One end loops round the tail. The other runs straight back from the joint.
    """

    kind: ClassVar[str] = "two-ended-tail"

    gap: float | None = like(TwinWires, "gap")

    def _draw(self, sketch: Sketch) -> None:
        size, base, thickness = sketch.sizes(self), sketch.shank_height, sketch.thickness
        gap = size.require("gap", 0.25 * thickness, 10 * thickness, "for this thickness")
        rear = self._loop(sketch, size, -gap / 2)
        centre, wire, joint, top = size["position"], size["wire_width"], rear[-1], rear[1].y
        front = mirrored(rear[:4], centre)
        corners = [*rear, joint._replace(y=base - wire), *front]
        self._seat(sketch, corners, corners[2:-2])
        edge = [*front[-2:], Corner(joint.x + thickness, base)]
        _round_off(sketch, edge, backwards=True)
        _watch_upright(sketch, front[1].x, front[2].x, top)
        sketch.watch("wire", (0, joint.x - wire), (0, top))
        sketch.fillet("heel_root", joint._replace(y=base - wire))
        reach = gap / 2 + wire
        sketch.place_heel(centre, 2 * reach, thickness / 2)
        sketch.heel = Box((centre, centre + reach), (base, top))
        sketch.raising_heel = Box((centre - reach, centre), (base, top))
        between = Box((centre - (gap + thickness) / 2, centre + (gap + thickness) / 2), (base, top))
        sketch.stops.append(Stop(lower=between, upper=between, axis="x"))
