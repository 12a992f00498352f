"""The cutter that rounds a sheet's edges. Its path must enter and leave through the air."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from geometry._base import Range
from geometry._drawing._outline import Corner, Segment, arc
from geometry._drawing._shapes import Entities, sweep

_RUN_OUT_RADIUS = 1.25  # edge radii


@dataclass(frozen=True)
class Rounding:
    """The path of a cutter that rounds both edges of the sheet. The metal is on its left."""

    segments: Sequence[Segment]
    radius: float


def run_out(segments: Sequence[Segment], radius: float) -> list[Segment]:
    """Swing clear of the metal at the path's end, so that no ledge is left there."""
    turn = math.acos(_RUN_OUT_RADIUS / (_RUN_OUT_RADIUS + 1)) + 0.1
    last = segments[-1]
    return [*segments, arc(last.end, last.heading(1), _RUN_OUT_RADIUS * radius, -turn)]


def run_in(segments: Sequence[Segment], radius: float) -> list[Segment]:
    """Start beyond a sharp outer corner, whose angle may be up to 135°."""
    first = segments[0]
    if not first.turn:
        return [Segment(first.start - 1.2 * radius * first.heading(0), first.end), *segments[1:]]
    earlier = -1.2 * radius / first.length
    return [Segment(first.at(earlier), first.end, first.turn * (1 - earlier)), *segments[1:]]


def cutter(occ: Any, rounding: Rounding, faces: Range) -> Entities:
    """A channel that embraces the sheet's edge, and takes off its two corners."""
    (low, high), radius = faces, rounding.radius
    air = 0.2 * radius
    section = [
        Corner(radius, low),
        Corner(0, low, radius),
        Corner(0, high, radius),
        Corner(radius, high),
        Corner(radius, high + air),
        Corner(-air, high + air),
        Corner(-air, low - air),
        Corner(radius, low - air),
    ]
    return sweep(occ, section, rounding.segments)
