"""M·a + C·v + K·u = f(t), by the trapezoidal rule: second order, and it conserves energy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea._base import Floats
from fea.solve._analyses._results import TransientResult
from fea.solve._bodies import Body, Load, Restraint, VectorField, evaluate
from fea.solve._runtime import check_history
from geometry import Checked, InputError, parameter

MM_PER_M = 1e3
_MOST_STEPS = 10_000_000


@dataclass(frozen=True, kw_only=True)
class Transient(Checked):
    """The times of a transient, and its velocity at the start in m/s."""

    duration: float = parameter(unit="s", meaning="length of the transient")
    step: float = parameter(unit="s", meaning="time step")
    keep_every: int = parameter(1, "", "steps from one stored instant to the next")
    initial_velocity: VectorField

    def _check(self) -> None:
        reason = f"so that the duration takes from 1 to {_MOST_STEPS:,} steps"
        self._require("step", self.duration / _MOST_STEPS, self.duration, reason)

    @property
    def time(self) -> Floats:
        """From zero to the first step at or after the duration, s."""
        return self.step * np.arange(math.ceil(self.duration / self.step - 1e-6) + 1)

    def start(self, body: Body, restraint: Restraint) -> Floats:
        """Each unknown's velocity at the start, mm/s."""
        if restraint.imposed.any():
            raise InputError("a Support's displacement works in statics only, not in a transient")
        given = evaluate("initial_velocity", self.initial_velocity, body.mesh.points)
        velocity = MM_PER_M * given.ravel()
        velocity[restraint.fixed] = 0
        return velocity


def solve_transient(
    body: Body, restraint: Restraint, loads: Sequence[Load], settings: Transient
) -> TransientResult:
    """Integrate every unknown directly, with one factorisation."""
    time, step = settings.time, settings.step
    kept = np.unique(np.r_[: len(time) : settings.keep_every, len(time) - 1])
    check_history(len(kept), body.dofs, "raise keep_every")
    velocity = settings.start(body, restraint)
    patterns = np.array([load._nodal_forces(body.mesh) for load in loads]).reshape(-1, body.dofs)
    factors = np.array([load._factors(time) for load in loads]).reshape(-1, len(time))
    stiffness, mass = body.stiffness, body.mass
    damped = any(material.damping_ratio for material in body.materials.values())
    matrix = stiffness + 4 / step**2 * mass
    factor = body.factorise(matrix + 2 / step * body.damping if damped else matrix, restraint.fixed)

    displacement, elastic, momentum = np.zeros(body.dofs), np.zeros(body.dofs), mass @ velocity
    displacements = np.zeros((len(kept), body.dofs))
    energies = np.zeros((4, len(kept)))
    energies[0, 0] = velocity @ momentum / 2
    lost, work, row = 0.0, 0.0, 1
    for index in range(1, len(time)):
        force = (factors[:, index - 1] + factors[:, index]) / 2 @ patterns
        # This form needs no acceleration, and so no second factor to find the first one.
        change = factor.solve(2 * (force - elastic) + 4 / step * momentum)
        displacement += change
        velocity = 2 / step * change - velocity
        elastic, momentum = stiffness @ displacement, mass @ velocity
        work += float(force @ change)
        if damped:
            lost += change @ (body.damping @ change) / step
        if index == kept[row]:
            displacements[row] = displacement
            energies[:, row] = velocity @ momentum / 2, displacement @ elastic / 2, lost, work
            row += 1
    return TransientResult(body, displacements.reshape(len(kept), -1, 3), time[kept], *energies)
