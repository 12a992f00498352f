"""Whether the cuts of a sketch keep clear of each other."""

from collections.abc import Iterator, Sequence
from typing import NoReturn

import numpy as np

from geometry._base import InputError, Range
from geometry.needles._sketching._sketch import Sketch, Stroke


def check_clashes(sketch: Sketch) -> None:
    """Refuse pieces that cut into each other, or leave too little metal between them."""
    for index, stroke in enumerate(sketch.strokes):
        for other in _obstacles(sketch, stroke, sketch.strokes[:index], sketch.web):
            _refuse(stroke.owner, other, stroke.span, sketch.web)
    for index, (owner, span) in enumerate(sketch.reserved):
        for other, other_span in sketch.reserved[:index]:
            if _near(span, other_span, sketch.web):
                _refuse(owner, other, span, sketch.web)


def fits(sketch: Sketch, stroke: Stroke) -> bool:
    """Whether a new cut would leave a thickness of metal to everything drawn so far."""
    return not any(_obstacles(sketch, stroke, sketch.strokes, sketch.thickness))


def _refuse(owner: str, other: str, span: Range, web: float) -> NoReturn:
    raise InputError(
        f"{owner} runs into {other} between x = {span[0]:.4g} and {span[1]:.4g} mm; move or "
        f"shrink one of them, to leave at least {web:.3g} mm of metal"
    )


def _obstacles(
    sketch: Sketch, stroke: Stroke, others: Sequence[Stroke], least: float
) -> Iterator[str]:
    yield from (owner for owner, span in sketch.reserved if _near(stroke.span, span, least))
    for other in others:
        # Cuts of one piece may lie closer: its own ranges see to their distance.
        gap = sketch.web if other.owner == stroke.owner else least
        if _near(stroke.span, other.span, gap) and _meet(stroke, other, gap):
            yield other.owner


def _near(one: Range, other: Range, least: float) -> bool:
    return max(one[0] - other[1], other[0] - one[1]) < least - 1e-6


def _meet(one: Stroke, other: Stroke, least: float) -> bool:
    if one.edge == other.edge != "hole":
        mouths = [(stroke.corners[0].x, stroke.corners[-1].x) for stroke in (one, other)]
        if _near(mouths[0], mouths[1], least):
            return True
    return _reaches(one, other, least) or _reaches(other, one, least)


def _reaches(one: Stroke, other: Stroke, least: float) -> bool:
    """Whether one stroke comes within a distance of another, crosses it or lies in its void."""
    points, line = np.array(one.points)[:, None], np.array(other.points)
    # In the frame of each chord of the line, that chord runs from 0 to 1.
    chords = np.diff(line)
    local = (points - line[:-1]) / chords
    if (abs(local - local.real.clip(0, 1)) * abs(chords)).min() < least - 1e-6:
        return True
    before, after = local[:-1], local[1:]
    crossing = before.imag * after.imag < -1e-12
    before, after = before[crossing], after[crossing]
    at = before.real + (after - before).real * before.imag / (before - after).imag
    if ((at >= 0) & (at <= 1)).any():
        return True
    if other.edge != "hole":
        far = 1e6j if other.edge == "top" else -1e6j
        line = np.r_[line, line[-1] + far, line[0] + far, line[0]]
    seen = line - points[len(points) // 2]
    return bool(abs(np.angle(seen[1:] / seen[:-1]).sum()) > np.pi)
