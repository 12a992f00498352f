"""What every design is written with: errors, checked parameters, places, text and gmsh."""

from geometry._base._errors import AdviceWarning, AnalysisError, InputError, unknown_name, warn_user
from geometry._base._gmsh import GMSH_LOCK, gmsh_model, load_gmsh
from geometry._base._parameters import Checked, Specification, parameter, quantity, specifications
from geometry._base._places import Box, Place, Point, Range
from geometry._base._plotting import Plottable
from geometry._base._proportions import Sizes, like, proportion
from geometry._base._text import read_text

__all__ = [
    "GMSH_LOCK",
    "AdviceWarning",
    "AnalysisError",
    "Box",
    "Checked",
    "InputError",
    "Place",
    "Plottable",
    "Point",
    "Range",
    "Sizes",
    "Specification",
    "gmsh_model",
    "like",
    "load_gmsh",
    "parameter",
    "proportion",
    "quantity",
    "read_text",
    "specifications",
    "unknown_name",
    "warn_user",
]
