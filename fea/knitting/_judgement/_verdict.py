"""Whether a design passes its checks."""

from dataclasses import dataclass

from fea import formulas
from fea.knitting._judgement._life import Life, life_by_fe, life_by_formula
from fea.knitting._judgement._limits import Limits
from fea.knitting._records import Result

LARGEST_MARGIN = 999.0  # stands for the infinite margin of a value of zero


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
                margin=min(fatigue.hours / limits.life - 1, LARGEST_MARGIN),
                place=place,
                illustrative=fatigue.illustrative,
            )
        )
    return Verdict(checks=tuple(checks), life=life, formula_life=life_by_formula(result, limits))


def _at_most(name: str, value: float, limit: float, unit: str, place: str = "") -> Check:
    margin = min(limit / value - 1, LARGEST_MARGIN) if value > 0 else LARGEST_MARGIN
    return Check(name=name, value=value, limit=limit, unit=unit, margin=margin, place=place)
