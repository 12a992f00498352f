"""The needle that studies/best_needle.py finds. It is not published, and has not been tested."""

from dataclasses import dataclass
from typing import ClassVar

from geometry._base import parameter, proportion
from geometry.needles import features
from geometry.needles._designs._needle import Needle, PlainHeeled

_POINT_TO_NECK = 0.7


@dataclass(frozen=True, kw_only=True)
class _WideSlots(features.SideSlots):
    """Side slots so wide that their ends hardly raise the stress; in mm."""

    slot_width: float | None = proportion(1.9 / 3, "heel width", "width of the slots")
    slot_depth: float | None = proportion(
        3 / 3.8, "shank height", "depth of the side slots below the shank's top"
    )


@dataclass(frozen=True, kw_only=True)
class RelievedRoot(PlainHeeled, features.MeanderCuts, _WideSlots):
    """Wide slots replace the heel's fillets, the stem is a meander, and the hook is stouter.

    It fits the standard needle's trick and track. The hook grows inwards, so its throat is smaller.
    """

    kind: ClassVar[str] = "relieved-root"

    hook_factor: float = parameter(
        1.3, "", "factor on the blank's neck height; the point gets 0.7 of that", advised=(1, 1.3)
    )

    def combine(self) -> Needle:
        neck = self.hook_factor * self.blank._sizes()["neck_height"]
        return Needle(
            blank=self.blank.replace(neck_height=neck, point_height=_POINT_TO_NECK * neck),
            heel=self.heel,
            features=(self._piece(_WideSlots), self._piece(features.MeanderCuts)),
        )
