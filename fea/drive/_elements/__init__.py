"""The drive's rigid elements by FE: thrust balls and rollers, a variator's disc, gear teeth."""

from fea.drive._elements._contact import analyse_thrust
from fea.drive._elements._disc import analyse_variator
from fea.drive._elements._teeth import analyse_gears

__all__ = ["analyse_gears", "analyse_thrust", "analyse_variator"]
