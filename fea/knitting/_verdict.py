"""Whether a design passes its checks, and the highest speed at which it does."""

import math
from dataclasses import dataclass

from fea import formulas
from fea.knitting._analyse import run_case
from fea.knitting._case import Case
from fea.knitting._life import Life, life_by_fe, life_by_formula
from fea.knitting._limits import Limits
from fea.knitting._results import Result

_LARGEST_MARGIN = 999.0  # stands for the infinite margin of a value of zero
_SLOWEST, _FASTEST = 0.01, 5.0  # m/s
_SPEED_TOLERANCE = 0.01
_MOST_RUNS = 16


@dataclass(frozen=True, kw_only=True)
class Check:
    """A value against its limit. The `margin` is limit/value − 1, and below 0 the check fails.

    For fatigue, where more is better, it is value/limit − 1. `place` names the probe that decides.
    """

    name: str
    value: float
    limit: float
    unit: str
    margin: float
    place: str = ""
    illustrative: bool = False

    @property
    def passed(self) -> bool:
        return self.margin >= 0


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The checks on the FE result, and the life that FE and the formulas each predict."""

    checks: tuple[Check, ...]
    life: Life
    formula_life: Life | None

    @property
    def passed(self) -> bool:
        return not self.failed

    @property
    def failed(self) -> tuple[str, ...]:
        """The names of the checks that fail."""
        return tuple(check.name for check in self.checks if not check.passed)


@dataclass(frozen=True, kw_only=True)
class SpeedLimit:
    """The highest speed (m/s) at which all checks hold, to 1%, and the check that sets it.

    The speed is 0 where none holds, as in a jam. At 5 m/s the search ends with the check "none".
    """

    speed: float
    check: str
    illustrative: bool


def judge(result: Result, limits: Limits | None = None) -> Verdict:
    """Check deflection, yield, jamming and linearity, on the impact where it was solved."""
    limits = limits or Limits()
    static, impact, machine = result.static, result.impact, result.case.machine
    # The impact deflects the pair in the static shape, but by its own amount.
    force = static.peak_force if impact is None else impact.peak_deflection / static.compliance
    parts = (static.needle, static.cam, static.contact)
    deflection = force * max(
        sum(each.horizontal for each in parts), sum(each.axial for each in parts)
    )
    distortion = force / static.peak_force * max(static.largest_rotation, static.largest_strain)
    drive = formulas.axial_force_ratio(cam_angle=machine.cam_angle, friction=machine.friction)
    lost = max(1 - static.drive_ratio / drive, 0.0)
    if impact is not None and impact.jammed:
        lost = max(lost, 1.001)

    checks = [_at_most("deflection", deflection, limits.deflection, "mm")]
    yielding = [
        _at_most("yield", peak.stress, peak.yield_strength, "MPa", place)
        for place, peak in (impact or static).stresses.items()
        if peak.yield_strength is not None
    ]
    checks += sorted(yielding, key=lambda check: check.margin)[:1]
    checks.append(_at_most("jamming", lost, 1.0, "of the cam's axial force"))
    checks.append(_at_most("linearity", distortion, limits.linearity, ""))
    life = life_by_fe(result, limits)
    if limits.contact_shear is not None and life.contact_shear is not None:
        checks.append(_at_most("contact shear", life.contact_shear, limits.contact_shear, "MPa"))
    if limits.life is not None and life.fatigue:
        place, fatigue = min(life.fatigue.items(), key=lambda item: item[1].hours)
        checks.append(
            Check(
                name="fatigue",
                value=fatigue.hours,
                limit=limits.life,
                unit="h",
                margin=min(fatigue.hours / limits.life - 1, _LARGEST_MARGIN),
                place=place,
                illustrative=fatigue.illustrative,
            )
        )
    return Verdict(checks=tuple(checks), life=life, formula_life=life_by_formula(result, limits))


def _at_most(name: str, value: float, limit: float, unit: str, place: str = "") -> Check:
    margin = min(limit / value - 1, _LARGEST_MARGIN) if value > 0 else _LARGEST_MARGIN
    return Check(name=name, value=value, limit=limit, unit=unit, margin=margin, place=place)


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
        return _LARGEST_MARGIN if check.passed else 0.25
    powers = {"fatigue": 1 / 14, "contact shear": 2.0}
    return float(max(1 + check.margin, 1e-30) ** powers.get(check.name, 1.0))
