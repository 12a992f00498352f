"""A surface seen along z, and measured on upright lines. Triangles are (count, 3, 3), in mm."""

from dataclasses import dataclass
from typing import Any

import numpy as np

_STATIONS = 2000
_NARROWEST_OPENING = 0.01  # mm


@dataclass(frozen=True, eq=False)
class SideView:
    """At each `x`: the `bottom` and `top` of the metal, and the height of the air between them."""

    x: Any
    bottom: Any
    top: Any
    air: Any

    def share(self, first: float, last: float) -> slice:
        """The stations between two shares of the length."""
        return slice(round(first * len(self.x)), round(last * len(self.x)))


def side_view(triangles: Any) -> SideView:
    order = np.argsort(triangles[..., 0], axis=1)
    x, y = (np.take_along_axis(triangles[..., axis], order, axis=1) for axis in (0, 1))
    stations = x.min() + (np.arange(_STATIONS) + 0.5) * np.ptp(x) / _STATIONS
    first, last = np.searchsorted(stations, x[:, 0]), np.searchsorted(stations, x[:, 2])
    counts = last - first
    cut = np.repeat(np.arange(len(x)), counts)
    station = first[cut] + np.arange(len(cut)) - np.repeat(counts.cumsum() - counts, counts)

    def on_edge(start: Any, end: Any) -> Any:
        share = (stations[station] - x[cut, start]) / (x[cut, end] - x[cut, start])
        return y[cut, start] + share * (y[cut, end] - y[cut, start])

    beyond = (stations[station] >= x[cut, 1]).astype(int)
    low, high = np.sort([on_edge(0, 2), on_edge(beyond, beyond + 1)], axis=0)
    bottom, top, air = np.full(_STATIONS, y.max()), np.full(_STATIONS, y.min()), np.zeros(_STATIONS)
    np.minimum.at(bottom, station, low)
    np.maximum.at(top, station, high)
    # Lifting each station above the one before lets one running maximum serve them all.
    order = np.lexsort((low, station))
    station, lift = station[order], station[order] * 2 * np.ptp(y)
    openings = (low[order] + lift)[1:] - np.maximum.accumulate(high[order] + lift)[:-1]
    real = (np.diff(station) == 0) & (openings > _NARROWEST_OPENING)
    np.add.at(air, station[1:][real], openings[real])
    return SideView(stations, np.minimum(bottom, top), top, air)
