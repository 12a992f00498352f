"""Cam profiles, the motion that they give, and their machining error."""

from fea.formulas._profiles._machining import MachinedProfile, machining_acceleration
from fea.formulas._profiles._needle import (
    ArcProfile,
    ShockFreeProfile,
    StraightProfile,
)
from fea.formulas._profiles._profile import Motion, Profile
from fea.formulas._profiles._sinker import CorrectedSinkerProfile, SinkerProfile
from fea.formulas._profiles._spline import SplineProfile
from fea.formulas._profiles._table import PointTable

__all__ = [
    "ArcProfile",
    "CorrectedSinkerProfile",
    "MachinedProfile",
    "Motion",
    "PointTable",
    "Profile",
    "ShockFreeProfile",
    "SinkerProfile",
    "SplineProfile",
    "StraightProfile",
    "machining_acceleration",
]
