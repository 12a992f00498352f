"""Bodies in one-sided contact with friction: at rest, and struck."""

from fea.solve._contact._contacts import NORMALS, Contacts
from fea.solve._contact._dynamics import Obstacle, Stretch, integrate
from fea.solve._contact._reduction import Observer, Reduced, Whole, reduce
from fea.solve._contact._statics import Flexibility, Pressed

__all__ = [
    "NORMALS",
    "Contacts",
    "Flexibility",
    "Observer",
    "Obstacle",
    "Pressed",
    "Reduced",
    "Stretch",
    "Whole",
    "integrate",
    "reduce",
]
