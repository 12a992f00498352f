"""Contact stress, wear and fatigue, and the statistics of a test series."""

from fea.formulas._endurance._heating import ImpactHeating
from fea.formulas._endurance._life import (
    allowed_contact_shear,
    cam_life,
    cam_life_gain,
    cam_wear,
    contact_shear,
    fatigue_exponent,
    fatigue_life,
    survival_probability,
)
from fea.formulas._endurance._series import Measurement, measurement
from fea.formulas._endurance._wear import energy_wear_life, scaled_cam_life

__all__ = [
    "ImpactHeating",
    "Measurement",
    "allowed_contact_shear",
    "cam_life",
    "cam_life_gain",
    "cam_wear",
    "contact_shear",
    "energy_wear_life",
    "fatigue_exponent",
    "fatigue_life",
    "measurement",
    "scaled_cam_life",
    "survival_probability",
]
