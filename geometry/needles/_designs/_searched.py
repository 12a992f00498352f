"""The needle that studies/best_needle.py finds. It is not published, and has not been tested."""

from dataclasses import dataclass
from typing import ClassVar

from geometry._base import Sizes, like, parameter, proportion
from geometry.needles import features
from geometry.needles._designs._needle import Needle, PlainHeeled

_POINT_TO_NECK = 0.7
_APEX_SHARE = 0.6  # of a recess's depth below the rounding of the edges; about the most that fits


@dataclass(frozen=True, kw_only=True)
class Undercut(features.RootRecesses):
    """Shorter recesses than the published ones, which leave room to lighten the shank; in mm."""

    recess_length: float | None = proportion(4 / 3, "heel width", "length of each recess")


@dataclass(frozen=True, kw_only=True)
class RelievedRoot(PlainHeeled):
    """A light needle with a stouter hook, whose heel is undercut at its root and a little thinned.

    It fits the standard needle's trick and track. The hook grows inwards, so its throat is smaller.
    """

    kind: ClassVar[str] = "relieved-root"

    recess_depth: float | None = proportion(1.8 / 3.8, "shank height", "depth of the undercut")
    thinned_thickness: float | None = proportion(0.95, "thickness", "thickness that is left")
    thinned_length: float | None = like(features.Thinning, "thinned_length")
    rib_height: float | None = proportion(0.425, "step 2 height", "height of the meander's ribs")
    notch_depth: float | None = proportion(0.59, "shank height", "depth of the back's notches")
    hook_factor: float = parameter(
        1.3, "", "factor on the blank's neck height; the point gets 0.7 of that", advised=(1, 1.3)
    )

    def combine(self) -> Needle:
        neck = self.hook_factor * self.blank._sizes()["neck_height"]
        size, thickness = Sizes(self, self._with()._lengths()), self.blank.thickness
        depth = size.require(
            "recess_depth", 2 * thickness, 0.55 * self.blank.step_1_height, "to fit its fillet"
        )
        return Needle(
            blank=self.blank.replace(neck_height=neck, point_height=_POINT_TO_NECK * neck),
            heel=self.heel,
            features=(
                Undercut(recess_depth=depth, apex_radius=_APEX_SHARE * (depth - thickness)),
                features.Thinning(
                    thinned_thickness=size["thinned_thickness"], thinned_length=self.thinned_length
                ),
                features.MeanderCuts(rib_height=size["rib_height"]),
                features.BackNotches(notch_depth=size["notch_depth"]),
            ),
        )
