"""The needle driven through a whole feed: raising cam, then stitch cam."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from fea._base import Floats
from fea.formulas import MM_PER_M, Profile
from fea.knitting._blow import solve_statics
from fea.knitting._feed._formula import formula_bounce_speed, formula_peak_force
from fea.knitting._feed._log import SIDES, FeedLog
from fea.knitting._motion import StressWatch, Transient, transient_field, wave
from fea.knitting._records import BounceSpeed, Case, FeedResult, Integration
from fea.knitting._setup import Pair
from fea.machines import KO2, Machine, Track, feed_length, track_of
from fea.mesh import Accuracy, size_factor
from fea.solve import Obstacle, Stretch, along
from geometry import NeedlePart

_TIME_STEP = 0.5e-6  # s at normal accuracy
_INTERVAL = 1e-6  # s
_SPACING = 5e-4  # mm between the points of a cam's face
_FRAMES = 60

_LIFT_OFF = 0.01  # mm
_BOUNCE_STEPS = 8000  # over the stroke; flight needs no steps as short as the hook's ringing does
_LONGEST_STEP = 8e-6  # s; beyond it the contact forces converge poorly
_SLOWEST, _FASTEST = 0.02, 5.0  # m/s
_BOUNCE_TOLERANCE = 1.03


def run_feed(
    needle: NeedlePart,
    track: Track,
    machine: Machine = KO2,
    *,
    accuracy: Accuracy = "normal",
    integration: Integration | None = None,
    fields: bool = False,
) -> FeedResult:
    """Drive a needle from rest through a track of rigid cams.

    Memory does not grow with the number of steps; the time taken does, as the machine slows.
    """
    case, pair = _prepare(needle, machine.replace(track=track), accuracy, integration)
    track, length = track_of(case.machine), feed_length(case.machine)
    static = solve_statics(pair, None, fields=False)
    by_formula = formula_peak_force(track, pair, static)
    transient = Transient(pair, accuracy, case.integration, _TIME_STEP, _INTERVAL)
    watch = StressWatch(pair.needle, transient.bodies[0])
    speed = machine.speed * MM_PER_M
    log = FeedLog(transient, watch, speed, length, keep_states=fields)
    hook = pair.needle.probes["hook"]
    mean = sparse.csr_array(
        np.bincount(hook, minlength=len(pair.needle.mesh.points))[None] / len(hook)
    )
    hook_travel = transient.bodies[0].observer(along(mean, [1, 0, 0]), strain=False)
    lowest = math.inf
    for stretch in _through(transient, track, speed, length):
        log.enter(stretch)
        pulled = stretch.time * speed > track.cams[0].length + track.dwell
        travel = hook_travel(stretch.coordinates[0], stretch.forces[0])[pulled]
        lowest = travel.min(initial=lowest)
    time, lift, force, hook_stress = log.histories()
    result = FeedResult(
        case=case,
        track=track,
        time=time,
        distance=time * speed,
        lift=lift,
        force=force,
        hook_stress=hook_stress,
        touches=log.touches(),
        peak_force=float(np.abs(force).max()),
        formula_peak_force=by_formula,
        overshoot=float(track.lift(np.array(length)) + track.clearance - lowest),
        stresses=watch.peaks(),
        energy=transient.energy(),
    )
    if not fields:
        return result
    recording = log.recording()
    frames = transient_field(watch, recording, np.linspace(0, time[-1], _FRAMES))
    return replace(
        result,
        wave=wave(watch, recording),
        fields={"needle": frames},
        arrangement=pair.arrangement(),
    )


def bounce_speed(
    needle: NeedlePart, profile: Profile, machine: Machine = KO2, *, accuracy: Accuracy = "normal"
) -> BounceSpeed:
    """Find by bisection the speed at which the heel starts to leave this raising cam."""
    track = Track(raising=profile, clearance=min(profile.stroke / 2, 1), dwell=profile.length)
    _, pair = _prepare(needle, machine, accuracy, None)
    mass = pair.needle.body.total_mass
    pair.design_parameter(profile.steepest_angle)  # refuses a cam on which the needle jams
    length = 1.2 * profile.length

    def bounces(speed: float) -> bool:
        step = min(length / (speed * MM_PER_M) / _BOUNCE_STEPS, _LONGEST_STEP)
        transient = Transient(pair, accuracy, Integration(time_step=step), step, step)
        stretches = _through(transient, track, speed * MM_PER_M, length)
        lifted = any(stretch.opening[:, 0].max() > _LIFT_OFF for stretch in stretches)
        transient.require_settled()
        return lifted

    slow, fast = _SLOWEST, _FASTEST
    while fast > slow * _BOUNCE_TOLERANCE:
        middle = math.sqrt(slow * fast)
        slow, fast = (slow, middle) if bounces(middle) else (middle, fast)
    found = math.inf if fast == _FASTEST else math.sqrt(slow * fast)
    return BounceSpeed(formula=formula_bounce_speed(profile, machine, mass), fe=found)


def _prepare(
    needle: NeedlePart, machine: Machine, accuracy: Accuracy, integration: Integration | None
) -> tuple[Case, Pair]:
    case = Case(
        needle=needle, machine=machine, accuracy=accuracy, integration=integration or Integration()
    )
    return case, Pair.of(case.replace(**{"machine.stroke": SIDES[0]}), size_factor(accuracy), SIDES)


def _through(transient: Transient, track: Track, speed: float, length: float) -> Iterator[Stretch]:
    """Move the channel past the needle at `speed` (mm/s) for a `length` (mm)."""
    machine = transient.pair.machine
    lower: Floats = track.lift(np.arange(0, length + 1, _SPACING))
    sides = ((machine.raising_angle, lower), (machine.stitch_angle, -lower - track.clearance))
    obstacles = [
        Obstacle((0.0, -speed), math.radians(angle), heights, _SPACING) for angle, heights in sides
    ]
    for stretch in transient.run(obstacles):
        yield stretch
        if stretch.time[-1] * speed >= length:
            return
