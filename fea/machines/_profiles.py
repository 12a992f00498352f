"""The kinds of cam profile that a track can name."""

from fea.formulas import (
    ArcProfile,
    MachinedProfile,
    Profile,
    ShockFreeProfile,
    SplineProfile,
    StraightProfile,
)

PROFILES: dict[str, type[Profile]] = {
    "straight": StraightProfile,
    "arc": ArcProfile,
    "shock-free": ShockFreeProfile,
    "spline": SplineProfile,
    "machined": MachinedProfile,
}
