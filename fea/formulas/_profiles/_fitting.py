"""A curve through rounded points: as smooth as their precision allows, and broken at corners."""

from itertools import pairwise
from typing import Any

import numpy as np

from fea._base import Floats
from fea.formulas._profiles._survey import level_until, turns

_DEGREE = 5
_LEAST_TO_SMOOTH = 10
_MOST_KNOTS = 300
_HARMLESS_CURVATURE = 1e-3  # 1/mm; a cam's own is some hundred times more
_MEAN_MISS = 0.4  # precisions; rounding alone gives 1/√12 = 0.29
_LONG_CHORD = 4  # neighbouring chords

Level = tuple[bool, bool]


def fit(x: Floats, y: Floats, precision: float, corners: tuple[float, ...], level: Level) -> Any:
    """A `scipy.interpolate.PPoly`. Corners are among `x`; `level` says which ends have no slope."""
    from scipy.interpolate import PPoly

    cuts = sorted({0, *np.searchsorted(x, corners).tolist(), len(x) - 1})
    pieces = []
    for first, last in pairwise(cuts):
        ends = level[0] and first == 0, level[1] and last == len(x) - 1
        pieces += _between_corners(x[first : last + 1], y[first : last + 1], precision, ends)
    whole = PPoly(pieces[0].c, pieces[0].x)
    for piece in pieces[1:]:
        whole.extend(piece.c, piece.x[1:])
    return whole


def _between_corners(x: Floats, y: Floats, precision: float, level: Level) -> list[Any]:
    """Level runs are kept exactly level, and the curve joins them with no slope."""
    line = np.interp(x, x[[0, -1]], y[[0, -1]])
    straight = np.abs(y - line).max() <= precision + 1e-12
    if straight and (not any(level) or abs(y[-1] - y[0]) <= precision):
        return [_line(x[0], x[-1], y[0], y[-1])]
    start, end = level_until(x, y, precision), level_until(x[::-1], y[::-1], precision)
    if start >= end:
        start, end = x[0], x[-1]
    inner = (x > start + 1e-6) & (x < end - 1e-6)
    moving = np.r_[start, x[inner], end], np.r_[y[0], y[inner], y[-1]]
    before = [_line(x[0], start, y[0], y[0])] if start > x[0] else []
    after = [_line(end, x[-1], y[-1], y[-1])] if end < x[-1] else []
    level = level[0] or bool(before), level[1] or bool(after)
    return [*before, _curve(*_filled(*moving), precision, level), *after]


def _line(start: float, end: float, low: float, high: float) -> Any:
    from scipy.interpolate import PPoly

    return PPoly([[(high - low) / (end - start)], [low]], [start, end])


def _filled(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Put points on each long chord that is tangent to its neighbours, or a spline would bulge."""
    chords, turn = np.diff(x), np.pad(np.abs(turns(x, y)), 1)
    beside = np.pad(chords, 1, constant_values=np.inf)
    spacing = np.minimum(beside[:-2], beside[2:])
    tangent = (turn[1:-2] <= turn[:-3] + 1e-3) & (turn[2:-1] <= turn[3:] + 1e-3)
    added = [
        np.linspace(x[index], x[index + 1], min(int(chords[index] / spacing[index]), 100))[1:-1]
        for index in np.flatnonzero(tangent & (chords > _LONG_CHORD * spacing))
    ]
    filled = np.sort(np.concatenate([x, *added]))
    return filled, np.interp(filled, x, y)


def smooths(x: Floats, precision: float) -> bool:
    """Whether there are enough points to smooth, and their rounding would show in the force."""
    return len(x) >= _LEAST_TO_SMOOTH and precision > _HARMLESS_CURVATURE * np.diff(x).min() ** 2


def _curve(x: Floats, y: Floats, precision: float, level: Level) -> Any:
    """FITPACK adds knots where the points are missed most, until none is missed too far."""
    from scipy.interpolate import generate_knots

    if not smooths(x, precision):
        return _through(x, y, precision, level)
    most = max(min(len(x), _MOST_KNOTS), 2 * _DEGREE + 2)
    for knots in generate_knots(x, y, k=_DEGREE, s=1e-3 * precision**2, nest=most):
        spline = _least_squares(x, y, knots, level)
        # An end is level if the points cannot tell it from level.
        slight = np.abs(spline(x[[0, -1]], 1)) * np.diff(x)[[0, -1]] <= precision
        levelled = _least_squares(x, y, knots, (level[0] or slight[0], level[1] or slight[1]))
        for candidate in (levelled, spline):
            miss = np.abs(candidate(x) - y) / precision
            if miss.max() <= 1 and np.mean(miss**2) <= _MEAN_MISS**2:
                return _as_pieces(candidate)
    return _through(x, y, precision, level) if len(x) < _MOST_KNOTS else _as_pieces(spline)


def _as_pieces(spline: Any) -> Any:
    from scipy.interpolate import PPoly

    curve = PPoly.from_spline(spline)
    return PPoly(curve.c[:, _DEGREE:-_DEGREE], curve.x[_DEGREE:-_DEGREE])


def _least_squares(x: Floats, y: Floats, knots: Floats, level: Level) -> Any:
    """An end's first coefficient is its lift, and an equal second one makes it level."""
    from scipy.interpolate import BSpline
    from scipy.linalg import lstsq

    basis = BSpline.design_matrix(x, knots, _DEGREE).tocsc()
    free = slice(1 + int(level[0]), basis.shape[1] - 1 - int(level[1]))
    coefficients = np.zeros(basis.shape[1])
    coefficients[: free.start], coefficients[free.stop :] = y[0], y[-1]
    rest, unknown = y - basis @ coefficients, basis[:, free]
    coefficients[free] = lstsq((unknown.T @ unknown).toarray(), unknown.T @ rest)[0]
    return BSpline(knots, coefficients, _DEGREE)


def _through(x: Floats, y: Floats, precision: float, level: Level) -> Any:
    """A cubic spline; or, if it would dip where the points do not, a monotone cubic."""
    from scipy.interpolate import CubicHermiteSpline, CubicSpline, PchipInterpolator

    spline = CubicSpline(x, y, bc_type=["clamped" if end else "not-a-knot" for end in level])
    middles = spline(x[:-1] + np.diff(x) * np.linspace(0.1, 0.9, 9)[:, None])
    beyond = np.abs(middles - (y[1:] + y[:-1]) / 2) - np.abs(np.diff(y)) / 2
    one_way = (np.diff(y) >= 0).all() or (np.diff(y) <= 0).all()
    if not one_way or beyond.max() <= max(precision, 1e-3 * np.ptp(y)):
        return spline
    slopes = PchipInterpolator(x, y)(x, 1)
    slopes[[0, -1]] *= np.logical_not(level)
    return CubicHermiteSpline(x, y, slopes)
