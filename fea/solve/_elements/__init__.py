"""scikit-fem's elements and forms, assembled into sparse matrices; and stress at the nodes."""

from fea.solve._elements._assembly import (
    DENSITY_TO_INTERNAL,
    TONNES_PER_KG,
    Region,
    nearly_incompressible,
)
from fea.solve._elements._basis import basis_on, shape_derivatives
from fea.solve._elements._elements import Element, element_of
from fea.solve._elements._forms import load
from fea.solve._elements._stress import peak_von_mises, recovery, von_mises

__all__ = [
    "DENSITY_TO_INTERNAL",
    "TONNES_PER_KG",
    "Element",
    "Region",
    "basis_on",
    "element_of",
    "load",
    "nearly_incompressible",
    "peak_von_mises",
    "recovery",
    "shape_derivatives",
    "von_mises",
]
