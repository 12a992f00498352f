"""Contact stress, wear and fatigue, and the statistics of a test series."""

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

__all__ = [
    "Measurement",
    "allowed_contact_shear",
    "cam_life",
    "cam_life_gain",
    "cam_wear",
    "contact_shear",
    "fatigue_exponent",
    "fatigue_life",
    "measurement",
    "survival_probability",
]
