"""The drive as rotating masses, and the sizing of its couplings."""

from fea.formulas._drive._couplings import (
    CouplingSizing,
    adjustable_leaf_coupling,
    leaves_needed,
    radial_leaf_coupling,
    sleeve_coupling,
    sleeve_stiffness,
    torsion_spring_coupling,
)
from fea.formulas._drive._loads import DriveRun, LinkLoad
from fea.formulas._drive._train import Drive, DrivenMass

__all__ = [
    "CouplingSizing",
    "Drive",
    "DriveRun",
    "DrivenMass",
    "LinkLoad",
    "adjustable_leaf_coupling",
    "leaves_needed",
    "radial_leaf_coupling",
    "sleeve_coupling",
    "sleeve_stiffness",
    "torsion_spring_coupling",
]
