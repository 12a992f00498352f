"""Everything that one case gives."""

import html
from dataclasses import dataclass

from fea.knitting._records._blow import (
    Arrangement,
    FormulaResult,
    ImpactResult,
    Published,
    StaticResult,
)
from fea.knitting._records._case import Case
from fea.knitting._records._service import ServiceResult
from geometry import Plottable


@dataclass(frozen=True, kw_only=True, eq=False)
class Result(Plottable):
    """One case by formula, by static FE and by transient FE. `arrangement` comes with fields."""

    case: Case
    published: Published | None
    formula: FormulaResult
    static: StaticResult
    impact: ImpactResult | None
    arrangement: Arrangement | None = None
    service: ServiceResult | None = None

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def __repr__(self) -> str:
        case, formula, static, impact = self.case, self.formula, self.static, self.impact
        rows = {
            "compliance, mm/N": (formula.compliance, static.compliance, None),
            "peak force, N": (formula.peak_force, static.peak_force, impact and impact.peak_force),
            "pulse length, s": (
                formula.pulse_length,
                static.pulse_length,
                impact and impact.pulse_length,
            ),
            "hook stress, MPa": (formula.hook_stress, None, impact and impact.hook_stress),
        }
        lines = [
            f"{case.needle.kind} needle on a {case.cam.kind} cam at {case.machine.speed:g} m/s",
            f"{'':18}{'formula':>11}{'static FE':>11}{'impact FE':>11}",
        ]
        for label, values in rows.items():
            cells = ("-" if value is None else f"{value:.4g}" for value in values)
            lines.append(f"{label:18}" + "".join(f"{cell:>11}" for cell in cells))
        if static.compliance_error is not None:
            lines.append(f"The compliance's estimated error is {static.compliance_error:.1%}.")
        if static.drive_ratio <= 0 or (impact is not None and impact.jammed):
            lines.append("The needle jams in its trick, so the forces mean nothing.")
        return "\n".join(lines)
