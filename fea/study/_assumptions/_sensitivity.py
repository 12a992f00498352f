"""Which inputs matter most, from the samples that are there already."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fea.study._assumptions._plan import FEWEST_SAMPLES
from fea.study._assumptions._unknowns import UNKNOWNS, Value

_FALSE_ALARM = 0.1  # the chance that any input of a result is called clear for no cause
_SAMPLES_PER_HARMONIC, _MOST_HARMONICS = 32, 6


@dataclass(frozen=True, kw_only=True)
class Cause:
    """An input's `share` of the variance of a ratio's logarithm. `clear`: chance gives less."""

    name: str
    share: float
    clear: bool


def causes(inputs: Sequence[Mapping[str, Value]], ratios: Sequence[float]) -> tuple[Cause, ...]:
    """First-order indices by SALib's RBD-FAST, the largest first. It takes any set of samples."""
    from SALib.analyze import rbd_fast
    from scipy.stats import beta

    count, effect = len(ratios), np.log(ratios)
    if count < FEWEST_SAMPLES or np.ptp(effect) < 1e-9:
        return ()
    names = [name for name in inputs[0] if len({each[name] for each in inputs}) > 1]
    if not names:
        return ()
    values = np.array([[_number(name, each[name]) for name in names] for each in inputs])
    harmonics = min(1 + count // _SAMPLES_PER_HARMONIC, _MOST_HARMONICS)
    problem = {"num_vars": len(names), "names": names}
    # SALib's bootstrap is of no use with so few samples, but cannot be switched off.
    with np.errstate(invalid="ignore"):
        shares = rbd_fast.analyze(problem, values, effect, M=harmonics, num_resamples=2, seed=1)

    # Of pure noise, the first harmonics hold a share of the spectrum that follows a beta law.
    noise = beta.isf(_FALSE_ALARM / len(names), harmonics, (count - 1) / 2 - harmonics)
    chance = rbd_fast.unskew_S1(noise, harmonics, count)
    found = (
        Cause(name=name, share=max(float(share), 0.0), clear=bool(share > chance))
        for name, share in zip(names, shares["S1"], strict=True)
    )
    return tuple(sorted(found, key=lambda cause: -cause.share))


def _number(name: str, value: Value) -> float:
    return UNKNOWNS[name].span.index(value) if isinstance(value, str) else value
