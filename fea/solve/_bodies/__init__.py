"""An elastic body, with the loads, supports and patches on its surface."""

from fea.solve._bodies._body import Body, retardation_time
from fea.solve._bodies._loads import (
    Force,
    Load,
    Moment,
    Pressure,
    Traction,
    VectorField,
    evaluate,
    shares,
)
from fea.solve._bodies._patches import Patches, along
from fea.solve._bodies._probe import locate
from fea.solve._bodies._supports import Restraint, Support

__all__ = [
    "Body",
    "Force",
    "Load",
    "Moment",
    "Patches",
    "Pressure",
    "Restraint",
    "Support",
    "Traction",
    "VectorField",
    "along",
    "evaluate",
    "locate",
    "retardation_time",
    "shares",
]
