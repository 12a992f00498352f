"""Force and stress histories, thinned for the page's script to draw."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fea._base import Floats, Integers, printable
from fea.study import Row
from fea.view._base import MICROSECONDS, series_colour

_POINTS_IN_ALL = 8000  # of one quantity, over all designs
_FEWEST, _MOST = 200, 1400
_FIRST_SHOWN = 8


def histories(rows: Sequence[Row]) -> list[dict[str, Any]]:
    """For each design that has an impact, its curves as [times in µs, values]."""
    impacts = [(row.name, row.result.impact) for row in rows if row.result and row.result.impact]
    points = int(np.clip(_POINTS_IN_ALL / max(len(impacts), 1), _FEWEST, _MOST))
    return [
        {
            "name": printable(name) + " (jams)" * impact.jammed,
            "colour": series_colour(index),
            "shown": index < _FIRST_SHOWN,
            "force": _curve(impact.time, impact.force, points),
            "stresses": [
                [probe.replace("_", " "), _curve(impact.time, history, points)]
                for probe, history in impact.stress_histories.items()
            ],
        }
        for index, (name, impact) in enumerate(impacts)
    ]


def _curve(time: Floats, values: Floats, points: int) -> list[list[float]]:
    kept = extremes(values, points)
    return [
        np.round(time[kept] * MICROSECONDS, 2).tolist(),
        [float(f"{value:.4g}") for value in values[kept]],
    ]


def extremes(values: Floats, points: int) -> Integers:
    """About `points` indices that keep both ends, and the highest and lowest of every stretch."""
    width = -(-2 * len(values) // points)
    stretches = np.pad(values, (0, -len(values) % width), "edge").reshape(-1, width)
    starts = width * np.arange(len(stretches))
    ends = [0, len(values) - 1]
    return np.unique(
        np.r_[ends, starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)]
    )
