"""What formulas share: the checks on their arguments, units and beam sections."""

from fea.formulas._base._beams import (
    least_work,
    quadrature,
    second_moment,
    section_modulus,
    torsion_constant,
)
from fea.formulas._base._checks import checked, finite_array, require_material
from fea.formulas._base._units import MM_PER_M, PA_PER_MPA

__all__ = [
    "MM_PER_M",
    "PA_PER_MPA",
    "checked",
    "finite_array",
    "least_work",
    "quadrature",
    "require_material",
    "second_moment",
    "section_modulus",
    "torsion_constant",
]
