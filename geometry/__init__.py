"""Dimensions in, named gmsh solids out. Lengths are in mm."""

from geometry import materials
from geometry._errors import AdviceWarning, AnalysisError, InputError
from geometry._parameters import parameter
from geometry._places import Box
from geometry.materials import Material

__all__ = [
    "AdviceWarning",
    "AnalysisError",
    "Box",
    "InputError",
    "Material",
    "materials",
    "parameter",
]
