"""Bodies in one-sided contact with friction: at rest, and struck."""

from fea.solve._contact._basis import Modes, ritz_modes
from fea.solve._contact._contacts import NORMALS, Contacts
from fea.solve._contact._dynamics import Motion, Stretch, integrate
from fea.solve._contact._kernels import STEEPEST_CLIMB
from fea.solve._contact._obstacles import Face, Obstacle
from fea.solve._contact._reduction import Observer, Reduced, Whole, on_modes, point_mass, reduce
from fea.solve._contact._statics import Flexibility, Pressed, press

__all__ = [
    "NORMALS",
    "STEEPEST_CLIMB",
    "Contacts",
    "Face",
    "Flexibility",
    "Modes",
    "Motion",
    "Observer",
    "Obstacle",
    "Pressed",
    "Reduced",
    "Stretch",
    "Whole",
    "integrate",
    "on_modes",
    "point_mass",
    "press",
    "reduce",
    "ritz_modes",
]
