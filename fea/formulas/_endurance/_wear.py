"""A cam's life on any machine: by the energy of the blows, and by the fatigue of its surface."""

import math

from fea.formulas._base import MM_PER_M, checked
from fea.formulas._endurance._life import cam_life

_SECONDS_PER_HOUR = 3_600

# a = t/(2 + 4ν) for t = ν = 3, as it is printed.
_RADIUS_EXPONENT = 0.2145


def _blows_per_hour(speed: float, needles: int, diameter: float) -> float:
    return _SECONDS_PER_HOUR * speed * MM_PER_M * needles / (math.pi * diameter)


@checked
def energy_wear_life(
    *,
    wear_energy: float,
    speed: float,
    mass: float,
    needles: int,
    diameter: float,
    allowed_wear: float = 600.0,
) -> float:
    """A cam's life by the energy of its blows, hours.

    Life = H·A·j*/(W·B), with W = m·V²/2 for each of B = 3,600·V·needles/(π·D) blows in an hour.
    W does not depend on compliance, so this law cannot compare two heels of equal mass.

    Parameters
    ----------
    wear_energy : A·j*, the blows' energy for each µm of wear, J/µm. A is the worn area, and j*
        the work for each worn volume. The published wear test on a KO-2 gives 506.
    speed : V, m/s.
    mass : m of the needle, kg.
    needles : in the cylinder.
    diameter : D of the cylinder, mm.
    allowed_wear : H, µm.

    References
    ----------
    The Kyiv monograph, section 2.6, for the energy law. This form of it is derived here.
    """
    power = mass * speed**2 / 2 * _blows_per_hour(speed, needles, diameter)
    return allowed_wear * wear_energy / power


@checked
def scaled_cam_life(
    *,
    force: float,
    friction: float,
    speed: float = 1.0,
    needles: int = 1224,
    diameter: float = 450.0,
    cam_angle: float = 56.0,
    contact_length: float = 2.5,
    edge_radius: float = 0.2,
    allowed_wear: float = 600.0,
) -> float:
    """A stitch cam's life on any machine, scaled from the KO-2's `cam_life`, hours.

    Life goes as H·r^a·(l·sin α)^(1 + a)/(B·μ³·P^(1 + a)), with a = 0.2145 and B blows in an hour.
    The law's constant does not follow from its published inputs, so only its ratios are used.
    The cam's steel and oil must be like the KO-2's. The defaults are the KO-2's.

    Parameters
    ----------
    force : P, the blow's horizontal peak, N.
    friction : μ.
    speed : of the cylinder, m/s. It sets B only: give the force for this speed.
    needles : in the cylinder.
    diameter : of the cylinder, mm.
    cam_angle : α, degrees.
    contact_length, edge_radius : l and r of the heel's edge, mm.
    allowed_wear : H, µm.

    References
    ----------
    The Kyiv monograph, sections 2.8 and 3.2.
    """
    line = contact_length / 2.5 * math.sin(math.radians(cam_angle)) / math.sin(math.radians(56))
    shape = math.pow(edge_radius / 0.2, _RADIUS_EXPONENT) * math.pow(line, 1 + _RADIUS_EXPONENT)
    blows = _blows_per_hour(speed, needles, diameter) / _blows_per_hour(1.0, 1224, 450.0)
    return cam_life(force=force, friction=friction) * allowed_wear / 600 * shape / blows
