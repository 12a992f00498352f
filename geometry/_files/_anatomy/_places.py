"""The heel, guided length and hook of a needle that lies in its own axes."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from geometry._base import Box, Range
from geometry._files._anatomy._side_view import SideView, side_view

_LEAST_SLENDERNESS = 3  # length over height
_HEEL_REACH = 0.8  # of the length; what stands up further forward is the latch or the hook
_WIDEST_HEEL = 0.2  # of the length
_LOWEST_HEEL = 0.15  # of the needle's height, above the shank
_SHORTEST_SHANK = 0.08  # of the length
_SHORTEST_STEM = 0.04  # of the length
_STEM_MARGIN = 1.5  # times the stem's height; what is higher belongs to the shank
_SHOULDER_SLOPE = 0.05


@dataclass(frozen=True)
class Anatomy:
    """`doubts` says, by a place's name, why it may be wrong."""

    heel: Box
    guided: Box
    hook: Box
    doubts: dict[str, str]

    @property
    def places(self) -> dict[str, Box]:
        return {"heel": self.heel, "guided": self.guided, "hook": self.hook}


def find_anatomy(triangles: Any) -> Anatomy | None:
    """None, unless the part is slender and has a heel. Triangles are (count, 3, 3), in mm."""
    points = triangles.reshape(-1, 3)
    (tail, back, _), (front, _, _) = points.min(axis=0), points.max(axis=0)
    length, height, thickness = np.ptp(points, axis=0)
    if length < _LEAST_SLENDERNESS * height or thickness >= height:
        return None
    view = side_view(triangles)
    rear = view.top[view.share(0, _HEEL_REACH)]
    peak, count = rear.max(), len(view.x)
    crest = int((rear > peak - 0.8 * _LOWEST_HEEL * (peak - back)).sum())
    if crest > _WIDEST_HEEL * count:
        return None
    # The shank's edge is the highest level that much more of the length reaches than the heel's.
    shank = np.sort(rear)[-crest - max(crest, round(_SHORTEST_SHANK * count))]
    if peak - shank < _LOWEST_HEEL * (peak - back):
        return None
    foot = shank + 0.15 * (peak - shank)
    step, standing = length / count, rear > foot
    for run in _runs(~standing):  # A slot in a heel does not make two of it.
        between = run.start > 0 and run.stop < len(rear)
        standing[run] = between and (run.stop - run.start) * step < (peak - shank) / 2
    heels = [run for run in _runs(standing) if rear[run].max() > (shank + peak) / 2]
    run = max(heels, key=lambda run: (round(rear[run].max(), 3), run.start))
    if run.stop - run.start > _WIDEST_HEEL * count:
        return None
    left, right = view.x[run][[0, -1]]
    own = points[
        (points[:, 1] > foot) & (np.abs(points[:, 0].clip(left, right) - points[:, 0]) <= step)
    ]
    heel_x = own[:, 0].min(initial=left), own[:, 0].max(initial=right)
    hook, hooked = _hook_start(view, front)
    doubts = {}
    if len(heels) > 1:
        doubts["heel"] = f"it has {len(heels)} heels, and both cams strike the one that is named"
    if not hooked:
        doubts["hook"] = "no hook's throat is seen, so the thinner end is taken as the hook"
    return Anatomy(
        heel=Box(_outward(*heel_x), _outward(shank, own[:, 1].max(initial=peak))),
        guided=Box(_outward(tail, _guided_end(view, points, run.stop, hook, back, shank))),
        hook=Box(_outward(hook, front)),
        doubts=doubts,
    )


def _hook_start(view: SideView, front: float) -> tuple[float, bool]:
    """Half the hook's height behind its point, and whether it has a point."""
    height = float((view.top - view.bottom)[view.share(0.97, 1)].max())
    throats = [run for run in _runs(view.air > 0) if view.x[run][-1] > front - height]
    if not throats:
        return front - 1.5 * height, False
    # A closed latch makes the throat look longer than it is.
    return max(view.x[throats[-1].start], front - 2 * height) - height / 2, True


def _guided_end(
    view: SideView, points: Any, heel_end: int, hook: float, back: float, shank: float
) -> float:
    """The shoulder at which the shank falls to the stem for the last time."""
    count, step = len(view.x), view.x[1] - view.x[0]
    heights = view.top[: max(np.searchsorted(view.x, hook), heel_end + 1)] - back
    stem = np.quantile(heights[min(round(0.65 * count), len(heights) - 1) :], 0.2)
    full = np.flatnonzero(heights[: view.share(0, _HEEL_REACH).stop] > 0.75 * (shank - back))[-1]
    stems = [
        run
        for run in _runs(heights < min(_STEM_MARGIN * stem, 0.75 * (shank - back)))
        if run.start > full and run.stop - run.start > _SHORTEST_STEM * count
    ]
    if not stems:
        return float(view.x[max(round(0.75 * count), heel_end)])
    longest = max(run.stop - run.start for run in stems)
    starts = [run.start for run in stems if run.stop - run.start > longest / 3]
    # A meander's cut-outs are as low as the stem. Further forward, the latch divides the stem.
    end = max((start for start in starts if start < _HEEL_REACH * count), default=starts[0])
    while end > heel_end and heights[end - 1] - heights[end] > _SHOULDER_SLOPE * step:
        end -= 1
    near = points[np.abs(points[:, 0] - view.x[end]) <= step]
    corners = near[np.abs(near[:, 1] - view.top[end]) <= step, 0]
    return float(corners.max() if len(corners) else view.x[end])


def _runs(chosen: Any) -> list[slice]:
    changes = np.flatnonzero(np.diff(np.r_[0, chosen.astype(int), 0]))
    return [slice(first, last) for first, last in changes.reshape(-1, 2).tolist()]


def _outward(low: float, high: float) -> Range:
    """To the next 0.01 mm."""
    return math.floor(low * 100 + 1e-4) / 100, math.ceil(high * 100 - 1e-4) / 100
