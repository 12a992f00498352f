"""Wire heels on the end of a sprung arm that lies in a pocket of the shank."""

from dataclasses import dataclass
from typing import ClassVar

from geometry._base import Box, Sizes, proportion
from geometry._drawing import Corner, mirrored
from geometry._parts import Stop
from geometry.needles._sketching import Heel, Sketch, Stroke, round_wire


@dataclass(frozen=True, kw_only=True)
class Sprung(Heel):
    """A wire that rises from the shank, runs along it flush with its top, and is bent up."""

    wire_width: float | None = proportion(1.6, "thickness", "wire's section in the needle's plane")
    position: float | None = proportion(
        13 / 28, "shank length", "from the tail to the heel's middle"
    )
    height: float | None = proportion(
        2.7 / 3.8, "shank height", "height above the shank", assumed=True
    )
    upper_radius: float | None = proportion(
        0.75, "wire_width", "centre line of the bend under the heel"
    )
    arm_length: float | None = proportion(
        0.25, "shank length", "straight length along the needle", assumed=True
    )
    lower_radius: float | None = proportion(
        1.25, "wire_width", "centre line of the bend into the shank"
    )

    def _arm(self, sketch: Sketch, size: Sizes, offset: float) -> list[Corner]:
        """The arm on the hook side, as x rises from the pocket's floor to the shank's top.

        The upright's tail face stands `offset` from the heel's middle.
        """
        thickness, base = sketch.thickness, sketch.shank_height
        fillet, spare = thickness / 2, 2 * thickness + sketch.web
        wire = size.require(
            "wire_width", 1.2 * thickness, base / 3, "to leave a flat and fit the shank"
        )
        tightest = (wire + 0.4 * thickness) / 2
        lowest = base - wire / 2 - fillet - thickness
        lower = size.require(
            "lower_radius", wire / 2 + fillet, lowest, "to leave metal below the pocket"
        )
        top = base + size.require("height", 2 * thickness, 5 * base, "for this shank")
        upper = size.require("upper_radius", tightest, size["height"] / 2, "to leave an upright")
        fixed = offset + wire + upper + lower + spare
        centre = size.require(
            "position",
            spare + wire,
            sketch.shank_length - fixed - thickness,
            "to stand in the shank",
        )
        longest = self._room(sketch, centre) - fixed
        arm = size.require("arm_length", thickness, longest, "to end in the shank")
        sketch.wire_heel = True
        tail_face = centre + offset
        foot = tail_face + upper + arm + lower
        floor = base - wire / 2 - lower - fillet
        return [
            Corner(foot, floor, fillet),
            Corner(foot, base - wire, lower - wire / 2),
            Corner(tail_face, base - wire, upper + wire / 2),
            Corner(tail_face, top),
            Corner(tail_face + wire, top),
            Corner(tail_face + wire, base, upper - wire / 2),
            Corner(foot + wire, base, lower + wire / 2),
            Corner(foot + wire, floor, fillet),
            Corner(foot + wire + thickness, floor, fillet),
            Corner(foot + wire + thickness, base),
        ]

    def _room(self, sketch: Sketch, centre: float) -> float:
        return sketch.shank_length - centre

    def _seat(self, sketch: Sketch, corners: list[Corner]) -> None:
        sketch.strokes.append(Stroke(self._name, "top", corners))
        round_wire(sketch, corners)

    def _watch_arm(self, sketch: Sketch, arm: list[Corner]) -> None:
        """Refine and watch an arm or its mirror image, and let its free end land on the floor."""
        foot, _, knee, top, *_, seat_side = arm
        base, reach = sketch.shank_height, sketch.thickness / 2

        def between(one: float, other: float) -> tuple[float, float]:
            return min(one, other), max(one, other)

        upright = between(top.x, arm[4].x)
        sketch.refine(between(knee.x, foot.x), (knee.y, base), 1.5)
        sketch.refine(upright, (knee.y, top.y), 0.8)
        sketch.refine(between(knee.x, 2 * arm[4].x - knee.x), (knee.y, base), 0.45)
        sketch.refine(between(foot.x, seat_side.x), (foot.y, base), 0.8)
        sketch.watch("heel_root", between(foot.x, seat_side.x), (0, base))
        sketch.watch("wire", between(knee.x, foot.x), (knee.y, top.y))
        under = Box(between(knee.x, (knee.x + foot.x) / 2), (foot.y - reach, knee.y + reach))
        sketch.stops.append(Stop(lower=under, upper=under, axis="y"))


@dataclass(frozen=True, kw_only=True)
class BentWire(Sprung):
    """One wire arm, rooted on the hook side, whose end is simply bent up; in mm."""

    kind: ClassVar[str] = "bent-wire"

    def _draw(self, sketch: Sketch) -> None:
        size, base, thickness = sketch.sizes(self), sketch.shank_height, sketch.thickness
        arm = self._arm(sketch, size, -size["wire_width"] / 2)
        face = arm[3].x
        side = face - thickness
        self._seat(sketch, [Corner(side, base), arm[0]._replace(x=side), *arm])
        self._watch_arm(sketch, arm)
        sketch.place_heel(size["position"], size["wire_width"], thickness / 2)
        sketch.heel = Box((face, arm[4].x), (base, arm[3].y))


@dataclass(frozen=True, kw_only=True)
class TwinWires(Sprung):
    """Two wire arms, one for each cam, whose upright ends face each other across a gap; in mm."""

    kind: ClassVar[str] = "twin-wires"

    position: float | None = proportion(
        0.5, "shank length", "from the tail to the gap's middle", assumed=True
    )
    arm_length: float | None = proportion(
        15 / 42, "shank length", "straight length along the needle"
    )
    gap: float | None = proportion(1, "thickness", "gap between the two ends", assumed=True)

    def _draw(self, sketch: Sketch) -> None:
        size, base, thickness = sketch.sizes(self), sketch.shank_height, sketch.thickness
        gap = size.require("gap", 0.25 * thickness, 10 * thickness, "for this thickness")
        front = self._arm(sketch, size, gap / 2)
        centre, top = size["position"], front[3].y
        rear = mirrored(front, centre)
        self._seat(sketch, [*rear, *front])
        for arm in (front, rear[::-1]):
            self._watch_arm(sketch, arm)
        reach = gap / 2 + size["wire_width"]
        sketch.place_heel(centre, 2 * reach, thickness / 2)
        sketch.heel = Box((centre, centre + reach), (base, top))
        sketch.raising_heel = Box((centre - reach, centre), (base, top))
        between = Box((centre - (gap + thickness) / 2, centre + (gap + thickness) / 2), (base, top))
        sketch.stops.append(Stop(lower=between, upper=between, axis="x"))

    def _room(self, sketch: Sketch, centre: float) -> float:
        return min(centre, sketch.shank_length - centre)
