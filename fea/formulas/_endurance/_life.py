"""Contact stress, cam wear and fatigue."""

import math

from fea.formulas._base import checked
from fea.formulas._blow import Convention, is_published, normal_force_ratio
from geometry import InputError

_WEAR_EXPONENT = 1.2145


@checked
def contact_shear(
    *,
    force: float,
    length: float,
    radius: float,
    youngs_modulus: float,
    cam_angle: float,
    friction: float,
    convention: Convention = "consistent",
) -> float:
    """τ = 0.145·√(N·E/(l·r)): the largest shear under the heel's edge, MPa.

    force P is horizontal, in N; contact length l and reduced radius r in mm; E in MPa; cam_angle α
    in degrees. The normal force N is P·cos ρ/sin(α + ρ) by statics, and P/cos α as "published".
    """
    if is_published(convention):
        normal = force / math.cos(math.radians(cam_angle))
    else:
        normal = force * normal_force_ratio(cam_angle=cam_angle, friction=friction)
    return 0.145 * math.sqrt(normal * youngs_modulus / (length * radius))


@checked
def allowed_contact_shear(*, tensile_strength: float) -> float:
    """0.285 of the tensile strength, both in MPa."""
    return 0.285 * tensile_strength


@checked
def cam_life_gain(*, load_reduction: float) -> float:
    """n^1.286: how many times longer a cam lasts under a blow that is n times lower."""
    return math.pow(load_reduction, 1.286)


@checked
def cam_life(*, force: float, friction: float) -> float:
    """11,781/(P^1.2145·μ³): life of a KO-2 stitch cam in hours. force P in N."""
    severity = math.pow(force, _WEAR_EXPONENT) * friction**3
    return 11_781 / severity if severity else math.inf


@checked
def cam_wear(*, force: float, friction: float, hours: float = 10_000.0) -> float:
    """Wear of a KO-2 stitch cam in µm: 510·P^1.2145·μ³ in each 10,000 hours. force P in N."""
    return 510 * math.pow(force, _WEAR_EXPONENT) * friction**3 * hours / 10_000


@checked
def fatigue_exponent(*, tensile_strength: float, notch_factor: float = 2.4) -> float:
    """k = (5 + tensile strength/80)/K_f: the slope of the fatigue curve. Strength in MPa."""
    return (5 + tensile_strength / 80) / notch_factor


@checked
def fatigue_life(
    *, amplitude: float, fatigue_limit: float, exponent: float, knee_cycles: float
) -> float:
    """N = N_G·(limit/amplitude)^k: cycles to failure. Stresses in MPa.

    The part's fatigue_limit holds at knee_cycles N_G. The curve runs on below the limit at the
    same slope, which errs on the safe side.
    """
    try:
        return knee_cycles * math.pow(fatigue_limit / amplitude, exponent)
    except (ZeroDivisionError, OverflowError):
        return math.inf


@checked
def survival_probability(
    *, safety_factor: float, limit_variation: float, stress_variation: float
) -> float:
    """Φ((s − 1)/√(s²·v_limit² + v_stress²)): the chance that the limit exceeds the stress.

    safety_factor s is mean limit over mean stress; each v is a standard deviation over its mean.
    """
    scatter = math.hypot(safety_factor * limit_variation, stress_variation)
    if scatter == 0:
        raise InputError("limit_variation and stress_variation cannot both be 0")
    return math.erfc((1 - safety_factor) / (scatter * math.sqrt(2))) / 2
