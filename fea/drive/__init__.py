"""The drive's spring couplings by FE, beside their formulas, for the lumped start-up model."""

from fea.drive._analyse import analyse_coupling, analyse_spring
from fea.drive._couplings import (
    AdjustableLeafCoupling,
    Coupling,
    RadialLeafCoupling,
    SleeveCoupling,
    TorsionSpringCoupling,
)
from fea.drive._ko2 import KO2
from fea.drive._results import CouplingResult, SpringResult

__all__ = [
    "KO2",
    "AdjustableLeafCoupling",
    "Coupling",
    "CouplingResult",
    "RadialLeafCoupling",
    "SleeveCoupling",
    "SpringResult",
    "TorsionSpringCoupling",
    "analyse_coupling",
    "analyse_spring",
]
