"""Published needles whose idea lies in the shank."""

from dataclasses import dataclass
from typing import ClassVar

from geometry.needles import features
from geometry.needles._designs._needle import Needle, PlainHeeled


@dataclass(frozen=True, kw_only=True)
class PolymerInsert(PlainHeeled, features.Insert):
    """A bonded length of polymer lies between the heel and the hook."""

    kind: ClassVar[str] = "polymer-insert"

    def combine(self) -> Needle:
        return self._with(features.Insert)


@dataclass(frozen=True, kw_only=True)
class DovetailedPolymerInsert(PlainHeeled, features.DovetailedInsert):
    """A polymer insert with dovetailed ends."""

    kind: ClassVar[str] = "dovetailed-polymer-insert"

    def combine(self) -> Needle:
        return self._with(features.DovetailedInsert)


@dataclass(frozen=True, kw_only=True)
class PolymerTail(PlainHeeled, features.Tail):
    """The tail behind the heel is of polymer."""

    kind: ClassVar[str] = "polymer-tail"

    def combine(self) -> Needle:
        return self._with(features.Tail)


@dataclass(frozen=True, kw_only=True)
class NotchedBack(PlainHeeled, features.BackNotches):
    """A row of rectangular notches in the shank's back."""

    kind: ClassVar[str] = "notched-back"

    def combine(self) -> Needle:
        return self._with(features.BackNotches)


@dataclass(frozen=True, kw_only=True)
class LightenedTail(PlainHeeled, features.BackRecesses):
    """Two recesses in the back leave a post under the heel."""

    kind: ClassVar[str] = "lightened-tail"

    def combine(self) -> Needle:
        return self._with(features.BackRecesses)


@dataclass(frozen=True, kw_only=True)
class PerforatedShank(PlainHeeled, features.Holes):
    """A row of holes along the shank."""

    kind: ClassVar[str] = "perforated-shank"

    def combine(self) -> Needle:
        return self._with(features.Holes)


@dataclass(frozen=True, kw_only=True)
class LongSlot(PlainHeeled, features.ClosedSlot):
    """A closed slot runs along the shank from the tail, under the heel."""

    kind: ClassVar[str] = "long-slot"

    def combine(self) -> Needle:
        return self._with(features.ClosedSlot)


@dataclass(frozen=True, kw_only=True)
class SidePads(PlainHeeled, features.Pads):
    """Two pads on the shank's side keep the length around the heel off the wall."""

    kind: ClassVar[str] = "side-pads"

    def combine(self) -> Needle:
        return self._with(features.Pads)


@dataclass(frozen=True, kw_only=True)
class Meander(PlainHeeled, features.MeanderCuts):
    """The low-profile needle: alternating cut-outs leave long, low ribs."""

    kind: ClassVar[str] = "meander"

    def combine(self) -> Needle:
        return self._with(features.MeanderCuts)


@dataclass(frozen=True, kw_only=True)
class OilGroovedShank(PlainHeeled, features.OilGrooves):
    """Crossed grooves in both sides of the shank hold oil."""

    kind: ClassVar[str] = "oil-grooved-shank"

    def combine(self) -> Needle:
        return self._with(features.OilGrooves)


@dataclass(frozen=True, kw_only=True)
class TwoPiece(PlainHeeled, features.Joint):
    """The hook's piece is keyed into the heel's, so that either can be replaced."""

    kind: ClassVar[str] = "two-piece"

    def combine(self) -> Needle:
        return self._with(features.Joint)


@dataclass(frozen=True, kw_only=True)
class SlitStem(PlainHeeled, features.FrictionSlit):
    """A slit in step 2 frees a strip, whose drag on the wall holds the needle in place."""

    kind: ClassVar[str] = "slit-stem"

    def combine(self) -> Needle:
        return self._with(features.FrictionSlit)


@dataclass(frozen=True, kw_only=True)
class RelievedWalls(PlainHeeled, features.WallRelief):
    """The standard needle, in a trick whose walls are stepped down along the heel's path."""

    kind: ClassVar[str] = "relieved-walls"

    def combine(self) -> Needle:
        return self._with(features.WallRelief)
