"""Heels, for `Needle(heel=...)`."""

from geometry.needles._sketching import Heel
from geometry.needles.heels._formed import (
    BentFlanks,
    Coiled,
    Sleeved,
    SplitTube,
    WeldedPlate,
    WideTube,
)
from geometry.needles.heels._notch import Notch, TrapezoidNotch
from geometry.needles.heels._stamped import Concave, Double, Filleted, Plain, Round, Trapezoid
from geometry.needles.heels._wire import Hairpin, OpenLoop, TwinLoops
from geometry.needles.heels._wire_arms import BentWire, TwinWires
from geometry.needles.heels._wire_tails import LoopedTail, TwoEndedTail

__all__ = [
    "BentFlanks",
    "BentWire",
    "Coiled",
    "Concave",
    "Double",
    "Filleted",
    "Hairpin",
    "Heel",
    "LoopedTail",
    "Notch",
    "OpenLoop",
    "Plain",
    "Round",
    "Sleeved",
    "SplitTube",
    "Trapezoid",
    "TrapezoidNotch",
    "TwinLoops",
    "TwinWires",
    "TwoEndedTail",
    "WeldedPlate",
    "WideTube",
]
