"""The needle that studies/best_needle.py finds. It is not published, and has not been tested."""

from dataclasses import dataclass
from typing import ClassVar

from geometry._base import Sizes, parameter, proportion
from geometry.needles import features, heels
from geometry.needles._designs._needle import Design, Needle

_POINT_TO_NECK = 0.7


@dataclass(frozen=True, kw_only=True)
class _Rounder(heels.Plain):
    """A plain heel whose fillet is stated, and not assumed; in mm."""

    root_radius: float | None = proportion(0.8, "thickness", "fillet at the root")


@dataclass(frozen=True, kw_only=True)
class RelievedRoot(Design, _Rounder):
    """Larger fillets and a lighter shank relieve the heel's root, and the hook is stouter.

    It fits the standard needle's trick and track. The hook grows inwards, so its throat is smaller.
    """

    kind: ClassVar[str] = "relieved-root"

    rib_height: float | None = proportion(0.5625, "step 2 height", "height of the meander's ribs")
    notch_depth: float | None = proportion(0.5, "shank height", "depth of the notches in the back")
    hook_factor: float = parameter(
        1.3, "", "factor on the blank's neck height; the point gets 0.7 of that", advised=(1, 1.3)
    )

    def combine(self) -> Needle:
        neck = self.hook_factor * self.blank._sizes()["neck_height"]
        heel = self._piece(_Rounder)
        size = Sizes(self, Needle(blank=self.blank, heel=heel)._lengths())
        return Needle(
            blank=self.blank.replace(neck_height=neck, point_height=_POINT_TO_NECK * neck),
            heel=heel,
            features=(
                features.MeanderCuts(rib_height=size["rib_height"]),
                features.BackNotches(notch_depth=size["notch_depth"]),
            ),
        )
