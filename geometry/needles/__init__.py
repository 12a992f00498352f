"""Needle designs. Each is a `Blank`, one of the `heels` and any of the `features`."""

from geometry._files._needle import NeedleFile
from geometry.needles import features, heels
from geometry.needles._blank import Blank
from geometry.needles._designs._heel import (
    BentFlankHeel,
    ConcaveHeel,
    DoubleHeel,
    FilletedHeel,
    RecessedTrapezoidHeel,
    RoundHeel,
    SleevedHeel,
    SplitTrapezoidHeel,
    SplitTubeHeel,
    TrapezoidHeel,
    WeldedPlateHeel,
)
from geometry.needles._designs._heelless import (
    CantileverWire,
    Ledge,
    OpenWireLoop,
    RecessedLedge,
    RecessedTrapezoidLedge,
    TrapezoidLedge,
    TwoWireHeels,
)
from geometry.needles._designs._main import SlottedHeel, Standard, ThinnedShank, WireLoop
from geometry.needles._designs._shank import (
    DovetailedPolymerInsert,
    LightenedTail,
    LongSlot,
    Meander,
    NotchedBack,
    PerforatedShank,
    PolymerInsert,
    PolymerTail,
    SidePads,
)
from geometry.needles._needle import Design, Needle

__all__ = [
    "BentFlankHeel",
    "Blank",
    "CantileverWire",
    "ConcaveHeel",
    "Design",
    "DoubleHeel",
    "DovetailedPolymerInsert",
    "FilletedHeel",
    "Ledge",
    "LightenedTail",
    "LongSlot",
    "Meander",
    "Needle",
    "NeedleFile",
    "NotchedBack",
    "OpenWireLoop",
    "PerforatedShank",
    "PolymerInsert",
    "PolymerTail",
    "RecessedLedge",
    "RecessedTrapezoidHeel",
    "RecessedTrapezoidLedge",
    "RoundHeel",
    "SidePads",
    "SleevedHeel",
    "SlottedHeel",
    "SplitTrapezoidHeel",
    "SplitTubeHeel",
    "Standard",
    "ThinnedShank",
    "TrapezoidHeel",
    "TrapezoidLedge",
    "TwoWireHeels",
    "WeldedPlateHeel",
    "WireLoop",
    "features",
    "heels",
]
