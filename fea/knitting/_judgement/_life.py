"""How long needle and cam last under the blow: contact shear, wear and fatigue."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fea import formulas
from fea._base import Floats
from fea.knitting._judgement._limits import Limits
from fea.knitting._records import Result, StressPeak
from geometry.materials import CAM_STEEL

# With no limit given: a material's limit of 0.45 of its tensile strength, and half that in a part.
_ILLUSTRATIVE_LIMIT = 0.225
_SECONDS_PER_HOUR = 3600


@dataclass(frozen=True, kw_only=True)
class Fatigue:
    """Fatigue at one place. `illustrative`: the limit is a default, not the user's.

    amplitude: the worst cycle's, made fully reversed by Goodman's line, MPa.
    limit: the part's fatigue limit, MPa.
    blows, hours: life by Miner's sum over the rainflow cycles of one blow.
    survival: the chance that the limit exceeds the amplitude.
    """

    amplitude: float
    limit: float
    blows: float
    hours: float
    survival: float
    illustrative: bool


@dataclass(frozen=True, kw_only=True)
class Life:
    """What a peak force and its stresses mean for the parts. None: an input is not known.

    Shear stresses in MPa. `cam_life` (hours) and `cam_wear` (µm in 10,000 hours) follow a fit to
    KO-2 stitch cams. `fatigue` is by probe.
    """

    contact_shear: float | None
    allowed_contact_shear: float | None
    cam_life: float
    cam_wear: float
    fatigue: Mapping[str, Fatigue]


def life_by_fe(result: Result, limits: Limits) -> Life:
    """From the impact's histories, or else from one rise and fall of the static stress."""
    if result.impact is not None:
        return _life(result, limits, result.impact.peak_force, result.impact.stress_histories)
    pulses = {name: np.array([0, peak.stress, 0]) for name, peak in result.static.stresses.items()}
    return _life(result, limits, result.static.peak_force, pulses)


def life_by_formula(result: Result, limits: Limits) -> Life | None:
    """From the formulas' peak force, and one full reversal of their hook stress."""
    formula = result.formula
    if formula.peak_force is None:
        return None
    reversal = np.array([0, 1, -1, 1, 0])
    histories = {} if formula.hook_stress is None else {"hook": formula.hook_stress * reversal}
    return _life(result, limits, formula.peak_force, histories)


def _life(result: Result, limits: Limits, force: float, histories: Mapping[str, Floats]) -> Life:
    machine, static = result.case.machine, result.static
    peaks = (result.impact or static).stresses
    radius = result.case.needle.edge_radius
    shear = None
    if radius:
        shear = formulas.contact_shear(
            force=force,
            length=static.contact_length,
            radius=radius,
            youngs_modulus=static.contact_modulus,
            cam_angle=machine.cam_angle,
            friction=machine.friction,
        )
    strength = peaks.get("cam_face", CAM_STEEL).tensile_strength
    turns_per_hour = _SECONDS_PER_HOUR * 1000 * machine.speed / (math.pi * machine.diameter)
    blows_per_turn = {"needle": machine.feeds, "cam": machine.needles}
    return Life(
        contact_shear=shear,
        allowed_contact_shear=strength
        and formulas.allowed_contact_shear(tensile_strength=strength),
        cam_life=formulas.cam_life(force=force, friction=machine.friction),
        cam_wear=formulas.cam_wear(force=force, friction=machine.friction),
        fatigue={
            name: _fatigue(history, peak, limits, turns_per_hour * blows_per_turn[peak.part])
            for name, history in histories.items()
            if (peak := peaks[name]).tensile_strength is not None
        },
    )


def _fatigue(history: Floats, peak: StressPeak, limits: Limits, blows_per_hour: float) -> Fatigue:
    import rainflow

    strength = peak.tensile_strength or math.inf
    given = limits.fatigue_limit if peak.part == "needle" else limits.cam_fatigue_limit
    limit = given or _ILLUSTRATIVE_LIMIT * strength
    exponent = formulas.fatigue_exponent(
        tensile_strength=strength, notch_factor=limits.notch_factor
    )
    # The next blow starts from rest, which closes the last cycle.
    cycles = np.array([cycle[:3] for cycle in rainflow.extract_cycles([*history, 0.0, 0.0])])
    spans, means, counts = cycles.reshape(-1, 3).T
    # A bent section has a tensile twin to each compressed node, so the mean's sign is dropped.
    amplitudes = np.minimum(spans / 2 / np.maximum(1 - np.abs(means) / strength, 1e-9), strength)
    worst = float(amplitudes.max(initial=0))
    blows, survival = math.inf, 1.0
    if worst > 0:
        worst_alone = formulas.fatigue_life(
            amplitude=worst, fatigue_limit=limit, exponent=exponent, knee_cycles=limits.knee_cycles
        )
        blows = worst_alone / float(counts @ (amplitudes / worst) ** exponent)
        survival = formulas.survival_probability(
            safety_factor=limit / worst,
            limit_variation=limits.limit_variation,
            stress_variation=limits.stress_variation,
        )
    return Fatigue(
        amplitude=worst,
        limit=limit,
        blows=blows,
        hours=blows / blows_per_hour,
        survival=survival,
        illustrative=given is None,
    )
