"""Closed forms and lumped models, usable with no mesh.

The methods are those of B. F. Pipa, S. A. Pleshko, L. M. Berezin and colleagues at Kyiv National
University of Technologies and Design, unless a docstring says that one is derived here.
"""

from fea.formulas._cams import (
    BuiltInBeam,
    bed_modulus,
    bedded_plate_compliance,
    built_in_beam,
    cantilever_stiffness,
    compliance_for_deflection,
)
from fea.formulas._compliance import Compliance, normal_force_ratio
from fea.formulas._couplings import (
    CouplingSizing,
    adjustable_leaf_coupling,
    leaves_needed,
    radial_leaf_coupling,
    sleeve_coupling,
    torsion_spring_coupling,
)
from fea.formulas._drive import Drive, DrivenMass
from fea.formulas._drive_loads import DriveRun, LinkLoad
from fea.formulas._heels import (
    ComplianceTerms,
    compliance_terms,
    heel_compliance,
    ledge_compliance,
    slotted_heel_compliance,
    thinned_shank_compliance,
)
from fea.formulas._impact import (
    axial_force_ratio,
    crushing_compliance,
    design_parameter,
    jamming_friction,
    load_reduction,
    peak_force,
    pulse_length,
)
from fea.formulas._life import (
    allowed_contact_shear,
    cam_life,
    cam_life_gain,
    cam_wear,
    contact_shear,
    fatigue_exponent,
    fatigue_life,
    survival_probability,
)
from fea.formulas._machining import MachinedProfile, machining_acceleration
from fea.formulas._needle_profiles import (
    ArcProfile,
    ShockFreeProfile,
    SplineProfile,
    StraightProfile,
)
from fea.formulas._profile import Motion, Profile
from fea.formulas._series import Measurement, measurement
from fea.formulas._sinker_profiles import CorrectedSinkerProfile, SinkerProfile
from fea.formulas._sprung_cam import SprungCamForces, sprung_cam_forces
from fea.formulas._stepped_rod import SteppedRod
from fea.formulas._waves import hook_stress, sound_speed, struck_rod_stress
from fea.formulas._wires import (
    WireSection,
    wire_heel_compliance,
    wire_loop_compliance,
    wire_section,
)

__all__ = [
    "ArcProfile",
    "BuiltInBeam",
    "Compliance",
    "ComplianceTerms",
    "CorrectedSinkerProfile",
    "CouplingSizing",
    "Drive",
    "DriveRun",
    "DrivenMass",
    "LinkLoad",
    "MachinedProfile",
    "Measurement",
    "Motion",
    "Profile",
    "ShockFreeProfile",
    "SinkerProfile",
    "SplineProfile",
    "SprungCamForces",
    "SteppedRod",
    "StraightProfile",
    "WireSection",
    "adjustable_leaf_coupling",
    "allowed_contact_shear",
    "axial_force_ratio",
    "bed_modulus",
    "bedded_plate_compliance",
    "built_in_beam",
    "cam_life",
    "cam_life_gain",
    "cam_wear",
    "cantilever_stiffness",
    "compliance_for_deflection",
    "compliance_terms",
    "contact_shear",
    "crushing_compliance",
    "design_parameter",
    "fatigue_exponent",
    "fatigue_life",
    "heel_compliance",
    "hook_stress",
    "jamming_friction",
    "leaves_needed",
    "ledge_compliance",
    "load_reduction",
    "machining_acceleration",
    "measurement",
    "normal_force_ratio",
    "peak_force",
    "pulse_length",
    "radial_leaf_coupling",
    "sleeve_coupling",
    "slotted_heel_compliance",
    "sound_speed",
    "sprung_cam_forces",
    "struck_rod_stress",
    "survival_probability",
    "thinned_shank_compliance",
    "torsion_spring_coupling",
    "wire_heel_compliance",
    "wire_loop_compliance",
    "wire_section",
]
