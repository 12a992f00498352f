"""The time step of reduced bodies. It imports numba, so it is loaded on first use."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg

from fea._base import Floats, Integers
from fea.solve._contact._kernels import Bench, ContactLaw, Ports, Tracks, resolve
from fea.solve._contact._reduction import Reduced
from fea.solve._contact._steppers import COASTING, POSITION, RESTING, Records, Stepper, finish
from fea.solve._contact._strips import STRIP, Strips, multiply, strips
from fea.solve._runtime import compiled


class _Modes(NamedTuple):
    """(rate²·M + rate·C + K)⁻¹ is `diagonal` plus `coupling`, which `strips` has packed.

    A step's time goes into reading the matrices, so they are in single precision. They multiply
    only small changes, since a long rigid travel would drown the strain in round-off. No contact's
    normal moves by more than its `reach` times the length of `weights`·change. The last two are
    room to work.
    """

    squares: Floats
    diagonal: Floats
    coupling: Strips
    response: Floats
    residual: Floats
    weights: Floats
    reach: Floats
    load: Floats
    change: Floats


class ReducedStepper(Stepper):
    """Small dense matrices and a compiled loop."""

    def __init__(
        self, bodies: Sequence[Reduced], own_ports: Sequence[Integers], step: float, contacts: int
    ) -> None:
        super().__init__(bodies, own_ports, step, contacts)
        inverse = linalg.block_diag(*[body.inverse(self._rate) for body in bodies])
        rows = np.hstack(self._rows)
        response = rows @ inverse
        self.flexibility = (response @ rows.T + self._residual).astype(np.float32)
        diagonal = inverse.diagonal().copy()
        self._modes = _Modes(
            np.concatenate([body.squares for body in bodies]),
            diagonal,
            strips(_single(inverse - np.diag(diagonal))),
            _single(response),
            self._residual,
            *_reach(rows[:contacts]),
            np.zeros(len(diagonal), np.float32),
            np.zeros(len(diagonal) + STRIP, np.float32),
        )
        self._at = self._ports(_single(rows), contacts)

    def advance(
        self, law: ContactLaw, tracks: Tracks, bench: Bench, clocks: Floats, records: Records
    ) -> int:
        arguments = self._at, self._modes, self._scheme, self.state
        return int(_advance_reduced(law, tracks, bench, clocks, records, *arguments))


def _reach(normals: Floats) -> tuple[Floats, Floats]:
    """Weights for the coordinates, and each normal's bound by Cauchy and Schwarz.

    A coordinate that moves few contacts, as the travel along the trick does, gets almost no weight.
    """
    sizes = np.abs(normals)
    weights = np.quantile(sizes, 0.75, axis=0) + 1e-6 * sizes.max()
    return weights, np.linalg.norm(sizes / weights, axis=1)


def _single(matrix: Floats) -> Floats:
    """Entries too small to matter are dropped: near underflow, they slow the processor."""
    kept = np.abs(matrix) > 1e-12 * np.abs(matrix).max()
    return np.ascontiguousarray(matrix * kept, np.float32)


@compiled(reorder=True, allocates=False)
def _advance_reduced(
    law: ContactLaw,
    tracks: Tracks,
    bench: Bench,
    clocks: Floats,
    records: Records,
    ports: Ports,
    modes: _Modes,
    scheme: Floats,
    state: Floats,
) -> int:
    size, unsettled = state.shape[1], 0
    load, change = modes.load, modes.change
    now, normals, residual = ports.now, ports.normals, ports.residual
    for row in range(len(clocks)):
        for index in range(size):
            force = scheme[0] * state[COASTING, index]
            load[index] = force - modes.squares[index] * state[RESTING, index]
            ports.before[index] = state[POSITION, index]
        multiply(modes.coupling, load, change)
        moved = 0.0
        for index in range(size):
            resting = state[RESTING, index]
            force = scheme[0] * state[COASTING, index] - modes.squares[index] * resting
            free = resting + modes.diagonal[index] * force + change[index]
            moved += (modes.weights[index] * (free - now[index])) ** 2
            now[index] = free
        moved = np.sqrt(moved)
        for contact in range(len(normals)):
            normals[contact] -= modes.reach[contact] * moved
        ports.known[:] = False

        report, powers = records.reports[row], records.powers[row]
        unsettled += not resolve(law, tracks, ports, bench, clocks[row], report, powers)

        change[:] = 0
        residual[:] = 0
        for loaded in range(bench.sizes[0]):
            port = bench.loaded[loaded]
            single = np.float32(bench.forces[port])
            for index in range(size):
                change[index] += single * modes.response[port, index]
            for index in range(len(residual)):
                residual[index] += single * modes.residual[port, index]
        for index in range(size):
            state[POSITION, index] = now[index] + change[index]
        finish(law, bench, records, row, residual, scheme, state)
    return unsettled
