"""What a run through a whole feed returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Self

from fea._base import Floats
from fea.knitting._records._blow import Arrangement, Energy, StressPeak, TransientField, Wave
from fea.knitting._records._case import Case
from fea.machines import Track
from geometry import Plottable


@dataclass(frozen=True, kw_only=True)
class Touch:
    """One spell of contact with a side of the channel; the heel flies free between them.

    "raising" is the side that pushes the needle out, "stitch" the one that pulls it in. `start`
    and `end` are distances along the feed, mm. Peak forces are in N.
    """

    side: Literal["raising", "stitch"]
    start: float
    end: float
    peak_force: float
    peak_normal_force: float


@dataclass(frozen=True, kw_only=True, eq=False)
class FeedResult(Plottable):
    """A needle driven through one feed.

    The histories have at most 4,000 points, at each `time` (s) and `distance` (mm). Forces and
    stress keep their extreme between two points, so no peak is lost.

    lift: the travel of the needle's centre of mass, mm.
    force: the cams' horizontal force as a mean over 5 µs, N; `peak_force` is its largest size.
    hook_stress: the largest von Mises stress in the hook, MPa.
    formula_peak_force: the formulas' peak, fed with the FE compliance and mass, N.
    overshoot: how far the hook dips below the stitch cam's lowest point, mm. It lengthens the loop.
    stresses: by probe, and for the whole "needle".
    wave, fields, arrangement: only where fields were asked for.
    """

    case: Case
    track: Track
    time: Floats
    distance: Floats
    lift: Floats
    force: Floats
    hook_stress: Floats
    touches: tuple[Touch, ...]
    peak_force: float
    formula_peak_force: float
    overshoot: float
    stresses: Mapping[str, StressPeak]
    energy: Energy
    wave: Wave | None = None
    fields: Mapping[str, TransientField] = field(default_factory=dict)
    arrangement: Arrangement | None = None

    def load_reduction(self, baseline: Self) -> float:
        """The baseline's peak force over this one's, both by FE."""
        return baseline.peak_force / self.peak_force

    def __repr__(self) -> str:
        return (
            f"Feed at {self.case.machine.speed:g} m/s: peak force {self.peak_force:.3g} N by FE, "
            f"{self.formula_peak_force:.3g} N by formula; hook stress "
            f"{self.stresses['hook'].stress:.3g} MPa; overshoot {self.overshoot:.3f} mm; "
            f"{len(self.touches)} touches"
        )


@dataclass(frozen=True, kw_only=True)
class BounceSpeed:
    """The machine speed (m/s) above which the heel leaves the raising cam, by formula and by FE.

    `formula` is for a rigid needle, and 0 for a cam with a corner. `fe` is where the heel first
    lifts 0.01 mm clear, to 3%; it is infinite if that never happens up to 5 m/s.
    """

    formula: float
    fe: float
