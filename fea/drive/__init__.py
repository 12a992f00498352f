"""The drive's couplings, gears, thrust balls and linkages by FE, beside their formulas."""

from fea.drive._analyse import analyse_coupling, analyse_spring
from fea.drive._couplings import (
    AdjustableLeafCoupling,
    Coupling,
    RadialLeafCoupling,
    SleeveCoupling,
    TorsionSpringCoupling,
)
from fea.drive._elements import analyse_gears, analyse_thrust, analyse_variator
from fea.drive._guide_bar import analyse_linkage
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
    "analyse_gears",
    "analyse_linkage",
    "analyse_spring",
    "analyse_thrust",
    "analyse_variator",
]
