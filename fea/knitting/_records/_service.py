"""What the needle's run through feed after feed of its machine's track returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fea._base import Floats
from fea.knitting._records._blow import Energy, StressPeak
from fea.knitting._records._feed import FeedResult, Touch
from geometry import Plottable


@dataclass(frozen=True, kw_only=True, eq=False)
class Cycles:
    """The closed rainflow cycles of signed von Mises stress at a place, MPa.

    `count` is how often each occurs in one pass of a needle through one feed. `hardest` is the
    stress in the hardest blow over the highest in these feeds, or 1 if they reach it.
    """

    amplitude: Floats
    mean: Floats
    count: Floats
    hardest: float = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Wear:
    """What one pass of a heel does to each side of the track, for Archard's law.

    `raising` and `stitch` are contact pressure times sliding distance (MPa·mm), at each `distance`
    (mm) along the feed. The worn depth is this times the wear coefficient over the hardness.
    """

    distance: Floats
    raising: Floats
    stitch: Floats


@dataclass(frozen=True, kw_only=True)
class LatchResult:
    """The latch's hardest strikes: on the stem as it opens, and on the hook as it closes.

    Its dimensions are assumed. Speeds are its tip's, in m/s. Energies are in N·mm (mJ).
    """

    opening_speed: float
    closing_speed: float
    opening_energy: float
    closing_energy: float
    assumed: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class ServiceResult(Plottable):
    """A needle in its machine. It has run `feeds` feeds, and their hardest blow is searched for.

    Each peak of stress or deflection is the mean of the highest quarter of the feeds' peaks, or its
    value in the hardest blow if that is more.

    settled: more feeds would not move those means. If not, the errors show it.
    peak_force: the cams' horizontal force in the hardest blow, N, as a mean over 5 µs. A cam may
        arrive a little sooner or later for it. `peak_force_error` is relative.
    impulse: the cams' horizontal impulse in one feed, N·s.
    peak_deflection: the heel's and the cam's largest elastic approach along the needle, mm.
    overshoot: how far the hook dips below the stitch cam's lowest point, mm.
    jammed: the needle stuck in its trick, so the forces and stresses mean nothing.
    stresses, cycles: by place, such as "hook", "latch_seat", "heel_root" or "slot_ends".
    latch: None where the track's stroke is too short to work it.
    feed: the last feed's histories, and its fields if they were asked for.
    cam_stresses: those of the "raising" and the "stitch" cam apart, where the cams are elastic.
    """

    feeds: int
    settled: bool
    peak_force: float
    peak_force_error: float | None
    impulse: float
    peak_deflection: float
    overshoot: float
    jammed: bool
    stresses: Mapping[str, StressPeak]
    cycles: Mapping[str, Cycles]
    wear: Wear
    latch: LatchResult | None
    energy: Energy
    feed: FeedResult
    cam_stresses: Mapping[str, Mapping[str, StressPeak]] = field(default_factory=dict)

    @property
    def blows(self) -> tuple[Touch, ...]:
        """The last feed's spells of contact, each with its place on the track and its peak."""
        return self.feed.touches

    def __repr__(self) -> str:
        if self.jammed:
            return "Service: the needle jams in its trick."
        stresses = (
            f"{place} {peak.stress:.3g}" + ("" if peak.error is None else f" ± {peak.error:.0%}")
            for place, peak in self.stresses.items()
        )
        return (
            f"Service, over {self.feeds} feeds: peak force {self.peak_force:.3g} N, overshoot "
            f"{self.overshoot:.2f} mm.\nStress, MPa: {', '.join(stresses)}.\n"
            "The latch's dimensions are assumed."
        )
