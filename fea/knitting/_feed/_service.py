"""Service: the needle runs through feed after feed, until its statistics settle.

Rattling is chaotic, so no two feeds are alike. A first feed, from rest, finds the hot spots and
is not counted. A later, harder blow may stress other nodes, so it is surveyed too.
"""

import math
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from tqdm import tqdm

from fea._base import Floats
from fea.formulas import MM_PER_M
from fea.knitting._feed._channel import channel_of
from fea.knitting._feed._latch import Swing, striking_tip
from fea.knitting._feed._log import FeedLog, ForceMeans
from fea.knitting._feed._run import highest, survey, warn_of_a_step, watches_of
from fea.knitting._feed._running import (
    INTERVAL,
    SIDES,
    TIME_STEP,
    feed_pair,
    hook_travel,
    set_running,
)
from fea.knitting._feed._tally import HotSpots, Rubbing, Scatter
from fea.knitting._motion import Transient, check_steps
from fea.knitting._records import Case, ServiceResult
from fea.machines import feed_length, track_of
from fea.mesh import size_factor
from fea.solve import Stretch

_Item = TypeVar("_Item")

_STRETCH = 0.5e-3  # s; a strike of the latch reaches the needle at the end of one
_LATCH_INTERVAL = 10e-6  # s
_KNOCK_OVER = 1.0  # mm of the feed, either side of the stitch cam's end, in which the yarn pulls
_HARDER = 1.02  # times the hardest blow that has been surveyed
_JAMMED = 0.25  # strokes by which the needle lags its cam
# At normal accuracy: the errors from scatter that count as settled, and the number of feeds.
_SETTLED, _SETTLED_HOOK = 0.035, 0.1
_FEWEST_FEEDS, _MOST_FEEDS = 8, 32
_FORCE, _IMPULSE, _DEFLECTION, _LOWEST = range(4)


def check_service(case: Case) -> None:
    """Refuse a track or a speed that cannot be run, before anything is meshed."""
    length = feed_length(case.machine)
    channel_of(track_of(case.machine), length, repeating=True)
    step = case.integration.time_step or TIME_STEP * size_factor(case.accuracy)
    check_steps(length / (case.machine.speed * MM_PER_M) / step, case.integration)


