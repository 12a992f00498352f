"""The channel that a needle's heel runs through in one feed."""

import math
from dataclasses import dataclass

import numpy as np

from fea import formulas
from fea._base import Floats
from fea.formulas import MM_PER_M, Profile
from fea.knitting._records import StaticResult
from fea.knitting._setup import Pair
from fea.machines import Machine
from geometry import Checked, InputError, parameter

_SAMPLES = 2001


@dataclass(frozen=True, kw_only=True)
class Track(Checked):
    """A raising cam, a level dwell, a stitch cam, and a level run to the end of the feed.

    `stitch` defaults to the raising profile; it is run downwards. The channel is closed: each cam
    faces a guard of the same shape, `clearance` farther than the heel is wide.
    """

    raising: Profile
    stitch: Profile | None = None
    clearance: float = parameter(
        0.2, "mm", "the heel's play along the needle", minimum=0, advised=(0, 2), assumed=True
    )
    dwell: float = parameter(2.0, "mm", "level run between the two cams", minimum=0, assumed=True)

    def _check(self) -> None:
        for name, profile in (("raising", self.raising), ("stitch", self._falling)):
            if not isinstance(profile, Profile):
                raise InputError(f"Track.{name} must be a cam profile, not {profile!r}")
        self._require("clearance", 0, self._falling.stroke / 2, "or the stitch cam hardly pulls")

    @property
    def _falling(self) -> Profile:
        return self.stitch or self.raising

    @property
    def knock_over(self) -> float:
        """The distance at which the stitch cam ends, mm."""
        return self.raising.length + self.dwell + self._falling.length

    def lift(self, distance: Floats, derivative: int = 0) -> Floats:
        """The lift of the channel's lower side (mm), or its derivative, at each distance (mm)."""
        falling = self._falling.lift(distance - self.raising.length - self.dwell, derivative)
        return self.raising.lift(distance, derivative) - falling


def feed_length(track: Track, machine: Machine) -> float:
    """The feed's share of the cylinder's circumference, mm."""
    length = math.pi * machine.diameter / machine.feeds
    if track.knock_over > length:
        raise InputError(
            f"the track is {track.knock_over:.1f} mm long, but each of the machine's "
            f"{machine.feeds} feeds has {length:.1f} mm"
        )
    return length


def formula_peak_force(track: Track, pair: Pair, static: StaticResult) -> float:
    """The largest horizontal force by formula, N: a blow where a cam meets the heel, or inertia."""
    machine = pair.machine
    # Nearly all of the compliance is horizontal, and that part goes with the cam's slope.
    nominal_slope = math.tan(math.radians(machine.cam_angle))
    forces = [0.0]
    # A needle thrown off the raising cam already lies against the stitch cam's side.
    thrown = machine.speed > formula_bounce_speed(track.raising, machine, static.mass)
    for profile, play in (
        (track.raising, 0.0),
        (track._falling, 0.0 if thrown else track.clearance),
    ):
        motion = profile.motion(speed=machine.speed, points=_SAMPLES)
        angles = np.degrees(np.arctan(motion.speed / machine.speed))
        pushes = static.mass * motion.acceleration + machine.yarn_load
        forces += [
            push / pair.design_parameter(angle)
            for push, angle in zip(pushes, angles, strict=True)
            if angle > 0
        ]
        meeting = float(angles[np.argmax(motion.lift >= play)])
        if meeting > 0:
            blow = formulas.peak_force(
                speed=machine.speed,
                cam_angle=meeting,
                mass=static.mass,
                compliance=static.compliance * math.tan(math.radians(meeting)) / nominal_slope,
                design_parameter=pair.design_parameter(meeting),
                yarn_load=machine.yarn_load,
            )
            forces.append(blow)
    return float(max(forces))


def formula_bounce_speed(profile: Profile, machine: Machine, mass: float) -> float:
    """√(F₀/(m·|y″|)), m/s: above it the yarn cannot slow a rigid needle as fast as the cam does."""
    distance = np.linspace(0, profile.length, _SAMPLES)
    slope = profile.lift(distance, 1)
    if max(slope[0], slope[-1]) > 1e-3:
        return 0.0
    return math.sqrt(machine.yarn_load / (mass * MM_PER_M * -profile.lift(distance, 2).min()))
