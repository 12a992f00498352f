import math

import numpy as np
import pytest
from scipy.integrate import trapezoid

from fea.formulas import Drive, DrivenMass
from geometry import InputError

TAKE_DOWN = DrivenMass(name="take-down", inertia=0.026, stiffness=15_310, resistance=4.4)
KNITTING = DrivenMass(name="knitting", inertia=0.021, stiffness=3_069, resistance=17.7)
FOUR_MASSES = Drive(
    motor_inertia=0.023,
    masses=(
        DrivenMass(name="gear", inertia=0.015, stiffness=1_940),
        TAKE_DOWN.replace(driver="gear"),
        KNITTING.replace(driver="gear"),
    ),
)
BRAKED = Drive(
    motor_inertia=0.025,
    masses=(
        TAKE_DOWN.replace(stiffness=470),
        KNITTING.replace(driver="take-down", inertia=0.015, stiffness=3_500),
    ),
)


def overloads(run):
    return [load.overload for load in run.loads.values()]


@pytest.mark.parametrize(
    ("torque", "integrated"), [(48.6, [3.6, 8.6, 3.3]), (26.52, [2.1, 5.2, 2.2])]
)
def test_start_of_four_masses_agrees_with_an_independent_integration(torque, integrated):
    run = FOUR_MASSES.start_up(torque=torque, angular_speed=100)
    assert overloads(run) == pytest.approx(integrated, abs=0.07)
    for load in run.loads.values():
        assert load.peak == pytest.approx(load.modal_peak, rel=0.01)


@pytest.mark.parametrize(("torque", "published"), [(48.6, 2.5), (26.52, 1.2)])
def test_published_take_down_overload_lies_below_the_mean(torque, published):
    load = FOUR_MASSES.start_up(torque=torque, angular_speed=1).loads["take-down"]
    assert load.mean == pytest.approx(4.4 + 0.026 * (torque - 22.1) / 0.085)
    assert load.mean > published * load.static


def test_start_with_torsion_springs():
    drive = Drive(
        motor_inertia=0.038,
        masses=(TAKE_DOWN.replace(stiffness=6.25), KNITTING.replace(stiffness=33.3)),
    )
    assert overloads(drive.start_up(torque=26.5, angular_speed=100)) == pytest.approx(
        [2.6, 2.0], abs=0.05
    )


def test_braking():
    assert BRAKED.frequencies == pytest.approx((172.29, 612.49), abs=0.005)
    run = BRAKED.braking(torque=50.85, angular_speed=100)
    first, second = run.loads.values()
    assert (first.mean, second.mean) == pytest.approx((-23.22, 1.12), abs=0.005)
    assert second.modal_peak == pytest.approx(20.54, abs=0.02)
    assert (first.modal_peak, first.peak) == pytest.approx((68.5, 68.5), abs=0.05)
    assert [speed[-1] for speed in run.speeds.values()] == [0, 0, 0]


def test_two_masses_follow_the_closed_form():
    run = Drive(motor_inertia=0.03, masses=[KNITTING]).start_up(torque=30, angular_speed=20)
    frequency = math.sqrt(3_069 / 0.03)
    phase = math.acos(1 - 17.7 / 30)
    held = run.speeds["knitting"] == 0
    assert run.time[held].max() == pytest.approx(phase / frequency, rel=1e-6)
    assert run.torques["knitting"][held] == pytest.approx(
        30 * (1 - np.cos(frequency * run.time[held]))
    )
    mean = 17.7 + 0.021 * 12.3 / 0.051
    rate = 30 * frequency * math.sin(phase) / math.sqrt(3_069 * (1 / 0.03 + 1 / 0.021))
    assert run.loads["knitting"].peak == pytest.approx(
        mean + math.hypot(mean - 17.7, rate), rel=1e-3
    )


@pytest.mark.parametrize("seed", range(6))
def test_energy_balances_in_a_random_tree(seed):
    rng, masses = np.random.default_rng(seed), []
    for index in range(rng.integers(1, 6)):
        driver = str(rng.choice(["motor", *(mass.name for mass in masses)]))
        inertia, stiffness, resistance = rng.uniform([0.01, 50, 0], [0.05, 3000, 10])
        masses.append(
            DrivenMass(
                name=str(index),
                driver=driver,
                inertia=inertia,
                stiffness=stiffness,
                resistance=resistance,
            )
        )
    torque = 1.05 * sum(mass.resistance for mass in masses)
    run = Drive(motor_inertia=0.02, masses=masses).start_up(torque=torque, angular_speed=2)
    spent = 0.01 * run.speeds["motor"][-1] ** 2
    for mass in masses:
        speed = run.speeds[mass.name]
        spent += mass.inertia * speed[-1] ** 2 / 2
        spent += run.torques[mass.name][-1] ** 2 / (2 * mass.stiffness)
        spent += mass.resistance * trapezoid(np.abs(speed), run.time)
    assert spent == pytest.approx(torque * trapezoid(run.speeds["motor"], run.time), rel=1e-3)


def test_damping_settles_each_link_at_its_mean():
    damped = FOUR_MASSES.replace(masses=[mass.replace(damping=2) for mass in FOUR_MASSES.masses])
    run = damped.start_up(torque=48.6, angular_speed=100)
    for name, load in run.loads.items():
        assert run.torques[name][-1] == pytest.approx(load.mean, rel=1e-4)
        assert load.peak < load.modal_peak


def test_coupling_is_a_spring_in_series():
    coupled = FOUR_MASSES.with_coupling(stiffness=3_069, before="knitting")
    assert [mass.stiffness for mass in coupled.masses] == pytest.approx([1_940, 15_310, 3_069 / 2])
    plain, run = (drive.start_up(torque=48.6, angular_speed=50) for drive in (FOUR_MASSES, coupled))
    assert run.load_reduction(plain)["gear"] == plain.loads["gear"].peak / run.loads["gear"].peak


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: FOUR_MASSES.start_up(torque=22, angular_speed=100), "starts only above 22.1"),
        (lambda: FOUR_MASSES.start_up(torque=22.1001, angular_speed=100), "the run lasts"),
        (lambda: FOUR_MASSES.with_coupling(stiffness=1, before="gears"), "did you mean 'gear'"),
        (lambda: FOUR_MASSES.replace(masses=FOUR_MASSES.masses[::-1]), "after its driver"),
        (lambda: FOUR_MASSES.replace(masses=[KNITTING, KNITTING]), "two masses are named"),
        (lambda: FOUR_MASSES.replace(masses=[]), "one or more"),
    ],
)
def test_unusable_drive_is_refused(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def test_brake_sizing():
    torque = BRAKED.brake_torque(angular_speed=99.48, stopping_time=0.09)
    assert torque == pytest.approx(50.85, abs=0.005)
    order = BRAKED.stopping_order(torque=torque)
    assert list(order) == ["motor", "knitting", "take-down"]
    assert list(order.values()) == pytest.approx([0.49e-3, 0.85e-3, 5.91e-3], abs=5e-6)
    assert BRAKED.brake_torque(angular_speed=99.48, stopping_time=1) == 0
    assert list(FOUR_MASSES.stopping_order(torque=torque).items())[-1] == ("gear", math.inf)