class _Machine:
    """The needle in its running machine, with latch and yarn. A feed is a whole number of steps."""

    def __init__(self, case: Case, factor: float) -> None:
        machine, integration = case.machine, case.integration
        self.track, self._length = track_of(machine), feed_length(machine)
        self.speed, self._pull = machine.speed * MM_PER_M, machine.knock_over_pull
        self.duration = self._length / self.speed
        step = integration.time_step or TIME_STEP * factor
        stride = max(round(INTERVAL / step), 1)
        self._stretches = math.ceil(self.duration / _STRETCH)
        self._instants = math.ceil(self.duration / self._stretches / step / stride)
        step = self.duration / (self._stretches * self._instants * stride)
        pair, exact = feed_pair(case, factor), integration.replace(time_step=step)
        self.transient = Transient(pair, exact, step, stride * step, 0)
        self.channel = channel_of(self.track, self._length, repeating=True)
        tips = [(striking_tip(machine.latch), [at]) for at in pair.needle.at_latch]
        self.bodies = set_running(
            self.transient, self.channel, machine.speed, tips, pulled=int(pair.needle.throat)
        )
        self.swing, self.jammed, self.climb = Swing(machine.latch), False, 0.0
        self._means, self._travel = ForceMeans(self.transient), hook_travel(self.transient)
        self._hardest, self.harder = np.zeros((2, len(SIDES))), False

    def feed(self, figures: Floats) -> Iterator[Stretch]:
        """Run one feed, and fill in its peak force, impulse, deflection and lowest hook.

        `harder` says whether the stretch holds the hardest blow so far on either side.
        """
        transient, channel = self.transient, self.channel
        figures[:] = 0, 0, 0, math.inf
        for stretch, distance, lag in _one_ahead(self._stretches_of_a_feed()):
            means = self._means.of(stretch)
            figures[_FORCE] = max(figures[_FORCE], np.abs(means[0].sum(axis=1)).max())
            blows = np.abs(means).max(axis=1)
            self.harder = bool((blows > _HARDER * self._hardest).any())
            if self.harder:
                self._hardest = np.maximum(self._hardest, blows)
            figures[_IMPULSE] += stretch.resistance.sum() * transient.step
            figures[_DEFLECTION] = max(figures[_DEFLECTION], lag)
            if distance > channel.cams[1][0]:
                hook = self._travel(stretch.coordinates[0], stretch.forces[0])
                figures[_LOWEST] = min(figures[_LOWEST], hook.min())
            self.climb = max(self.climb, float(stretch.climb.max()))
            yield stretch

    def _stretches_of_a_feed(self) -> Iterator[tuple[Stretch, float, float]]:
        """Each with the distance at which it starts and the needle's lag behind its cam, mm."""
        transient, channel = self.transient, self.channel
        interval = transient.step * transient.stride
        every = max(round(_LATCH_INTERVAL / interval), 1)
        unseen = np.zeros(0)
        for _ in range(self._stretches):
            distance = transient.motion.times(self._instants) * self.speed % self._length
            nearness = 1 - np.abs(distance - self.track.knock_over) / _KNOCK_OVER
            stretch = transient.advance(self._instants, self._pull * np.maximum(nearness, 0))
            lift = transient.axial_motion(stretch.coordinates[0])
            unseen = np.r_[unseen, lift]
            for tip, speed in self.swing.follow(unseen[every - 1 :: every], every * interval):
                transient.motion.throw(len(self.bodies) + tip, speed)
            unseen = unseen[len(unseen) // every * every :]

            at = (distance[transient.stride - 1 :: transient.stride] / channel.spacing).astype(int)
            lag = np.maximum(channel.lower[at] - lift, lift - channel.upper[at]).max()
            self.jammed = self.jammed or bool(lag > _JAMMED * self.track.cams[0].stroke)
            yield stretch, distance[0], lag
            if self.jammed:
                return


def _one_ahead(items: Iterator[_Item]) -> Iterator[_Item]:
    """Another thread makes the next item while the caller works on this one."""
    with ThreadPoolExecutor(1) as maker:
        coming = maker.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = maker.submit(next, items, None)
            yield item


def solve_service(case: Case, factor: float, *, fields: bool, rough: bool = False) -> ServiceResult:
    """Elements are `factor` times their normal size. A `rough` run takes the fewest feeds."""
    machine = _Machine(case, factor)
    transient, figures, scatter = machine.transient, np.zeros(4), Scatter()
    watches = watches_of(transient, machine.bodies)
    for stretch in machine.feed(figures):
        survey(transient, watches, stretch)
    spots, rubbing = [*map(HotSpots, watches)], Rubbing(transient.pair.needle, machine.channel)

    def settled() -> bool:
        """Judged by the force, the hook, and each part's highest stress."""
        errors = [scatter.error[_FORCE], *(e.scatter.error[e.scatter.peak.argmax()] for e in spots)]
        hook = spots[0].scatter.error[list(spots[0].places).index("hook")]
        return bool(max(errors) < _SETTLED * factor and hook < _SETTLED_HOOK * factor)

    fewest = round(_FEWEST_FEEDS / factor)
    most = fewest if rough else round(_MOST_FEEDS / factor)
    if case.integration.feeds:
        fewest = most = round(case.integration.feeds)
    log, silent = None, rough or "KNITFEA_WORKER" in os.environ
    with tqdm(total=most, unit="feed", delay=3, leave=False, disable=silent or None) as progress:
        while log is None:
            enough = scatter.count + 1 >= fewest and scatter.count > 1 and settled()
            if enough or machine.jammed or scatter.count + 1 >= most:
                start = float(transient.motion.times(1)[0]) - transient.step
                log = FeedLog(case, transient, start, fields=fields)
            for stretch in machine.feed(figures):
                if machine.harder:
                    survey(transient, watches, stretch)
                    for each in spots:
                        each.widen()
                states = list(zip(stretch.coordinates, stretch.forces, strict=True))
                for each, state in zip(spots, states, strict=False):
                    each.enter(*state)
                rubbing.enter(stretch, machine.speed)
                if log:
                    log.enter(stretch, spots[0].stress_at("hook", *states[0]))
            scatter.add(np.nan_to_num(figures, posinf=0))
            for each in spots:
                each.end_feed()
            progress.update()

    warn_of_a_step(machine.climb)
    by_body = [each.stresses() for each in spots]
    stresses = highest(by_body)
    return ServiceResult(
        feeds=scatter.count,
        settled=enough or settled(),
        peak_force=float(scatter.peak[_FORCE]),
        peak_force_error=float(scatter.error[_FORCE]),
        impulse=float(scatter.mean[_IMPULSE]),
        peak_deflection=float(scatter.peak[_DEFLECTION]),
        overshoot=float(
            machine.track.lift(np.array(machine.track.knock_over))
            + machine.track.clearance
            - scatter.mean[_LOWEST]
        ),
        jammed=machine.jammed,
        stresses=stresses,
        cam_stresses=dict(zip(SIDES, by_body[1:], strict=False)),
        cycles={
            place: each.cycles(place)
            for each, own in zip(spots, by_body, strict=True)
            for place, peak in own.items()
            if stresses[place] is peak
        },
        wear=rubbing.wear(scatter.count),
        latch=machine.swing.result(),
        energy=transient.energy(),
        feed=log.result(watches[0], stresses),
    )
