"""The record of a feed, whose size does not depend on the number of steps."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from fea._base import Floats, Integers
from fea.knitting._motion import Recording, StressWatch, Transient
from fea.knitting._records import Touch
from fea.solve import Stretch

SIDES: tuple[Literal["raising", "stitch"], ...] = ("raising", "stitch")

_MOST_POINTS = 4000
_SHORTEST_FLIGHT = 20e-6  # s; a shorter break in contact is the edge's ringing, not a bounce


class FeedLog:
    """Sorts the steps into bins of time. `speed` is in mm/s, and the feed's `length` in mm."""

    def __init__(
        self,
        transient: Transient,
        watch: StressWatch,
        speed: float,
        length: float,
        *,
        keep_states: bool,
    ) -> None:
        self._transient, self._watch, self._speed = transient, watch, speed
        self._hook = watch.columns("hook")
        self._width = length / speed / _MOST_POINTS
        self._time, self._lift, self._stress, self._most, self._least = np.zeros((5, _MOST_POINTS))
        self._tail = np.zeros((len(transient.force_window) - 1, 2 * len(SIDES)))
        self._touches: dict[str, list[Touch]] = {side: [] for side in SIDES}
        self._states: dict[int, tuple[Floats, Floats]] | None = {} if keep_states else None

    def enter(self, stretch: Stretch) -> None:
        # The moving mean reaches back into the stretch before.
        forces = np.vstack([self._tail, np.hstack([stretch.resistance, stretch.normal])])
        self._tail = forces[len(stretch.time) :]
        window = self._transient.force_window
        means = np.column_stack([np.convolve(each, window, "valid") for each in forces.T])
        horizontal, normal = np.hsplit(means, 2)
        for index in range(len(SIDES)):
            self._enter_touches(index, stretch.time, horizontal[:, index], normal[:, index])
        np.maximum.at(self._most, self._bins(stretch.time), horizontal.sum(axis=1))
        np.minimum.at(self._least, self._bins(stretch.time), horizontal.sum(axis=1))

        recorded = self._transient.recorded
        time, coordinates = stretch.time[recorded], stretch.coordinates[0][recorded]
        port_forces, bins = stretch.forces[0][recorded], self._bins(time)
        stress = self._watch.enter(coordinates, port_forces)[:, self._hook]
        np.maximum.at(self._stress, bins, np.abs(stress).max(axis=1))
        self._time[bins] = time
        self._lift[bins] = self._transient.axial_motion(coordinates)
        if self._states is not None:
            for bin_, row in {int(bin_): row for row, bin_ in enumerate(bins)}.items():
                self._states[bin_] = coordinates[row].copy(), port_forces[row].copy()

    def histories(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Time, lift, horizontal force and hook stress."""
        (filled,) = np.nonzero(self._time)
        starts = np.r_[0, filled[:-1] + 1]
        most, least = (
            np.maximum.reduceat(self._most, starts),
            np.minimum.reduceat(self._least, starts),
        )
        force = np.where(most >= -least, most, least)
        return self._time[filled], self._lift[filled], force, self._stress[filled]

    def touches(self) -> tuple[Touch, ...]:
        both = [touch for touches in self._touches.values() for touch in touches]
        return tuple(sorted(both, key=lambda touch: touch.start))

    def recording(self) -> Recording:
        states = self._states or {}
        coordinates, forces = map(np.array, zip(*states.values(), strict=True))
        return Recording(self._time[list(states)], coordinates, forces)

    def _bins(self, time: Floats) -> Integers:
        return np.asarray(np.minimum(time / self._width, _MOST_POINTS - 1), dtype=int)

    def _enter_touches(self, side: int, time: Floats, horizontal: Floats, normal: Floats) -> None:
        touches = self._touches[SIDES[side]]
        shortest = max(_SHORTEST_FLIGHT, 1.5 * self._transient.step) * self._speed
        distance = time * self._speed
        (pressed,) = np.nonzero(normal > 0)
        for spell in np.split(pressed, np.flatnonzero(np.diff(distance[pressed]) > shortest) + 1):
            if not len(spell):
                continue
            touch = Touch(
                side=SIDES[side],
                start=float(distance[spell[0]]),
                end=float(distance[spell[-1]]),
                peak_force=float(np.abs(horizontal[spell]).max()),
                peak_normal_force=float(normal[spell].max()),
            )
            if touch.start - (touches[-1].end if touches else -math.inf) <= shortest:
                earlier = touches.pop()
                touch = replace(
                    touch,
                    start=earlier.start,
                    peak_force=max(touch.peak_force, earlier.peak_force),
                    peak_normal_force=max(touch.peak_normal_force, earlier.peak_normal_force),
                )
            touches.append(touch)
