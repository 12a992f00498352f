"""Published needles with a notch or a wire's end in place of the stamped heel."""

from dataclasses import dataclass
from typing import ClassVar

from geometry.needles import features, heels
from geometry.needles._designs._needle import Design, Needle
from geometry.needles._sketching import Blank

_HIGH_SHANK = Blank(step_1_height=5, step_2_height=1.6, step_3_height=0.8)
# Two arms of 15 mm need a longer shank; step 2 gives up the difference.
_LONG_SHANK = Blank(step_1_length=42, step_2_length=21, step_3_length=22.4)


@dataclass(frozen=True, kw_only=True)
class Ledge(Design, heels.Notch):
    """No heel: the cam enters a notch in a higher shank."""

    kind: ClassVar[str] = "ledge"

    blank: Blank = _HIGH_SHANK

    def combine(self) -> Needle:
        return self._of(heels.Notch)


@dataclass(frozen=True, kw_only=True)
class RecessedLedge(Design, heels.Notch, features.LedgeRecesses):
    """A notch with a recess on either side, so that the cam bears on a free web."""

    kind: ClassVar[str] = "recessed-ledge"

    blank: Blank = _HIGH_SHANK

    def combine(self) -> Needle:
        return self._of(heels.Notch, features.LedgeRecesses)


@dataclass(frozen=True, kw_only=True)
class TrapezoidLedge(Design, heels.TrapezoidNotch):
    """A notch whose faces lean apart."""

    kind: ClassVar[str] = "trapezoid-ledge"

    blank: Blank = _HIGH_SHANK

    def combine(self) -> Needle:
        return self._of(heels.TrapezoidNotch)


@dataclass(frozen=True, kw_only=True)
class RecessedTrapezoidLedge(Design, heels.TrapezoidNotch, features.LedgeRecesses):
    """A notch with leaning faces and a recess on either side."""

    kind: ClassVar[str] = "recessed-trapezoid-ledge"

    blank: Blank = _HIGH_SHANK

    def combine(self) -> Needle:
        return self._of(heels.TrapezoidNotch, features.LedgeRecesses)


@dataclass(frozen=True, kw_only=True)
class TwoWireHeels(Design, heels.TwinWires):
    """Two sprung wire ends with a gap between them, one for each cam."""

    kind: ClassVar[str] = "two-wire-heels"

    blank: Blank = _LONG_SHANK

    def combine(self) -> Needle:
        return self._of(heels.TwinWires)


@dataclass(frozen=True, kw_only=True)
class OpenWireLoop(Design, heels.OpenLoop):
    """The heel is a wire loop with one free leg."""

    kind: ClassVar[str] = "open-wire-loop"

    def combine(self) -> Needle:
        return self._of(heels.OpenLoop)


@dataclass(frozen=True, kw_only=True)
class CantileverWire(Design, heels.BentWire):
    """The heel is the end of a wire arm, simply bent up."""

    kind: ClassVar[str] = "cantilever-wire"

    def combine(self) -> Needle:
        return self._of(heels.BentWire)


@dataclass(frozen=True, kw_only=True)
class LoopedWireTail(Design, heels.LoopedTail):
    """The tail is a loop of wire, whose end is bent up as the heel."""

    kind: ClassVar[str] = "looped-wire-tail"

    def combine(self) -> Needle:
        return self._of(heels.LoopedTail)


@dataclass(frozen=True, kw_only=True)
class WireTail(Design, heels.TwoEndedTail):
    """The tail is a wire whose two ends are bent up, one for each cam."""

    kind: ClassVar[str] = "wire-tail"

    def combine(self) -> Needle:
        return self._of(heels.TwoEndedTail)


@dataclass(frozen=True, kw_only=True)
class TwoWireLoops(Design, heels.TwinLoops):
    """Two wire hairpins stand in a row, one for each cam."""

    kind: ClassVar[str] = "two-wire-loops"

    def combine(self) -> Needle:
        return self._of(heels.TwinLoops)
