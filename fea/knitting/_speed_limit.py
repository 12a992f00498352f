"""The highest speed at which a design passes its checks."""

import math
from dataclasses import dataclass

from fea.knitting._analyse import run_case
from fea.knitting._judgement import LARGEST_MARGIN, Check, Limits, judge
from fea.knitting._records import Case

_SLOWEST, _FASTEST = 0.01, 5.0  # m/s
_SPEED_TOLERANCE = 0.01
_MOST_RUNS = 16


@dataclass(frozen=True, kw_only=True)
class SpeedLimit:
    """The highest speed (m/s) at which all checks hold, to 1%, and the check that sets it.

    The speed is 0 where none holds, as in a jam. At 5 m/s the search ends with the check "none".
    """

    speed: float
    check: str
    illustrative: bool


def speed_limit(case: Case, limits: Limits | None = None) -> SpeedLimit:
    """Solve the case again at a few speeds; its mesh, factorisation and basis are kept."""
    passing, failing = 0.0, math.inf
    speed = min(max(case.machine.speed, _SLOWEST), _FASTEST)
    deciding: Check | None = None
    for _ in range(_MOST_RUNS):
        at_speed = case.replace(**{"machine.speed": speed})
        verdict = judge(run_case(at_speed, fields=False, estimate_error=False), limits)
        check = min(verdict.checks, key=_speed_ratio)
        if verdict.passed:
            passing = speed
        else:
            failing, deciding = speed, check
        if passing >= _FASTEST:
            return SpeedLimit(speed=passing, check="none", illustrative=False)
        if failing <= max(passing * (1 + _SPEED_TOLERANCE), _SLOWEST):
            break
        # Aim just past the predicted limit, so that the next run brackets it.
        speed *= _speed_ratio(check) * (1 + _SPEED_TOLERANCE / (3 if verdict.passed else -3))
        if not passing < speed < failing:
            speed = (passing + failing) / 2
        speed = min(max(speed, _SLOWEST), _FASTEST)
    deciding = deciding or check
    return SpeedLimit(speed=passing, check=deciding.name, illustrative=deciding.illustrative)


def _speed_ratio(check: Check) -> float:
    """A guess at how much faster the machine could run before this check fails."""
    if check.name == "jamming":
        return LARGEST_MARGIN if check.passed else 0.25
    powers = {"fatigue": 1 / 14, "contact shear": 2.0}
    return float(max(1 + check.margin, 1e-30) ** powers.get(check.name, 1.0))
