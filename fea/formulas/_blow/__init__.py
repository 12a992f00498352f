"""The blow as masses on springs, and the wave that it sends along a rod."""

from fea.formulas._blow._compliance import Compliance, Convention, is_published, normal_force_ratio
from fea.formulas._blow._impact import (
    axial_force_ratio,
    crushing_compliance,
    design_parameter,
    jamming_friction,
    load_reduction,
    peak_force,
    pulse_length,
)
from fea.formulas._blow._sock import SockImpact
from fea.formulas._blow._sprung_cam import SprungCamForces, flexing_force, sprung_cam_forces
from fea.formulas._blow._stepped_rod import SteppedRod
from fea.formulas._blow._waves import hook_stress, sound_speed, struck_rod_stress

__all__ = [
    "Compliance",
    "Convention",
    "SockImpact",
    "SprungCamForces",
    "SteppedRod",
    "axial_force_ratio",
    "crushing_compliance",
    "design_parameter",
    "flexing_force",
    "hook_stress",
    "is_published",
    "jamming_friction",
    "load_reduction",
    "normal_force_ratio",
    "peak_force",
    "pulse_length",
    "sound_speed",
    "sprung_cam_forces",
    "struck_rod_stress",
]
