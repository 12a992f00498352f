import numpy as np
import pytest

from fea import formulas
from geometry import InputError

STEEL = {"youngs_modulus": 220_000, "density": 7_900}


@pytest.mark.parametrize(
    ("modulus", "density", "stress"),
    [(220_000, 7_900, 278), (25_000, 1_400, 39.4), (4_000, 1_400, 15.8), (1_500, 1_100, 8.55)],
)
def test_hook_stress(modulus, density, stress):
    computed = formulas.hook_stress(speed=1, cam_angle=56, youngs_modulus=modulus, density=density)
    assert computed == pytest.approx(stress, rel=3e-3)


def test_struck_rod_starts_as_its_spring_and_ends_as_a_rigid_blow():
    before, early, late = formulas.struck_rod_stress(
        [-1, 1e-9, 1], speed=2, stiffness=1400, area=1.9, **STEEL
    )
    assert before == 0
    assert early == pytest.approx(1400 * 2e3 * 1e-9 / 1.9, rel=1e-4)
    assert late == pytest.approx(7_900 * formulas.sound_speed(**STEEL) * 2 / 1e6)


def test_three_steps_weigh_the_published_mass():
    assert formulas.SteppedRod().mass == pytest.approx(0.713e-3, rel=1.5e-3)


def test_three_step_rod_in_the_slow_limit():
    stress = formulas.SteppedRod().harmonic_stress(
        [13 - 1e-9, 13, 28 - 1e-9, 28], force=1.4, angular_frequency=35.38
    )
    assert stress == pytest.approx([0.199, -0.536, -0.304, -0.720], rel=0.02)


@pytest.mark.parametrize("frequency", [0.5e5, 1.5e5, 3e5])
def test_three_step_rod_against_a_chain_of_masses(frequency):
    step = 0.2
    middles = np.arange(step / 2, 85.4, step)
    areas = np.select([middles < 28, middles < 63], [1.9, 0.8], 0.4)
    strain = np.diff(np.eye(len(middles) + 1), axis=0) / step
    masses = np.convolve(areas * step * 7.9e-9, [0.5, 0.5])
    dynamic = strain.T * (220_000 * areas * step) @ strain - frequency**2 * np.diag(masses)
    expected = 220_000 * strain @ np.linalg.solve(dynamic, np.eye(len(masses))[65])
    stress = formulas.SteppedRod().harmonic_stress(middles, force=1, angular_frequency=frequency)
    assert stress == pytest.approx(expected, abs=1e-3 * np.abs(expected).max())


def test_periodic_force_is_the_sum_of_its_harmonics():
    rod, places, phase = formulas.SteppedRod(), [5, 20, 70], np.linspace(0, 2 * np.pi, 33)[:-1]
    parts = {0: np.full(32, 0.3), 1: np.sin(phase), 3: 2 * np.cos(3 * phase)}
    expected = sum(
        np.outer(rod.harmonic_stress(places, force=1, angular_frequency=order * 4e4), part)
        for order, part in parts.items()
    )
    stress = rod.periodic_stress(places, period=2 * np.pi / 4e4, force=sum(parts.values()))
    assert stress == pytest.approx(expected)


def test_uniform_rod_shaken_at_its_tail():
    rod = formulas.SteppedRod(lengths=[50], areas=[2], heel_position=0)
    wavenumber = 1e5 / formulas.sound_speed(**STEEL)
    shaking = np.cos(np.linspace(0, 2 * np.pi, 9)[:-1])
    stress = rod.periodic_stress(20, period=2 * np.pi / 1e5, acceleration=shaking)
    amplitude = -7_900 * np.sin(wavenumber * 0.03) / (wavenumber * np.cos(wavenumber * 0.05)) / 1e6
    assert stress == pytest.approx(amplitude * shaking)


def test_rod_refuses_what_it_cannot_answer():
    rod = formulas.SteppedRod()
    with pytest.raises(InputError, match="position"):
        rod.harmonic_stress(90, force=1, angular_frequency=1)
    with pytest.raises(InputError, match="either force or acceleration"):
        rod.periodic_stress(20, period=1)
    with pytest.raises(InputError, match="one entry for each step"):
        formulas.SteppedRod(lengths=(10, 20))
