"""Heels, for `Needle(heel=...)`."""

from geometry.needles._sketching import Heel
from geometry.needles.heels._formed import BentFlanks, Sleeved, SplitTube, WeldedPlate
from geometry.needles.heels._notch import Notch, TrapezoidNotch
from geometry.needles.heels._stamped import Concave, Double, Filleted, Plain, Round, Trapezoid
from geometry.needles.heels._wire import Hairpin, OpenLoop
from geometry.needles.heels._wire_arms import BentWire, TwinWires

__all__ = [
    "BentFlanks",
    "BentWire",
    "Concave",
    "Double",
    "Filleted",
    "Hairpin",
    "Heel",
    "Notch",
    "OpenLoop",
    "Plain",
    "Round",
    "Sleeved",
    "SplitTube",
    "Trapezoid",
    "TrapezoidNotch",
    "TwinWires",
    "WeldedPlate",
]
