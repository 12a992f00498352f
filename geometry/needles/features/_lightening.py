"""Long cuts that lighten the needle or free a strip of it."""

from dataclasses import dataclass
from typing import ClassVar

from geometry._base import like, proportion
from geometry._drawing import notch, rectangle
from geometry.needles._sketching import Feature, Sketch, Stroke
from geometry.needles.features._patterns import BackNotches


@dataclass(frozen=True, kw_only=True)
class BackRecesses(Feature):
    """Two recesses in the back leave a post under the heel; in mm."""

    kind: ClassVar[str] = "back-recesses"

    recess_depth: float | None = proportion(
        0.5, "shank height", "depth of the recesses", advised=(0.4, 0.6)
    )
    post_width: float | None = proportion(0.9, "heel width", "width of the post", advised=(0.8, 1))
    recess_length: float | None = proportion(
        0.65, "heel position", "length of each recess", assumed=True
    )
    corner_radius: float | None = like(BackNotches, "corner_radius")

    def _draw(self, sketch: Sketch) -> None:
        size, thickness, centre = (
            sketch.sizes(self),
            sketch.thickness,
            sketch.lengths["heel position"],
        )
        room = min(centre, sketch.shank_length - centre) - sketch.web
        depth = size.require(
            "recess_depth", thickness, sketch.shank_height - thickness, "to leave a rib"
        )
        post = size.require("post_width", thickness, 2 * (room - thickness), "to fit the shank") / 2
        length = size.require("recess_length", thickness, room - post, "to fit the shank")
        radius = size.require(
            "corner_radius",
            0.2 * thickness,
            min(length / 2, depth - sketch.web),
            "to fit the recess",
        )
        for start in (centre - post - length, centre + post):
            sketch.cut(
                Stroke(self._name, "back", notch((start, start + length), 0, depth, radius)),
                "back_recesses",
            )


@dataclass(frozen=True, kw_only=True)
class ClosedSlot(Feature):
    """A long round-ended slot along the middle of the shank, from near the tail; in mm."""

    kind: ClassVar[str] = "closed-slot"

    slot_width: float | None = proportion(
        0.25, "shank height", "width of the slot", advised=(0.2, 0.3)
    )
    slot_length: float | None = proportion(
        1.75, "heel position", "length of the slot", advised=(1.5, 2)
    )
    slot_start: float | None = proportion(
        0.35, "shank height", "metal left at the tail", assumed=True
    )

    def _draw(self, sketch: Sketch) -> None:
        size, top, room = sketch.sizes(self), sketch.shank_height, sketch.shank_length - sketch.web
        width = size.require(
            "slot_width", sketch.thickness / 2, top - 2 * sketch.web, "to fit the shank"
        )
        start = size.require("slot_start", sketch.web, room - 2 * width, "to fit the shank")
        length = size.require("slot_length", 2 * width, room - start, "to end in the shank")
        corners = rectangle(
            (start, start + length), ((top - width) / 2, (top + width) / 2), width / 2
        )
        sketch.cut(Stroke(self._name, "hole", corners), "slot_ends")


@dataclass(frozen=True, kw_only=True)
class FrictionSlit(Feature):
    """A round-ended slit in step 2 frees a strip, which is bent sideways to drag on a wall; in mm.

    The strip is drawn flat, as the trick holds it. Add its drag to the machine's `yarn_load`.
    """

    kind: ClassVar[str] = "friction-slit"

    slit_length: float | None = proportion(
        12 / 35, "step 2 length", "length of the slit", assumed=True
    )
    slit_width: float | None = proportion(
        0.5 / 1.6, "step 2 height", "width of the slit", assumed=True
    )

    def _draw(self, sketch: Sketch) -> None:
        size = sketch.sizes(self)
        step, top = sketch.lengths["step 2 length"], sketch.lengths["step 2 height"]
        width = size.require(
            "slit_width", sketch.thickness / 2, top - 2 * sketch.web, "to leave two strips"
        )
        length = size.require("slit_length", 2 * width, step - 4 * top, "to lie in step 2")
        start = sketch.shank_length + (step - length) / 2
        along, across = (start, start + length), ((top - width) / 2, (top + width) / 2)
        sketch.cut(Stroke(self._name, "hole", rectangle(along, across, width / 2)), "slit")
        sketch.refine(along, (0, top), (top - width) / sketch.grain)
