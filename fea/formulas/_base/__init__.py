"""What formulas share: the checks on their arguments, units, beam sections and tables."""

from fea.formulas._base._beams import (
    least_work,
    quadrature,
    second_moment,
    section_modulus,
    torsion_constant,
)
from fea.formulas._base._checks import checked, finite_array, require_material
from fea.formulas._base._figures import COARSER, Figure, Figures
from fea.formulas._base._grading import graded
from fea.formulas._base._units import MM_PER_M, PA_PER_MPA

__all__ = [
    "COARSER",
    "MM_PER_M",
    "PA_PER_MPA",
    "Figure",
    "Figures",
    "checked",
    "finite_array",
    "graded",
    "least_work",
    "quadrature",
    "require_material",
    "second_moment",
    "section_modulus",
    "torsion_constant",
]
