"""Bodies at rest, struck by moving obstacles: one-sided contact with Coulomb friction.

Time steps are BDF2's. It is of second order, and damps what a step cannot resolve, so stiff
contacts do not chatter. The energy that it takes shows as the imbalance.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fea._base import Floats
from fea.solve._contact._contacts import NORMALS, TANGENTS
from fea.solve._contact._kernels import Tracks
from fea.solve._contact._reduction import Reduced, Whole
from fea.solve._contact._steppers import DirectStepper, Histories, ReducedStepper, Stepper


@dataclass(frozen=True, eq=False)
class Obstacle:
    """A rigid surface at constant `velocity` (mm/s along the normal, and along the tangent).

    It is flat, or has `heights` (mm) along the normal at every `spacing` (mm) of the tangent from
    zero. These axes are the contact's own, with the normal turned by `tilt` (rad) to the tangent.
    """

    velocity: tuple[float, float]
    tilt: float = 0.0
    heights: Floats = field(default_factory=lambda: np.zeros(2))
    spacing: float = 1.0


class Ledger(NamedTuple):
    """Energies at each instant, N·mm. The work should equal the sum of the rest."""

    work: Floats
    friction: Floats
    damping: Floats
    kinetic: Floats
    strain: Floats


@dataclass(frozen=True, eq=False)
class Stretch:
    """Some consecutive steps; every array has a row for each.

    `coordinates` and `forces` (at the ports) are by body. By obstacle, `normal` is the force
    across its surface and `resistance` the force along its motion (N), and `opening` the
    contact's distance from it (mm). `unsettled` counts steps whose contact forces did not converge.
    """

    time: Floats
    coordinates: list[Floats]
    speeds: list[Floats]
    forces: list[Floats]
    normal: Floats
    resistance: Floats
    opening: Floats
    ledger: Ledger
    unsettled: int


def integrate(
    bodies: Sequence[Reduced] | Sequence[Whole],
    obstacles: Sequence[Obstacle],
    *,
    step: float,
    friction: float = 0.0,
    run_in: float = 0.0,
    steps_at_once: int = 200,
) -> Iterator[Stretch]:
    """Yield stretch after stretch for as long as the caller asks, in constant memory.

    The bodies share their first contacts, one for each obstacle. The obstacles gather speed
    smoothly within the time `run_in`, and so run half of it late. Time is in s.
    """
    driven = len(obstacles)
    kind: Any = ReducedStepper if isinstance(bodies[0], Reduced) else DirectStepper
    stepper: Stepper = kind(bodies, driven, friction, step)
    tracks = Tracks(
        np.array([each.velocity for each in obstacles], dtype=float),
        np.array([each.tilt for each in obstacles], dtype=float),
        np.array([each.heights for each in obstacles], dtype=float),
        float(obstacles[0].spacing),
    )
    shapes = 2 * [(sum(stepper.sizes),)] + 2 * [(stepper.port_count,)] + [(driven, 4)]
    past = [np.zeros((2, *shape)) for shape in shapes]
    accounts = _Accounts(stepper, tracks, step)
    splits = np.cumsum(stepper.sizes)[:-1]
    for first in itertools.count(1, steps_at_once):
        time = step * np.arange(first, first + steps_at_once)
        histories = Histories(
            *(np.concatenate([rows, np.zeros((len(time), *rows.shape[1:]))]) for rows in past)
        )
        share = np.minimum(time / run_in, 1) if run_in else np.ones(len(time))
        pace = share**2 * (3 - 2 * share)
        run = time - run_in * (share - share**3 + share**4 / 2)
        unsettled = stepper.advance(tracks, np.column_stack([run, pace]), histories)
        drives = histories.drives[2:]
        forces = _turned(histories.forces[2:], drives)[:, :driven]
        approach = _turned(histories.displacements[2:], drives)[:, :driven].real
        yield Stretch(
            time=time,
            coordinates=np.split(histories.coordinates[2:], splits, axis=1),
            speeds=np.split(histories.speeds[2:], splits, axis=1),
            forces=[histories.forces[2:, own] for own in stepper.own_ports],
            normal=forces.real,
            resistance=accounts.resistance(histories),
            opening=stepper.law.gap[:driven] + approach - drives[..., 0],
            ledger=accounts.enter(histories, pace),
            unsettled=unsettled,
        )
        past = [history[-2:] for history in histories]


def _turned(at_ports: Floats, drives: Floats) -> NDArray[np.complex128]:
    """Each contact's normal + i·tangential component, for the driven ones on the obstacle."""
    paired = at_ports[:, : 2 * at_ports.shape[1] // 3]
    pairs = np.asarray(paired[:, NORMALS] + 1j * paired[:, TANGENTS])
    pairs[:, : drives.shape[1]] *= drives[..., 2] - 1j * drives[..., 3]
    return pairs


class _Accounts:
    """Sums the work and the losses from stretch to stretch, by the trapezoidal rule."""

    def __init__(self, stepper: Stepper, tracks: Tracks, step: float) -> None:
        self._stepper = stepper
        self._step = step
        self._velocity = tracks.velocity @ np.array([1, 1j]) * np.exp(1j * tracks.tilt)
        self._sums = np.zeros(3)

    def resistance(self, histories: Histories) -> Floats:
        """Each obstacle's force along its own motion, N."""
        forces = histories.forces[2:, : 2 * len(self._velocity)]
        direction = np.exp(1j * np.angle(self._velocity))
        return np.asarray(
            forces[:, NORMALS] * direction.real + forces[:, TANGENTS] * direction.imag
        )

    def enter(self, histories: Histories, pace: Floats) -> Ledger:
        stepper = self._stepper
        coordinates, speeds, _, at_ports, drives = (history[2:] for history in histories)
        moved = histories.displacements
        moved = moved[2:] - (4 * moved[1:-1] - moved[:-2]) / 3
        slip = _turned(moved, drives).imag
        slip[:, : drives.shape[1]] -= drives[..., 1]
        forces = _turned(at_ports, drives)
        crosswise = slice(-forces.shape[1], None)
        rubbing = forces.imag * slip + at_ports[:, crosswise] * moved[:, crosswise]
        powers = np.column_stack(
            [
                self.resistance(histories) @ np.abs(self._velocity) * pace,
                -stepper.rate * rubbing.sum(axis=1),
                _quadratic(stepper.damping, speeds),
            ]
        )
        sums = self._sums + self._step * powers.cumsum(axis=0)
        self._sums = sums[-1]
        work, friction, damping = (sums - self._step * powers / 2).T
        (loaded,) = np.nonzero(at_ports.any(axis=0))
        strain = _quadratic(stepper.residual[loaded][:, loaded], at_ports[:, loaded])
        strain += _quadratic(stepper.stiffness, coordinates)
        strain += forces.real**2 @ stepper.law.compliance
        return Ledger(work, friction, damping, _quadratic(stepper.mass, speeds) / 2, strain / 2)


def _quadratic(matrix: Any, rows: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ji->i", rows, matrix @ rows.T))
