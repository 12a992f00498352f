"""The springs of the drive's couplings."""

from geometry.springs._helix import Helix
from geometry.springs._leaf import Leaf
from geometry.springs._sleeve import SplitSleeve
from geometry.springs._spring import Spring

__all__ = ["Helix", "Leaf", "SplitSleeve", "Spring"]
