"""The heel's rounded edges, which an outline cannot carry."""

import cmath
from collections.abc import Callable
from typing import Any

import numpy as np

from geometry._base import Box, InputError, Range
from geometry._drawing import Entities, Rounding, Segment, cutter, run_in, run_out
from geometry._files._outline import Curve, Loop
from geometry._files._part import FilePart
from geometry._files._source import region_name

_STEEP = 0.5  # sine of the least slope of a heel's flank
_SLACK = 1e-3  # mm
_SMOOTH = 0.01  # rad


def flank_cutters(
    occ: Any, part: FilePart, faces: Range, outline: Loop, regions: dict[str, Box]
) -> Entities:
    """Round the flanks of the heel, and the arcs that they end in."""
    heels, radius = part._flanks()
    if radius is None:
        return []
    boxes = [regions[region_name(h, regions)] if isinstance(h, str) else h for h in heels]

    def on_flank(curve: Curve) -> bool:
        if not isinstance(curve, Segment):
            return False
        middle = curve.at(0.5)
        x, y, _ = part._frame.place(np.array([middle.real, middle.imag, 0]))
        rise = max(
            abs(part._frame.rotation[1, :2] @ (heading.real, heading.imag))
            for heading in map(curve.heading, (0, 1))
        )
        return bool(rise > _STEEP) and any(
            box.x[0] - _SLACK <= x <= box.x[1] + _SLACK and box.y[0] <= y <= box.y[1]
            for box in boxes
        )

    paths = _smooth_runs(outline, on_flank)
    if not paths:
        raise InputError(f"edge_radius finds no upright line or arc in the heel {heels[0]!r}")
    return [
        volume
        for path in paths
        for volume in cutter(occ, Rounding(_with_ends(outline, path, radius), radius), faces)
    ]


def _smooth_runs(outline: Loop, chosen: Callable[[Curve], bool]) -> list[list[Segment]]:
    start = next((index for index, curve in enumerate(outline) if not chosen(curve)), 0)
    runs: list[list[Segment]] = [[]]
    for curve in outline[start:] + outline[:start]:
        if not chosen(curve) or (runs[-1] and abs(_corner(runs[-1][-1], curve)) > _SMOOTH):
            runs.append([])
        if isinstance(curve, Segment) and chosen(curve):
            runs[-1].append(curve)
    return [run for run in runs if run]


def _with_ends(outline: Loop, path: list[Segment], radius: float) -> list[Segment]:
    """The cutter runs straight past an outer corner, and swings clear where the outline goes on."""
    before = outline[outline.index(path[0]) - 1]
    after = outline[(outline.index(path[-1]) + 1) % len(outline)]
    for corner in (_corner(path[-1], after), _corner(before, path[0])):
        if corner > _SMOOTH:
            path = _flipped(run_in(_flipped(path), radius))
        elif corner > -_SMOOTH:
            path = run_out(path, radius)
        path = _flipped(path)
    return path


def _corner(one: Curve, other: Curve) -> float:
    """The turn to the left from one curve into the next, rad."""
    return cmath.phase(other.heading(0) / one.heading(1))


def _flipped(segments: list[Segment]) -> list[Segment]:
    return [segment.mirrored(0) for segment in reversed(segments)]
