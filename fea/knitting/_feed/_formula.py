"""What the formulas expect of a needle in a track."""

import math

import numpy as np

from fea import formulas
from fea.formulas import MM_PER_M, Profile
from fea.knitting._records import StaticResult
from fea.knitting._setup import Pair
from fea.machines import Machine, Track

_SAMPLES, _ANGLES = 2001, 120


def formula_peak_force(track: Track, pair: Pair, static: StaticResult) -> float:
    """The largest horizontal force by formula, N: a blow where a cam meets the heel, or inertia."""
    machine = pair.machine
    # Nearly all of the compliance is horizontal, and that part goes with the cam's slope.
    nominal_slope = math.tan(math.radians(machine.cam_angle))
    forces = [0.0]
    # A needle thrown off the raising cam already lies against the stitch cam's side.
    thrown = machine.speed > formula_bounce_speed(track.cams[0], machine, static.mass)
    for profile, play in (
        (track.cams[0], 0.0),
        (track.cams[1], 0.0 if thrown else track.clearance),
    ):
        motion = profile.motion(speed=machine.speed, points=_SAMPLES)
        angles = np.degrees(np.arctan(motion.speed / machine.speed))
        pushes = static.mass * motion.acceleration + machine.yarn_load
        some = np.linspace(1e-3, max(angles.max(), 2e-3), _ANGLES)
        # K grows without limit towards a level face, but its inverse is smooth.
        inverse = np.interp(angles, some, [1 / pair.design_parameter(each) for each in some])
        forces.append(float((pushes * inverse).max()))
        meeting = float(angles[np.argmax(motion.lift > play)])
        if meeting > 0:
            blow = formulas.peak_force(
                speed=machine.speed,
                cam_angle=meeting,
                mass=static.mass,
                compliance=static.compliance * math.tan(math.radians(meeting)) / nominal_slope,
                design_parameter=pair.design_parameter(meeting),
                yarn_load=machine.yarn_load,
            )
            forces.append(blow)
    return float(max(forces))


def formula_bounce_speed(profile: Profile, machine: Machine, mass: float) -> float:
    """√(F₀/(m·|y″|)), m/s: above it the yarn cannot slow a rigid needle as fast as the cam does."""
    distance = np.linspace(0, profile.length, _SAMPLES)
    slope = profile.lift(distance, 1)
    if max(slope[0], slope[-1]) > 1e-3:
        return 0.0
    return math.sqrt(machine.yarn_load / (mass * MM_PER_M * -profile.lift(distance, 2).min()))
