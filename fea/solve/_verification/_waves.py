"""Waves in bars. With Poisson's ratio zero, rod theory is exact for the solid too."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from fea._base import Floats
from fea.solve._analyses import MM_PER_M, Model
from fea.solve._bodies import Body, Pressure, Support, shares
from fea.solve._contact import Contacts, Obstacle, Stretch, Whole, integrate, reduce
from fea.solve._elements import DENSITY_TO_INTERNAL
from fea.solve._verification._check import STRESS, Check, elastic
from fea.solve._verification._grid import bar, grid
from geometry import Box

_STEEL = elastic(200_000, 0.0)
_SOUND_SPEED = math.sqrt(_STEEL.youngs_modulus / (_STEEL.density * DENSITY_TO_INTERNAL))  # mm/s
_LENGTH = 100.0  # mm, of a bar 1 mm square
_ROUND_TRIP = 2 * _LENGTH / _SOUND_SPEED
_SPEED = 1.0  # m/s
_RUN_IN = 0.25e-6  # s; a little longer than the wave takes to cross an element
_WAVE_STRESS = _STEEL.youngs_modulus * MM_PER_M * _SPEED / _SOUND_SPEED
_TRAVEL = MM_PER_M * _SPEED * _ROUND_TRIP  # mm that the wall moves while it pushes


def bar_on_wall(cell_type: str) -> Iterator[Check]:
    run, stress, speed = _strike(0.0, cell_type, _RUN_IN)
    time, force, ledger = run.time, run.normal[:, 0], run.ledger
    passing = (time > 0.3 * _ROUND_TRIP) & (time < 0.7 * _ROUND_TRIP)
    release = time[force > _WAVE_STRESS / 2][-1]
    name = "Bar on a rigid wall"
    yield Check(f"{name}: stress at mid-length, MPa", _WAVE_STRESS, stress[passing].mean(), STRESS)
    yield Check(f"{name}: time in contact, µs", 1e6 * _ROUND_TRIP, 1e6 * release, STRESS)
    yield Check(f"{name}: rebound speed, m/s", _SPEED, speed - _SPEED, STRESS)
    energy = (ledger.kinetic + ledger.strain)[-1]
    yield Check(f"{name}: energy at the end, mJ", _WAVE_STRESS * _TRAVEL, energy, STRESS)


def bar_through_spring(cell_type: str) -> Iterator[Check]:
    """σ = (E·v/s)·(1 − exp(−s·c·t/(E·A))) at the struck end, until the echo returns."""
    spring = 2_000.0  # N/mm
    run, stress, _ = _strike(1 / spring, cell_type)
    for delay in (0.2, 0.45):
        growth = _SOUND_SPEED * spring * delay * _ROUND_TRIP / _STEEL.youngs_modulus
        yield Check(
            f"Bar struck through a spring: stress {1e6 * delay * _ROUND_TRIP:g} µs behind the "
            "front, MPa",
            _WAVE_STRESS * (1 - math.exp(-growth)),
            np.interp((0.25 + delay) * _ROUND_TRIP, run.time, stress),
            STRESS,
        )


def stepped_bar(cell_type: str) -> Iterator[Check]:
    """A smooth pulse of 1 MPa, long against the step, runs from 2 mm² into 1 mm²."""
    pulse = 60 / _SOUND_SPEED
    mesh = grid(
        (60, 2, 1),
        lambda u, v, w: (150 * u, 2 * v, w),
        cell_type,
        keep=lambda u, v, w: (u < 0.5) | (v < 0.5),
    )
    push = Pressure("u0", 1, history=lambda t: math.sin(math.pi * min(t / pulse, 1)) ** 2)
    # Held across, since the step lies to one side and would bend the bar.
    model = Model(mesh, _STEEL, Support(Box(y=0), "y"), push)
    result = model.transient(150 / _SOUND_SPEED, pulse / 100)
    computed = -result.stress_at((100, 0.5, 0.5))[:, 0].min()
    yield Check(
        "Stepped bar, areas 2 to 1: stress passed on, MPa", 2 * 2 / (2 + 1), computed, STRESS
    )


def _strike(
    compliance: float, cell_type: str, run_in: float = 0.0
) -> tuple[Stretch, Floats, float]:
    """A wall meets a bar at rest, through the reduction and contact law of a needle's impact.

    Returns the run, compressive stress at mid-length, and the bar's last speed, m/s.
    """
    mesh = bar((_LENGTH, 1, 1), (100, 1, 1), cell_type)
    body = Body(mesh, _STEEL)
    end = sparse.csr_array(np.outer(shares(mesh, "u0"), (1, 0, 0)).reshape(1, -1))
    guided = (3 * np.arange(len(mesh.points))[:, None] + (1, 2)).ravel()
    whole = Whole(body, Contacts.of(end, compliance=compliance), guided)
    reduced = reduce(whole, size=150, driven=1, shift_frequency=1 / _ROUND_TRIP)
    wall = Obstacle((MM_PER_M * _SPEED, 0.0))
    step = _ROUND_TRIP / 2_000
    run = next(integrate([reduced], [wall], step=step, run_in=run_in, steps_at_once=3_000))
    middle = body.stress_operator[6 * mesh.nodes(Box(x=_LENGTH / 2))]
    stress = -reduced.observer(middle)(run.coordinates[0], run.forces[0]).mean(axis=1)
    momentum = (body.mass @ reduced.displacement(run.speeds[0][-1:], 0 * run.forces[0][-1:])[0])[
        ::3
    ]
    return run, stress, float(momentum.sum() / body.total_mass)
