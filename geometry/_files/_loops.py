"""Loose curves, chained into one outline and its holes. A point is x + iy, in mm."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from geometry._base import InputError
from geometry._drawing import Segment
from geometry._files._source import advise

TOLERANCE = 1e-3  # mm; ends closer than this meet
_ARC_STEP = 0.1  # rad
_MOST_POINTS = 30_000


@dataclass(frozen=True)
class Spline:
    """A smooth curve through points."""

    points: tuple[complex, ...]

    @property
    def start(self) -> complex:
        return self.points[0]

    @property
    def end(self) -> complex:
        return self.points[-1]


Curve: TypeAlias = Segment | Spline
Loop: TypeAlias = list[Curve]


def points_on(curve: Curve) -> list[complex]:
    """Points from the start to the end, close together where it bends."""
    if isinstance(curve, Spline):
        return list(curve.points)
    steps = max(1, math.ceil(abs(curve.turn) / _ARC_STEP))
    return [curve.at(step / steps) for step in range(steps + 1)]


def backwards(curve: Curve) -> Curve:
    """The same curve, from its end to its start."""
    if isinstance(curve, Spline):
        return Spline(curve.points[::-1])
    return Segment(curve.end, curve.start, -curve.turn)


def outline(path: Path, curves: list[Curve], hint: str) -> list[Loop]:
    """The outer loop and then the holes, all anticlockwise. `hint` ends each refusal."""
    try:
        loops = _chained(_distinct(path, curves))
        _refuse_crossings([_polygon(loop) for loop in loops])
        loops.sort(key=lambda loop: -abs(_area(loop)))
        polygons = [_polygon(loop) for loop in loops]
        for index, hole in enumerate(polygons[1:], 1):
            if [_encloses(other, hole[0]) for other in polygons[:index]] != [
                True,
                *[False] * (index - 1),
            ]:
                raise InputError(f"a second part, or a frame round the part, passes {_at(hole[0])}")
    except InputError as error:
        raise InputError(f"{path.name}: {error}{hint}") from None
    return [loop if _area(loop) > 0 else [*map(backwards, reversed(loop))] for loop in loops]


def _distinct(path: Path, curves: list[Curve]) -> list[Curve]:
    """Leave out curves of no length, and those that are drawn twice."""
    distinct: dict[frozenset[complex], Curve] = {}
    for curve in curves:
        points = np.array(points_on(curve))
        if np.abs(points - points[0]).max() > TOLERANCE:
            distinct.setdefault(frozenset(points.round(3).tolist()), curve)
    if not distinct:
        raise InputError(f"no curve is longer than {TOLERANCE:g} mm; is the unit right?")
    if len(distinct) < len(curves):
        count = len(curves) - len(distinct)
        advise(path, f"{count} curves repeat others or have no length, and are left out")
    return list(distinct.values())


def _chained(curves: list[Curve]) -> list[Loop]:
    from scipy.spatial import KDTree

    ends = np.array([(curve.start, curve.end) for curve in curves]).ravel()
    plane = np.column_stack([ends.real, ends.imag])
    partner = []
    for end, near in enumerate(KDTree(plane).query_ball_point(plane, TOLERANCE)):
        if len(near) == 1:
            gap = np.delete(np.abs(ends - ends[end]), end).min()
            raise InputError(
                f"the outline is open at {_at(ends[end])}, {gap:.3g} mm from the next end"
            )
        if len(near) > 2:
            raise InputError(
                f"the outline branches at {_at(ends[end])}, where {len(near)} curves meet"
            )
        partner.append(sum(near) - end)
    loops, left = [], dict.fromkeys(range(len(curves)))
    while left:
        loop: Loop = []
        entry = 2 * next(iter(left))
        while entry // 2 in left:
            del left[entry // 2]
            loop.append(backwards(curves[entry // 2]) if entry % 2 else curves[entry // 2])
            entry = partner[entry ^ 1]
        loops.append(loop)
    return loops


def _polygon(loop: Loop) -> Any:
    return np.array([point for curve in loop for point in points_on(curve)[:-1]])


def _area(loop: Loop) -> float:
    polygon = _polygon(loop)
    return float(_cross(polygon - polygon[0], np.roll(polygon, -1) - polygon[0]).sum() / 2)


def _cross(one: Any, other: Any) -> Any:
    return (one.conjugate() * other).imag


def _encloses(polygon: Any, point: complex) -> bool:
    return bool(abs(np.angle((np.roll(polygon, -1) - point) / (polygon - point)).sum()) > np.pi)


def _refuse_crossings(polygons: list[Any]) -> None:
    starts = np.concatenate(polygons)
    ends = np.concatenate([np.roll(polygon, -1) for polygon in polygons])
    if len(starts) > _MOST_POINTS:
        raise InputError(f"the outline has more than {_MOST_POINTS:,} points")
    for index, (start, end) in enumerate(zip(starts[:-1], ends, strict=False)):
        later = slice(index + 1, None)
        apart = (starts[later] != end) & (ends[later] != start)
        step, steps, offsets = (
            end - start,
            (ends[later] - starts[later])[apart],
            starts[later][apart] - start,
        )
        skew = _cross(step, steps)
        skew[np.abs(skew) <= 1e-9 * abs(step) * np.abs(steps)] = np.nan
        shares = np.array([_cross(offsets, steps), _cross(offsets, step)]) / skew
        if len(hits := shares[0, (np.abs(shares - 0.5) <= 0.5 + 1e-9).all(axis=0)]):
            raise InputError(f"curves cross or touch at {_at(start + hits[0] * step)}")


def _at(point: complex) -> str:
    return f"({point.real:.6g}, {point.imag:.6g}) mm"
