import math

import numpy as np
import pytest

from fea import formulas
from geometry import InputError

CONTACT = {"force": 85.7, "length": 2.7, "youngs_modulus": 220_000, "cam_angle": 56}


@pytest.mark.parametrize(("radius", "shear"), [(0.2, 1146), (8, 181)])
def test_contact_shear_as_published(radius, shear):
    computed = formulas.contact_shear(
        radius=radius, friction=0.17, convention="published", **CONTACT
    )
    assert computed == pytest.approx(shear, abs=0.5)


def test_consistent_contact_shear_is_hertzs():
    angle, friction_angle = math.radians(56), math.atan(0.17)
    normal = 85.7 * math.cos(friction_angle) / math.sin(angle + friction_angle)
    pressure = 0.418 * math.sqrt(normal * 220_000 / (2.7 * 0.2))
    shear = formulas.contact_shear(radius=0.2, friction=0.17, **CONTACT)
    assert shear == pytest.approx(0.145 / 0.418 * pressure)


def test_allowed_shear_and_life_gain():
    assert formulas.allowed_contact_shear(tensile_strength=750) == pytest.approx(214, abs=0.5)
    assert formulas.cam_life_gain(load_reduction=2.14) == pytest.approx(2.66, abs=0.005)


@pytest.mark.parametrize(
    ("force", "friction", "life", "wear"),
    [(45.753, 0.0524, 788_150, 7.62), (91.115, 0.1763, 8_960, 670)],
)
def test_stitch_cam_life_and_wear(force, friction, life, wear):
    assert formulas.cam_life(force=force, friction=friction) == pytest.approx(life, rel=1e-3)
    assert formulas.cam_wear(force=force, friction=friction) == pytest.approx(wear, rel=1e-3)
    assert formulas.cam_wear(force=force, friction=friction, hours=70) == pytest.approx(
        wear * 0.007, rel=1e-3
    )


def test_no_friction_or_no_stress_lasts_for_ever():
    assert formulas.cam_life(force=50, friction=0) == math.inf
    curve = {"fatigue_limit": 300, "exponent": 6, "knee_cycles": 2e6}
    assert formulas.fatigue_life(amplitude=0, **curve) == math.inf
    assert formulas.fatigue_life(amplitude=1e-200, **curve) == math.inf


def test_fatigue_curve():
    exponent = formulas.fatigue_exponent(tensile_strength=752)
    assert exponent == pytest.approx(6)
    life = formulas.fatigue_life(
        amplitude=600, fatigue_limit=300, exponent=exponent, knee_cycles=2e6
    )
    assert life == pytest.approx(2e6 / 64)


def test_survival_probability_against_sampling():
    rng = np.random.default_rng(2)
    survived = rng.normal(1.3, 0.13, 200_000) > rng.normal(1, 0.2, 200_000)
    probability = formulas.survival_probability(
        safety_factor=1.3, limit_variation=0.1, stress_variation=0.2
    )
    assert probability == pytest.approx(survived.mean(), abs=3e-3)


def test_series_of_twenty_uses_the_published_student_factor():
    series = formulas.measurement([19, 21] * 10)
    assert (series.count, series.mean, series.standard_error) == pytest.approx((20, 20, 19**-0.5))
    published = math.hypot(2.09 * 19**-0.5, 1.96 / 3 * 0.4)
    assert series.half_interval == pytest.approx(published, rel=2e-3)
    assert formulas.measurement([19, 21] * 10, student_t=2.09).half_interval == pytest.approx(
        published
    )


@pytest.mark.parametrize("readings", [[], [1], [1, math.nan], ["a", "b"], [[1, 2], [3, 4]]])
def test_unusable_series_is_refused(readings):
    with pytest.raises(InputError, match="readings"):
        formulas.measurement(readings)
