"""Slots, recesses, holes and inserts, for `Needle(features=...)`."""

from geometry.needles._sketching import Feature
from geometry.needles.features._inserts import DovetailedInsert, Insert, Tail
from geometry.needles.features._lightening import BackRecesses, ClosedSlot
from geometry.needles.features._patterns import BackNotches, Holes, MeanderCuts
from geometry.needles.features._sides import Pads, Thinning
from geometry.needles.features._slots import (
    LedgeRecesses,
    MiddleSlot,
    RootRecesses,
    SideSlots,
    TopSlot,
)

__all__ = [
    "BackNotches",
    "BackRecesses",
    "ClosedSlot",
    "DovetailedInsert",
    "Feature",
    "Holes",
    "Insert",
    "LedgeRecesses",
    "MeanderCuts",
    "MiddleSlot",
    "Pads",
    "RootRecesses",
    "SideSlots",
    "Tail",
    "Thinning",
    "TopSlot",
]
