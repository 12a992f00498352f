"""The standard needle, and the three needles of the main study."""

from dataclasses import dataclass
from typing import ClassVar

from geometry.needles import features, heels
from geometry.needles._designs._needle import Design, Needle, PlainHeeled


@dataclass(frozen=True, kw_only=True)
class Standard(PlainHeeled):
    """Needle 0-388: a plain heel on a plain blank."""

    kind: ClassVar[str] = "standard"

    def combine(self) -> Needle:
        return self._with()


@dataclass(frozen=True, kw_only=True)
class SlottedHeel(PlainHeeled, features.MiddleSlot, features.SideSlots):
    """A slot on either side of the heel and one under its middle, so that it stands on two legs."""

    kind: ClassVar[str] = "slotted-heel"

    def combine(self) -> Needle:
        return self._with(features.MiddleSlot, features.SideSlots)


@dataclass(frozen=True, kw_only=True)
class ThinnedShank(PlainHeeled, features.Thinning):
    """The heel and the shank around it are milled thinner, and twist clear of the walls."""

    kind: ClassVar[str] = "thinned-shank"

    def combine(self) -> Needle:
        return self._with(features.Thinning)


@dataclass(frozen=True, kw_only=True)
class WireLoop(Design, heels.Hairpin):
    """The heel is a hairpin of flattened wire, seated in an open slot of the shank."""

    kind: ClassVar[str] = "wire-loop"

    def combine(self) -> Needle:
        return self._of(heels.Hairpin)
