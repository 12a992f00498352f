import numpy as np
import pytest

from fea import formulas
from geometry import InputError

SHOCK_FREE = formulas.ShockFreeProfile(stroke=11, length=10)
SINKER = formulas.SinkerProfile(stroke=4, length=9)
CORRECTED = formulas.CorrectedSinkerProfile(
    sinker=SINKER, speed=1.5, mass=2e-3, spring_stiffness=5, drag=3
)
PROFILES = [
    formulas.StraightProfile(stroke=11),
    formulas.ArcProfile(stroke=11, radius=4),
    SHOCK_FREE,
    formulas.ShockFreeProfile(stroke=11, length=10, speed_ratio=10 / 7),
    SINKER,
    SINKER.replace(degree=9),
    CORRECTED,
    formulas.SplineProfile(distances=[2, 3, 5, 6, 9], lifts=[8, 7.5, 4, 2, 1]),
    formulas.MachinedProfile(nominal=SHOCK_FREE, deviation=0.01, correlation_length=1),
]
each_profile = pytest.mark.parametrize("profile", PROFILES, ids=lambda item: type(item).__name__)


@each_profile
def test_lift_runs_from_zero_to_the_stroke_and_rests_outside(profile):
    length, stroke = profile.length, profile.stroke
    assert profile.lift([-1, 0, length, length + 1]) == pytest.approx(
        [0, 0, stroke, stroke], abs=1e-9
    )
    for derivative in (1, 2, 3):
        assert not profile.lift([-1, length + 1], derivative).any()
    assert profile.lift(1.0).shape == ()
    assert profile.lift(np.ones((2, 3)), 2).shape == (2, 3)


@each_profile
@pytest.mark.parametrize("derivative", [1, 2, 3])
def test_derivatives_against_differences(profile, derivative):
    places = np.random.default_rng(3).uniform(0.001, 0.999, 50) * profile.length
    ahead, behind = (profile.lift(places + step, derivative - 1) for step in (1e-6, -1e-6))
    assert profile.lift(places, derivative) == pytest.approx((ahead - behind) / 2e-6, abs=1e-5)


@each_profile
def test_lift_has_no_step(profile):
    places, step = np.linspace(0, profile.length, 2001, retstep=True)
    steepest = np.tan(np.radians(profile.steepest_angle))
    assert np.abs(np.diff(profile.lift(places))).max() <= steepest * step * 1.0001


def test_arc_has_its_radius_and_angle():
    arc = formulas.ArcProfile(stroke=11, angle=50, radius=4)
    places = np.linspace(0, 3, 7)
    assert np.hypot(places, 4 - arc.lift(places)) == pytest.approx(4)
    assert arc.steepest_angle == pytest.approx(50)


def test_shock_free_coefficients():
    assert SHOCK_FREE.acceleration_ratio == pytest.approx(6.667, abs=5e-4)
    assert SHOCK_FREE.coefficients == pytest.approx((13.333, -21.333, 10.667), abs=5e-4)


@pytest.mark.parametrize("ratio", [4 / 3, 1.38, 10 / 7])
def test_shock_free_top_speed_and_acceleration(ratio):
    motion = SHOCK_FREE.replace(speed_ratio=ratio).motion(speed=0.8)
    assert motion.speed.max() == pytest.approx(ratio * 0.8 * 1.1)
    assert motion.acceleration.max() == pytest.approx((20 - 10 * ratio) * 0.8**2 * 11e-3 / 10e-3**2)
    assert motion.time[-1] == pytest.approx(10e-3 / 0.8)


@pytest.mark.parametrize(("degree", "top_speed"), [(7, 35 / 16), (9, 315 / 128)])
def test_sinker_motion_starts_and_ends_smoothly(degree, top_speed):
    sinker = SINKER.replace(degree=degree)
    assert sinker.lift(4.5, 1) == pytest.approx(top_speed * 4 / 9)
    for derivative in (1, 2, 3):
        assert sinker.lift([0, 9], derivative) == pytest.approx(0, abs=1e-12)


def test_corrected_cam_balances_the_forces_on_the_sinker():
    wanted = SINKER.motion(speed=1.5)
    heel_force = 200 * (CORRECTED.lift(wanted.distance) + CORRECTED.offset - wanted.lift)
    assert heel_force == pytest.approx(3 + 5 * wanted.lift + 2e-3 * wanted.acceleration)


def test_spline_recovers_a_sampled_falling_cam():
    places = np.linspace(0, 10, 41)
    spline = formulas.SplineProfile(distances=places + 7, lifts=20 - SHOCK_FREE.lift(places))
    between = places[1:] - 0.1
    assert spline.lift(between) == pytest.approx(SHOCK_FREE.lift(between), abs=1e-4)
    assert spline.replace(ends="level").lift([0, 10], 1) == pytest.approx(0, abs=1e-12)


def test_machining_error_has_the_stated_scatter():
    nominal = formulas.StraightProfile(stroke=100, angle=45)
    error = {"deviation": 0.01, "correlation_length": 1}
    places = np.linspace(3, 97, 200)
    draws = [formulas.MachinedProfile(nominal=nominal, seed=seed, **error) for seed in range(12)]
    assert np.std([draw.lift(places) - places for draw in draws]) == pytest.approx(0.01, rel=0.08)
    acceleration = np.std([draw.lift(places, 2) for draw in draws]) * 1.2**2 * 1e3
    assert formulas.machining_acceleration(speed=1.2, **error) == pytest.approx(
        3 * acceleration, rel=0.08
    )


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: SHOCK_FREE.lift(1, 4), "derivative"),
        (lambda: SHOCK_FREE.lift(np.nan), "distance"),
        (lambda: SHOCK_FREE.replace(speed_ratio=2), "speed_ratio"),
        (lambda: SINKER.replace(degree=8), "7 or 9"),
        (lambda: formulas.ArcProfile(stroke=2, radius=5), "radius"),
        (lambda: formulas.SplineProfile(distances=[0, 2, 2], lifts=[0, 1, 2]), "point 3"),
        (lambda: formulas.SplineProfile(distances=[0, 1], lifts=[0]), "one lift for each"),
        (lambda: formulas.SplineProfile(distances=[0, 1, 2], lifts=[0, 1, 0]), "one rise"),
    ],
)
def test_unusable_profile_is_refused(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
