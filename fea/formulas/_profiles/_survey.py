"""What a table of cam points shows: its precision, its corners and its level runs. All in mm."""

import math

import numpy as np

from fea._base import Floats

_FINEST_DECIMAL = 9
_LEAST_STEPS = 30  # to the stroke; coarser values were chosen, not rounded
_ENOUGH_FOR_STATISTICS = 20
_FEW_POINTS = 10
_CHORD = 40  # precisions; over a shorter chord, rounding hides the slope
_SLIGHT_TURN, MARKED_TURN, _SHARP_TURN = np.radians([6, 15, 40])


def rounding_step(values: Floats) -> float:
    """The step to which the values were rounded, in their own unit; 0 if they seem exact."""
    multiples = (5, 2, 1) if len(np.unique(values)) >= _ENOUGH_FOR_STATISTICS else (1,)
    for decimals in range(_FINEST_DECIMAL):
        for step in (multiple / 10**decimals for multiple in multiples):
            if np.abs(values / step - np.round(values / step)).max() < 1e-4:
                return step if step * _LEAST_STEPS <= np.ptp(values) else 0.0
    return 0.0


def scatter(distances: Floats, lifts: Floats) -> float:
    """How far the lifts' noise reaches: 4.5 standard deviations. It is 0 if they are smooth.

    A smooth curve's differences shrink with their order, and those of noise do not.
    """
    if len(distances) < _ENOUGH_FOR_STATISTICS:
        return 0.0
    fourth, sixth = (_deviation(distances, lifts, order) for order in (4, 6))
    is_noise = max(0.7 * fourth, 1e-9) < sixth < np.ptp(lifts) / 200
    return 4.5 * sixth if is_noise else 0.0


def _deviation(distances: Floats, lifts: Floats, order: int) -> float:
    """The standard deviation by divided differences."""
    along, up = (np.lib.stride_tricks.sliding_window_view(v, order + 1) for v in (distances, lifts))
    weights = 1 / (along[:, :, None] - along[:, None, :] + np.eye(order + 1)).prod(axis=2)
    differences = np.abs((weights * up).sum(axis=1)) / np.linalg.norm(weights, axis=1)
    moving = np.ptp(up, axis=1) > 0
    if not moving.any():
        return 0.0
    quiet = differences[moving]
    quiet = quiet[quiet <= 20 * np.quantile(quiet, 0.2)]  # what is far larger comes from corners
    return float(np.median(quiet) / 0.6745)


def turns(distances: Floats, lifts: Floats) -> Floats:
    """The change of direction at each point, rad; 0 at both ends."""
    return np.pad(np.diff(np.arctan2(np.diff(lifts), np.diff(distances))), 1)


def find_corners(distances: Floats, lifts: Floats, precision: float) -> list[tuple[float, float]]:
    """The distance and lift of each corner. One may lie between two points."""
    if len(distances) <= _FEW_POINTS:
        turn, level = np.abs(turns(distances, lifts)), np.diff(lifts) == 0
        beside_level = np.append(level, False) | np.append(False, level)
        if ((turn > _SHARP_TURN) | (beside_level & (turn > MARKED_TURN))).any():
            return list(zip(distances[turn > 1e-9], lifts[turn > 1e-9], strict=True))
    kept = _thinned(distances, min(_CHORD * precision, float(np.ptp(distances)) / 50))
    x, y = distances[kept], lifts[kept]
    turn = turns(x, y)
    size, around = np.abs(turn), np.pad(np.abs(turn), 2)
    corners, taken = [], set()
    for peak in np.argsort(-size)[: np.count_nonzero(size > _SLIGHT_TURN / 2)].tolist():
        if peak in taken:
            continue
        # A corner between two points shares its turn between them.
        other = max(peak - 1, peak + 1, key=lambda index: turn[index] / turn[peak])
        shared = turn[other] / turn[peak] > 0.02 and other not in taken
        first, last = sorted((peak, other if shared else peak))
        whole = size[first : last + 1].sum()
        noise = precision / (x[peak + 1] - x[peak])
        alone = whole > max(_SLIGHT_TURN, 4 * (max(around[first + 1], around[last + 3]) + noise))
        if alone and len(x) > last - first + 3:
            corners.append(_crossing(x[first - 1 : last + 2], y[first - 1 : last + 2]))
            taken |= {first, last}
        elif size[peak] > _SHARP_TURN:
            corners.append((x[peak], y[peak]))
            taken.add(peak)
    return sorted(corners)


def _thinned(distances: Floats, spacing: float) -> list[int]:
    kept = [0]
    for index, distance in enumerate(distances.tolist()):
        if index and distance - distances[kept[-1]] >= spacing:
            kept.append(index)
    return kept


def _crossing(x: Floats, y: Floats) -> tuple[float, float]:
    """Where the first chord of three or four points meets the last."""
    before, *_, after = np.diff(y) / np.diff(x)
    along = (y[-2] - y[1] - after * (x[-2] - x[1])) / (before - after)
    return x[1] + along, y[1] + before * along


def level_until(distances: Floats, lifts: Floats, precision: float) -> float:
    """The distance at which a level run at the start ends. Distances may run either way."""
    away = np.abs(lifts - lifts[0])
    if away.max() <= 3 * precision:
        return float(distances[-1])
    near = int(np.argmax(away > 3 * precision))
    last = np.flatnonzero(away[:near] <= 0.75 * precision)[-1]
    # Rounding hides the start of a gentle rise. On a parabola, the lift's root is a straight line.
    far = max(int(np.argmax(away > 15 * precision)), near + 1)
    if not precision or far >= len(away) or away[far] <= away[near]:
        return float(distances[last])
    # It errs towards the run, because the fit can only shorten the rise.
    share = 1.25 / (math.sqrt(away[far] / away[near]) - 1)
    start = distances[near] - share * (distances[far] - distances[near])
    start = np.clip(start, *sorted((distances[0], distances[last])))
    is_run = abs(start - distances[0]) > 0.99 * abs(distances[1] - distances[0])
    return float(start if is_run else distances[0])
