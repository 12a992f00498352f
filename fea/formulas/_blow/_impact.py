"""The blow of a straight cam on a needle's heel, as one mass on one spring."""

import math

from fea.formulas._base import MM_PER_M, checked
from geometry import InputError


@checked
def axial_force_ratio(*, cam_angle: float, friction: float) -> float:
    """cot(α + ρ): the cam's axial force per newton of horizontal force. α in degrees."""
    return 1 / math.tan(math.radians(cam_angle) + math.atan(friction))


@checked
def design_parameter(
    *, cam_angle: float, friction: float, force_arm: float, trick_depth: float
) -> float:
    """K = cot(α + ρ) − μ·(2a + b)/b: the net axial force per newton of horizontal force.

    cam_angle α in degrees; friction μ = tan ρ; force_arm a above the walls and trick_depth b in
    mm. A needle with K ≤ 0 jams, and is refused.
    """
    leverage = (2 * force_arm + trick_depth) / trick_depth
    drive = axial_force_ratio(cam_angle=cam_angle, friction=friction) - leverage * friction
    if drive <= 0:
        limit = jamming_friction(cam_angle=cam_angle, force_arm=force_arm, trick_depth=trick_depth)
        raise InputError(
            f"the needle jams (K = {drive:.3g}): friction is {friction:g}, and must be below "
            f"{limit:.4f} at a cam angle of {cam_angle:g}°, a force arm of {force_arm:g} mm and a "
            f"trick depth of {trick_depth:g} mm"
        )
    return drive


@checked
def jamming_friction(*, cam_angle: float, force_arm: float, trick_depth: float) -> float:
    """The friction μ at which K = 0. cam_angle in degrees, force_arm and trick_depth in mm."""
    leverage = (2 * force_arm + trick_depth) / trick_depth
    linear = (1 + leverage) * math.tan(math.radians(cam_angle))
    return 2 / (linear + math.sqrt(linear**2 + 4 * leverage))


@checked
def peak_force(
    *,
    speed: float,
    cam_angle: float,
    mass: float,
    compliance: float,
    design_parameter: float,
    yarn_load: float = 0.0,
) -> float:
    """P = V·tan α·√(m/(K·δ)) + F₀/K: the peak of the cam's horizontal force, N.

    speed V in m/s, cam_angle α in degrees, mass m in kg, compliance δ in mm/N, yarn_load F₀ in N.
    """
    impedance = math.sqrt(mass * MM_PER_M / (design_parameter * compliance))
    return speed * math.tan(math.radians(cam_angle)) * impedance + yarn_load / design_parameter


@checked
def pulse_length(*, mass: float, compliance: float, design_parameter: float) -> float:
    """π·√(m·δ/K): how long the half-sine blow lasts, s. mass m in kg, compliance δ in mm/N."""
    return math.pi * math.sqrt(mass * compliance / (MM_PER_M * design_parameter))


@checked
def load_reduction(*, baseline_compliance: float, compliance: float) -> float:
    """n = √(δ₂/δ₁): baseline's peak over a design's, at equal mass and no yarn load. δ in mm/N."""
    return math.sqrt(compliance / baseline_compliance)


@checked
def crushing_compliance(*, length: float, youngs_modulus: float) -> float:
    """1.16/(l·E): approach per newton across a line contact, mm/N. length in mm, E in MPa."""
    return 1.16 / (length * youngs_modulus)
