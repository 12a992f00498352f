"""A track as the two surfaces that move past the heel."""

import math
from dataclasses import dataclass

import numpy as np

from fea._base import Floats
from fea.machines import Track
from geometry import InputError

SPACING = 5e-4  # mm between the points of a surface
_OPEN_PLAY = 0.5  # strokes that a needle may fly past an open track's cams, before a stop
_FALLING_AWAY = math.tan(math.radians(80))  # behind the end of an open track's cam
_LEVEL = 1e-6  # the slope that counts as none
_STEEPEST_RETURN = math.tan(math.radians(5))


@dataclass(frozen=True, eq=False)
class Channel:
    """The lift (mm) of the `lower` and `upper` side at each `distance` (mm) of a feed.

    `cams` holds the span of the raising cam on the first, and of the stitch cam on the second.
    """

    distance: Floats
    lower: Floats
    upper: Floats
    cams: tuple[tuple[float, float], tuple[float, float]]
    repeating: bool

    @property
    def spacing(self) -> float:
        return float(self.distance[1])

    def level_before(self, distance: float) -> float:
        """For how long a way both sides have been level at this distance, mm."""
        sloping = np.abs(np.diff([self.lower, self.upper])).max(axis=0) > _LEVEL * self.spacing
        # The interval in which a cam begins slopes already.
        behind = np.roll(sloping, -int(distance / self.spacing))[::-1]
        return float(behind.argmax() * self.spacing)

    def along_face(self, side: int) -> Floats:
        """The way along a cam's face from its start to each distance, mm; −1 off the cam."""
        start, end = self.cams[side]
        heights = (self.lower, self.upper)[side]
        way = np.r_[0, np.hypot(self.spacing, np.diff(heights)).cumsum()]
        on_cam = (self.distance >= start) & (self.distance < end)
        return np.where(on_cam, way - way[on_cam.argmax()], -1)


def channel_of(track: Track, length: float, *, repeating: bool) -> Channel:
    """One feed of this `length` (mm). A `repeating` one ends at the height at which it began."""
    raising, stitch = track.cams
    distance = np.linspace(0, length, round(length / SPACING) + 1)
    lower, falls = track.lift(distance), track.knock_over - stitch.length
    if repeating and abs(left := raising.stroke - stitch.stroke) > 1e-6:
        level = length - track.knock_over
        if abs(left) > _STEEPEST_RETURN * level:
            raise InputError(
                f"the raising cam lifts by {raising.stroke:g} mm and the stitch cam falls by "
                f"{stitch.stroke:g} mm; in service the next feed must begin at the same height"
            )
        lower -= left * np.maximum(distance - track.knock_over, 0) / level
    upper = lower + track.clearance
    if track.guard == "open":
        play = _OPEN_PLAY * raising.stroke
        rising, sinking = (math.tan(math.radians(cam.steepest_angle)) for cam in track.cams)
        # Each cam reaches back along its steepest slope, to catch a needle that has flown on.
        past = raising.stroke - _FALLING_AWAY * (distance - raising.length)
        next_cam = lower[-1] + rising * (distance - length)
        lower = np.max([np.minimum(lower, past), next_cam, np.full(len(lower), -play)], axis=0)
        early = raising.stroke + track.clearance + sinking * (falls - distance)
        late = upper + _FALLING_AWAY * np.maximum(distance - track.knock_over, 0)
        upper = np.minimum(np.where(distance < falls, early, late), raising.stroke + play)
    return Channel(
        distance, lower, upper, ((0, raising.length), (falls, track.knock_over)), repeating
    )
