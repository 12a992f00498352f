"""Linear elasticity on any mesh: statics, natural modes and transients, in mm, N, MPa and s."""

from fea.solve._analyses import ModalResult, Model, StaticResult, TransientResult
from fea.solve._bodies import (
    Body as Body,
    Force,
    Moment,
    Patches as Patches,
    Pressure,
    Support,
    Traction,
    along as along,
)
from fea.solve._contact import (
    NORMALS as NORMALS,
    Contacts as Contacts,
    Flexibility as Flexibility,
    Observer as Observer,
    Obstacle as Obstacle,
    Pressed as Pressed,
    Reduced as Reduced,
    Stretch as Stretch,
    Whole as Whole,
    integrate as integrate,
    reduce as reduce,
)
from fea.solve._elements import DENSITY_TO_INTERNAL as DENSITY_TO_INTERNAL, von_mises
from fea.solve._runtime import side_by_side as side_by_side
from fea.solve._verification import Check, verify

__all__ = [
    "Check",
    "Force",
    "ModalResult",
    "Model",
    "Moment",
    "Pressure",
    "StaticResult",
    "Support",
    "Traction",
    "TransientResult",
    "verify",
    "von_mises",
]
