"""Heels stamped in one piece with the shank."""

import cmath
import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from geometry._base import Box, Sizes, parameter, proportion
from geometry._drawing import Corner
from geometry.needles._sketching import Heel, Lug, Sketch


@dataclass(frozen=True, kw_only=True)
class Standing(Heel):
    """A lug of the blank's sheet that stands on the shank."""

    width: float | None = proportion(3 / 3.8, "shank height", "width of the heel, h")
    position: float | None = proportion(
        13 / 28, "shank length", "from the tail to the heel's middle"
    )
    height: float | None = proportion(
        2.7 / 3.8, "shank height", "height above the shank", assumed=True
    )

    def _sizes(self, sketch: Sketch) -> Sizes:
        size, least = sketch.sizes(self), 1.5 * sketch.thickness
        size.require("width", least, sketch.shank_length / 2, "to fit the shank")
        size.require("height", least, 5 * sketch.shank_height, "for this shank")
        return size

    def _stand(
        self,
        sketch: Sketch,
        size: Sizes,
        flank: list[Corner],
        edge_radius: float,
        overhang: float = 0.0,
        behind: float = 0.0,
    ) -> float:
        """Place a lug, and a second one `behind` it if asked. Return the first one's middle.

        The `flank` is the tail side from top to root, measured from the middle of the lug's base.
        """
        base, thickness = sketch.shank_height, sketch.thickness
        foot = -flank[-1].x + flank[-1].radius + thickness + sketch.web
        ends = foot + behind, sketch.shank_length - foot
        centre = size.require("position", *ends, "to stand on the shank")
        for middle in sorted({centre, centre - behind}):
            placed = [Corner(middle + x, base + y, radius) for x, y, radius in flank]
            sketch.lugs.append(Lug(self._name, middle, placed, edge_radius))
        sketch.place_heel(centre, size["width"], edge_radius)
        reach = max(foot - thickness, overhang, *(-corner.x for corner in flank))
        # Start just above the shank, whose top is no part of the heel.
        heights = base + 0.02 * thickness, base + size["height"]
        sketch.heel = Box((centre - behind - reach, centre + reach), heights)
        return centre


@dataclass(frozen=True, kw_only=True)
class Stamped(Standing):
    """A lug whose own rounded edges meet the cam."""

    edge_rounding: float | None = proportion(0.4, "thickness", "radius of the working edges")
    root_radius: float | None = proportion(0.5, "thickness", "fillet at the root", assumed=True)

    def _draw(self, sketch: Sketch) -> None:
        size, thickness = self._sizes(sketch), sketch.thickness
        edge = size.require("edge_rounding", 0.1 * thickness, thickness / 2, "to fit the thickness")
        highest = size["height"] - 2 * sketch.web
        size.require("root_radius", 0.2 * thickness, highest, "to fit below the heel's top")
        self._stand(
            sketch, size, self._flank(size, sketch), edge, behind=self._behind(size, sketch)
        )

    @abstractmethod
    def _flank(self, size: Sizes, sketch: Sketch) -> list[Corner]: ...

    def _behind(self, size: Sizes, sketch: Sketch) -> float:
        return 0.0


def _upright(size: Sizes, top_radius: float = 0.0) -> list[Corner]:
    side = -size["width"] / 2
    return [Corner(side, size["height"], top_radius), Corner(side, 0, size["root_radius"])]


@dataclass(frozen=True, kw_only=True)
class Plain(Stamped):
    """A rectangular lug with rounded working edges and a filleted root; in mm."""

    kind: ClassVar[str] = "plain"

    def _flank(self, size: Sizes, sketch: Sketch) -> list[Corner]:
        return _upright(size)


@dataclass(frozen=True, kw_only=True)
class Filleted(Stamped):
    """A heel that flares into the shank through large fillets; in mm."""

    kind: ClassVar[str] = "filleted"

    root_radius: float | None = proportion(0.5, "width", "fillet at the root", advised=(0.5, 0.8))

    def _flank(self, size: Sizes, sketch: Sketch) -> list[Corner]:
        return _upright(size)


@dataclass(frozen=True, kw_only=True)
class Round(Stamped):
    """A heel whose top is a half circle; in mm."""

    kind: ClassVar[str] = "round"

    def _flank(self, size: Sizes, sketch: Sketch) -> list[Corner]:
        widest = 2 * (size["height"] - size["root_radius"] - sketch.web)
        width = size.require("width", 1.5 * sketch.thickness, widest, "to fit its round top")
        return _upright(size, width / 2)


@dataclass(frozen=True, kw_only=True)
class Double(Stamped):
    """Two heels in a row: the stitch cam strikes the first, the raising cam the one behind."""

    kind: ClassVar[str] = "double"

    spacing: float | None = proportion(
        2, "width", "distance between the heels' middles", assumed=True
    )

    def _flank(self, size: Sizes, sketch: Sketch) -> list[Corner]:
        return _upright(size)

    def _behind(self, size: Sizes, sketch: Sketch) -> float:
        foot = size["width"] + 2 * (size["root_radius"] + sketch.thickness + sketch.web)
        return size.require("spacing", foot, size["position"] - foot / 2, "to fit behind the first")


@dataclass(frozen=True, kw_only=True)
class Trapezoid(Stamped):
    """A heel that narrows towards its top; `width` is taken halfway up. In mm."""

    kind: ClassVar[str] = "trapezoid"

    lean: float = parameter(15.0, "deg", "lean of the faces", maximum=40, advised=(10, 25))

    def _flank(self, size: Sizes, sketch: Sketch) -> list[Corner]:
        width, height = size["width"], size["height"]
        steepest = math.degrees(math.atan2(width - 1.4 * sketch.thickness, height))
        spread = height * math.tan(
            math.radians(size.require("lean", 0, steepest, "to leave a top"))
        )
        return [
            Corner((spread - width) / 2, height),
            Corner(-(spread + width) / 2, 0, size["root_radius"]),
        ]


@dataclass(frozen=True, kw_only=True)
class Concave(Stamped):
    """A heel whose faces are arcs, hollowed from the top corners down to the root; in mm."""

    kind: ClassVar[str] = "concave"

    hollow_radius: float | None = proportion(2.5, "width", "radius of the faces", advised=(2, 3.5))
    hollow_depth: float | None = proportion(
        0.15, "width", "depth of each hollow at the root", advised=(0.15, 0.25)
    )

    def _flank(self, size: Sizes, sketch: Sketch) -> list[Corner]:
        width, height, fillet = size["width"], size["height"], size["root_radius"]
        size.require("root_radius", 0.2 * sketch.thickness, height / 4, "to fit below the hollow")
        deepest = min(width / 2 - sketch.thickness, height / 3)
        depth = size.require("hollow_depth", 0.1 * sketch.thickness, deepest, "to leave a root")
        radius = size.require("hollow_radius", 1.5 * height, 100 * height, "to span the face")
        # The arc ends where the fillet begins, at a height that depends on the arc's own slope.
        top, heading = complex(-width / 2, height), -1j
        for _ in range(30):
            foot = complex(depth - width / 2, fillet * (1 + heading.real))
            half_turn = math.asin(abs(foot - top) / (2 * radius))
            heading = cmath.rect(1, cmath.phase(foot - top) - half_turn)
        apex = foot - heading * radius * math.tan(half_turn)
        root = foot.real - foot.imag * heading.real / heading.imag
        return [
            Corner(top.real, height),
            Corner(apex.real, apex.imag, radius),
            Corner(root, 0, fillet),
        ]
