"""Closed forms and lumped models, usable with no mesh.

The methods are those of B. F. Pipa, S. A. Pleshko, L. M. Berezin and colleagues at Kyiv National
University of Technologies and Design, unless a docstring says that one is derived here.
"""

from fea.formulas._impact import (
    axial_force_ratio,
    crushing_compliance,
    design_parameter,
    jamming_friction,
    load_reduction,
    peak_force,
    pulse_length,
)

__all__ = [
    "axial_force_ratio",
    "crushing_compliance",
    "design_parameter",
    "jamming_friction",
    "load_reduction",
    "peak_force",
    "pulse_length",
]
