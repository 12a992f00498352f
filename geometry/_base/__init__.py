"""What every design is written with: errors, checked parameters, units, places, text and gmsh."""

from geometry._base._errors import AdviceWarning, AnalysisError, InputError, unknown_name, warn_user
from geometry._base._gmsh import GMSH_LOCK, gmsh_model, load_gmsh
from geometry._base._parameters import Checked, Specification, parameter, quantity, specifications
from geometry._base._places import Box, Place, Point, Range
from geometry._base._plotting import Plottable
from geometry._base._proportions import Sizes, like, proportion
from geometry._base._spelling import heel_for_butt
from geometry._base._text import for_console, read_text
from geometry._base._units import (
    GROUPED_OR_DECIMAL,
    NUMBER,
    factor,
    is_common_unit,
    read_quantity,
    to_number,
)

__all__ = [
    "GMSH_LOCK",
    "GROUPED_OR_DECIMAL",
    "NUMBER",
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
    "factor",
    "for_console",
    "gmsh_model",
    "heel_for_butt",
    "is_common_unit",
    "like",
    "load_gmsh",
    "parameter",
    "proportion",
    "quantity",
    "read_quantity",
    "read_text",
    "specifications",
    "to_number",
    "unknown_name",
    "warn_user",
]
