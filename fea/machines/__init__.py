"""Knitting machines, their cam tracks, and the conditions under which they run."""

from fea.machines._fit import require_fit as require_fit, wall_between as wall_between
from fea.machines._latch import Latch
from fea.machines._machine import (
    KO2,
    PRESETS,
    Machine,
    feed_length as feed_length,
    track_of as track_of,
)
from fea.machines._profiles import PROFILES as PROFILES
from fea.machines._track import Track

__all__ = ["KO2", "PRESETS", "Latch", "Machine", "Track"]
