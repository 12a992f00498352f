"""The figures by which a stress pulse's shape is compared."""

from dataclasses import dataclass

import numpy as np

from fea._base import Floats
from geometry import AnalysisError

RIPPLES = 4
_PLATEAU = 0.3, 0.8  # of the pulse's width: after the largest ripples, and before the fall


@dataclass(frozen=True, kw_only=True)
class Pulse:
    """Times are in µs.

    width: at half the plateau's height.
    rise: from 10% to 90% of the plateau.
    first_peak: over the plateau.
    ripples: the middles of the first spells above the plateau, from the front's half height.
    """

    width: float
    rise: float
    first_peak: float
    ripples: tuple[float, ...]

    @property
    def spacing(self) -> float:
        """The mean time from one ripple to the next."""
        return (self.ripples[-1] - self.ripples[0]) / (len(self.ripples) - 1)


def pulse_of(time: Floats, signal: Floats) -> Pulse:
    """Measure the one positive pulse in a signal of any scale. `time` is in µs."""
    start, end = _spells(time, signal, signal.max() / 2)[0]
    share = (time - start) / (end - start)
    shape = signal / signal[(share > _PLATEAU[0]) & (share < _PLATEAU[1])].mean()
    start, end = _spells(time, shape, 0.5)[0]
    foot = max(up for up, _ in _spells(time, shape, 0.1) if up < start)
    crests = _spells(time, shape, 1.0)[:RIPPLES]
    if len(crests) < RIPPLES:
        raise AnalysisError(f"the pulse has fewer than {RIPPLES} ripples")
    return Pulse(
        width=end - start,
        rise=_spells(time, shape, 0.9)[0][0] - foot,
        first_peak=float(shape[time < crests[0][1]].max()),
        ripples=tuple((up + down) / 2 - start for up, down in crests),
    )


def _spells(time: Floats, signal: Floats, level: float) -> list[tuple[float, float]]:
    """When a signal that begins below a level rises through it, and when it falls back."""
    (before,) = np.nonzero(np.diff(signal > level))
    share = (level - signal[before]) / np.diff(signal)[before]
    crossings = (time[before] + share * np.diff(time)[before]).tolist()
    if len(crossings) < 2:
        raise AnalysisError("the signal holds no whole pulse")
    return list(zip(crossings[::2], crossings[1::2], strict=False))
