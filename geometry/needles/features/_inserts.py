"""Lengths of the needle that are made of another material, perfectly bonded."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from geometry._base import Range, Sizes, proportion
from geometry._drawing import Corner, loop, mirrored, plate, rectangle
from geometry.materials import TEXTOLITE, Material
from geometry.needles._sketching import Bonded, Feature, Sketch


@dataclass(frozen=True, kw_only=True)
class Inlay(Feature):
    """A stretch of the needle's own outline in another material."""

    insert_material: Material = TEXTOLITE

    def _inlay(self, sketch: Sketch, name: str, along: Range, outline: list[Corner]) -> None:
        taken = sum(insert.name.startswith(name) for insert in sketch.inserts)
        name += f"_{taken + 1}" if taken else ""
        body = partial(plate, loops=[loop(outline)], z=(-sketch.thickness, sketch.thickness))
        sketch.inserts.append(Bonded(name, self.insert_material, body, inlaid=True))
        sketch.reserved.append((self._name, along))
        for x in along:
            if x > 0:
                sketch.refine((x, x), (0, sketch.shank_height), 1.4)


@dataclass(frozen=True, kw_only=True)
class Insert(Inlay):
    """A bonded length of polymer between the heel and the hook, in step 1 or 2; in mm."""

    kind: ClassVar[str] = "insert"

    insert_length: float | None = proportion(
        2 / 7, "step 2 length", "length of the insert", assumed=True
    )
    insert_position: float | None = proportion(
        45.5 / 28, "shank length", "from the tail to its middle", assumed=True
    )

    def _draw(self, sketch: Sketch) -> None:
        size, ends = sketch.sizes(self), sketch.blank.step_ends
        first, last = sketch.heel.x[1] + sketch.thickness, ends[1] - sketch.web
        half = (
            size.require(
                "insert_length",
                sketch.thickness,
                last - first,
                "to fit between the heel and step 3",
            )
            / 2
        )
        centre = size.require(
            "insert_position", first + half, last - half, "to lie between the heel and step 3"
        )
        height = sketch.blank.step_heights[0 if centre < ends[0] else 1]
        joint = [Corner(centre - half + x, y) for x, y, _ in self._joint(sketch, size, height)]
        self._inlay(
            sketch, "insert", (centre - half, centre + half), [*joint, *mirrored(joint, centre)]
        )

    def _joint(self, sketch: Sketch, size: Sizes, height: float) -> list[Corner]:
        """The insert's tail end from above the needle to below it, measured from that end."""
        return [Corner(0, 2 * height), Corner(0, -height)]


@dataclass(frozen=True, kw_only=True)
class DovetailedInsert(Insert):
    """A polymer insert that is keyed on a dovetail of the metal at each end; in mm."""

    kind: ClassVar[str] = "dovetailed-insert"

    dovetail_length: float | None = proportion(
        0.75, "step 2 height", "length of each dovetail", assumed=True
    )

    def _joint(self, sketch: Sketch, size: Sizes, height: float) -> list[Corner]:
        longest = (size["insert_length"] - sketch.thickness) / 2
        length = size.require("dovetail_length", sketch.thickness / 2, longest, "to fit the insert")
        above, below = super()._joint(sketch, size, height)
        shares = (0, 0.65), (length, 0.78), (length, 0.22), (0, 0.35)
        return [above, *(Corner(x, share * height) for x, share in shares), below]


@dataclass(frozen=True, kw_only=True)
class Tail(Inlay):
    """A bonded tail of polymer behind the heel; in mm."""

    kind: ClassVar[str] = "tail"

    tail_length: float | None = proportion(
        0.6, "heel position", "length of the polymer tail", assumed=True
    )

    def _draw(self, sketch: Sketch) -> None:
        longest = sketch.heel.x[0] - sketch.thickness
        length = sketch.sizes(self).require(
            "tail_length", sketch.thickness, longest, "to end behind the heel"
        )
        top = sketch.shank_height
        self._inlay(sketch, "tail", (0, length), rectangle((-top, length), (-top, 2 * top)))
