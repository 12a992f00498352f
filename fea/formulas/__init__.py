"""Closed forms and lumped models, usable with no mesh.

The methods are those of B. F. Pipa, S. A. Pleshko, L. M. Berezin and colleagues at Kyiv National
University of Technologies and Design, unless a docstring says that one is derived here.
"""

from fea.formulas._compliance import Compliance, normal_force_ratio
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
from fea.formulas._stepped_rod import SteppedRod
from fea.formulas._waves import hook_stress, sound_speed, struck_rod_stress

__all__ = [
    "ArcProfile",
    "Compliance",
    "CorrectedSinkerProfile",
    "MachinedProfile",
    "Measurement",
    "Motion",
    "Profile",
    "ShockFreeProfile",
    "SinkerProfile",
    "SplineProfile",
    "SteppedRod",
    "StraightProfile",
    "allowed_contact_shear",
    "axial_force_ratio",
    "cam_life",
    "cam_life_gain",
    "cam_wear",
    "contact_shear",
    "crushing_compliance",
    "design_parameter",
    "fatigue_exponent",
    "fatigue_life",
    "hook_stress",
    "jamming_friction",
    "load_reduction",
    "machining_acceleration",
    "measurement",
    "normal_force_ratio",
    "peak_force",
    "pulse_length",
    "sound_speed",
    "struck_rod_stress",
    "survival_probability",
]
