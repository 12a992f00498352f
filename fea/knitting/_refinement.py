"""Error estimates, from the same case on a coarser mesh with coarser pads, steps and basis."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fea.knitting._records import ImpactResult, ServiceResult, StaticResult, StressPeak

# Corners and the edges of contact hold quadratic elements below their full order of 4.
_ORDER = 1.5
# Two unrelated meshes can agree by chance, closer than remeshing alone moves the result. A place
# that only waves reach has a sum of them as its peak, and their phases move it most.
_LEAST_COMPLIANCE, _LEAST_FORCE, _LEAST_STRESS, _LEAST_WAVES = 0.005, 0.02, 0.03, 0.15


def static_errors(
    fine: StaticResult, coarse: StaticResult, ratio: float, cam_angle: float
) -> StaticResult:
    """The compliance's goes term by term, so that errors of opposite sign cannot cancel."""
    ours, theirs = (
        np.array([(part.horizontal, part.axial) for part in (each.needle, each.cam, each.contact)])
        * [math.tan(math.radians(cam_angle)), 1]
        for each in (fine, coarse)
    )
    change = float(np.abs(ours - theirs).sum() / ours.sum())
    return replace(
        fine,
        compliance_error=_richardson(change, _LEAST_COMPLIANCE, ratio),
        stresses=_stress_errors(fine.stresses, coarse.stresses, ratio, fine.stresses),
    )


def impact_errors(
    fine: ImpactResult, coarse: ImpactResult, ratio: float, static: StaticResult
) -> ImpactResult:
    stresses = _stress_errors(fine.stresses, coarse.stresses, ratio, static.stresses)
    return replace(fine, stresses=stresses)


def service_errors(fine: ServiceResult, coarse: ServiceResult, ratio: float) -> ServiceResult:
    """The scatter between feeds, which the result already has, adds in squares."""
    change = abs(coarse.peak_force / fine.peak_force - 1)
    error = math.hypot(_richardson(change, _LEAST_FORCE, ratio), fine.peak_force_error or 0)
    stresses = _stress_errors(fine.stresses, coarse.stresses, ratio, fine.stresses)
    return replace(fine, peak_force_error=error, stresses=stresses)


def _stress_errors(
    fine: Mapping[str, StressPeak],
    coarse: Mapping[str, StressPeak],
    ratio: float,
    without_waves: Mapping[str, StressPeak],
) -> dict[str, StressPeak]:
    def estimated(name: str, peak: StressPeak) -> StressPeak:
        change = abs(coarse[name].stress - peak.stress) / max(peak.stress, 1e-30)
        least = _LEAST_WAVES if peak.stress > 2 * without_waves[name].stress else _LEAST_STRESS
        return replace(peak, error=math.hypot(_richardson(change, least, ratio), peak.error or 0))

    return {name: estimated(name, peak) if name in coarse else peak for name, peak in fine.items()}


def _richardson(change: float, least: float, ratio: float) -> float:
    return float(max(change, least) / (ratio**_ORDER - 1))
