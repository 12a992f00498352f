"""What a design is held to."""

from dataclasses import dataclass

from geometry import Checked, parameter


@dataclass(frozen=True, kw_only=True)
class Limits(Checked):
    """`life` and `contact_shear` become checks only when they are given.

    No trustworthy fatigue limit is published for needle steel. Where none is given, an
    illustrative 0.225 of the tensile strength stands in, and is labelled so.
    """

    deflection: float = parameter(0.2, "mm", "largest deflection that loop forming allows")
    linearity: float = parameter(0.1, "", "largest rotation (rad) or strain for a linear model")
    life: float | None = parameter(None, "h", "least fatigue life")
    contact_shear: float | None = parameter(None, "MPa", "largest shear under the heel's edge")
    fatigue_limit: float | None = parameter(
        None, "MPa", "the needle's fully reversed fatigue limit"
    )
    cam_fatigue_limit: float | None = parameter(
        None, "MPa", "the cam's fully reversed fatigue limit"
    )
    knee_cycles: float = parameter(1e7, "", "cycles at which the fatigue limit holds", assumed=True)
    notch_factor: float = parameter(2.4, "", "K_f, which sets the slope of the fatigue curve")
    limit_variation: float = parameter(
        0.1, "", "the fatigue limit's coefficient of variation", assumed=True
    )
    stress_variation: float = parameter(
        0.1, "", "the stress's coefficient of variation", minimum=0, assumed=True
    )
