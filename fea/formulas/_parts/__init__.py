"""The compliance of heels, wires and cams."""

from fea.formulas._parts._cams import (
    BuiltInBeam,
    bed_modulus,
    bedded_plate_compliance,
    built_in_beam,
    cantilever_stiffness,
    compliance_for_deflection,
)
from fea.formulas._parts._heels import (
    ComplianceTerms,
    compliance_terms,
    heel_compliance,
    ledge_compliance,
    slotted_heel_compliance,
    thinned_shank_compliance,
    twist_lever,
)
from fea.formulas._parts._wires import (
    WireSection,
    wire_heel_compliance,
    wire_loop_compliance,
    wire_section,
)

__all__ = [
    "BuiltInBeam",
    "ComplianceTerms",
    "WireSection",
    "bed_modulus",
    "bedded_plate_compliance",
    "built_in_beam",
    "cantilever_stiffness",
    "compliance_for_deflection",
    "compliance_terms",
    "heel_compliance",
    "ledge_compliance",
    "slotted_heel_compliance",
    "thinned_shank_compliance",
    "twist_lever",
    "wire_heel_compliance",
    "wire_loop_compliance",
    "wire_section",
]
