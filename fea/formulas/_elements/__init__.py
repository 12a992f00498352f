"""Machine elements: thrust balls, gears, a variator, a linkage and the fabric roll."""

from fea.formulas._elements._fabric_roll import roll_pull_force
from fea.formulas._elements._gears import PRESSURE_ANGLE, PlanetGears
from fea.formulas._elements._hertz import HertzContact
from fea.formulas._elements._linkage import GuideBarLinkage
from fea.formulas._elements._thrust import ThrustBall, ThrustRoller
from fea.formulas._elements._variator import Variator

__all__ = [
    "PRESSURE_ANGLE",
    "GuideBarLinkage",
    "HertzContact",
    "PlanetGears",
    "ThrustBall",
    "ThrustRoller",
    "Variator",
    "roll_pull_force",
]
