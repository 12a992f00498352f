"""One time step for bodies that are joined at their contacts: reduced, or direct.

The scheme is a linear two-step method of second order, between BDF2 and the trapezoidal rule. It
hardly damps what a step resolves. It halves at each step what a step cannot resolve, so stiff
contacts do not chatter.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from fea._base import Floats, Integers
from fea.solve._contact._kernels import Bench, ContactLaw, Ports, Tracks, resolve
from fea.solve._contact._reduction import Reduced, Whole
from fea.solve._runtime import compiled

_SURVIVING = 0.5  # of an unresolved vibration, after one step
# The rows of a state: now; what the past gives of the next step; and of the one after that.
POSITION, SPEED, _RESTING, _COASTING, _LATER_POSITION, _LATER_SPEED = range(6)


class Records(NamedTuple):
    """`reports` and `powers` have a row for every step, and the rest one for each `stride`."""

    reports: Floats
    powers: Floats
    coordinates: Floats
    speeds: Floats
    forces: Floats
    stored: Floats
    stride: int


class Stepper:
    """`own_ports` numbers each body's ports among all; where they meet, they yield in series."""

    flexibility: Floats

    def __init__(
        self, bodies: Sequence[Reduced | Whole], own_ports: Sequence[Integers], step: float
    ) -> None:
        self._own_ports, self._step = own_ports, step
        self._count = 1 + max(int(own.max()) for own in own_ports)
        self.starts = np.cumsum([0, *(body.mass.shape[0] for body in bodies)])
        self.state = np.zeros((6, self.starts[-1]))
        new = 2 / ((1 + _SURVIVING) * (3 - _SURVIVING)) * step
        last = 4 * (1 - _SURVIVING) / (3 - _SURVIVING)
        self._rate = 1 / new
        self._scheme = np.array([1 / new, last, 2 * _SURVIVING * new, _SURVIVING**2 * new])
        self._residual = self._in_series([body.residual for body in bodies])
        everywhere = sparse.eye_array(self._count, format="csc")
        self._rows = [
            everywhere[:, own] @ body.ports for own, body in zip(own_ports, bodies, strict=True)
        ]

    def advance(
        self, law: ContactLaw, tracks: Tracks, bench: Bench, clocks: Floats, records: Records
    ) -> int:
        """Take a step for each clock, and return how many did not settle."""
        raise NotImplementedError

    def displacement(self, port: int, forces: Floats) -> float:
        """A port's displacement now, mm."""
        positions = np.split(self.state[POSITION], self.starts[1:-1])
        moved = sum(
            (rows[[port]] @ own)[0] for rows, own in zip(self._rows, positions, strict=True)
        )
        return float(moved + self._residual[port] @ forces)

    def restart(self, coordinate: int, position: float, speed: float) -> None:
        """Let a coordinate that nothing holds go on from here, as if it had always coasted."""
        _, last, _, later = self._scheme
        resting = position + speed * (self._step - 1 / self._rate)
        carried = (1 - last) * position + later * speed
        self.state[:, coordinate] = position, speed, resting, speed, carried, (1 - last) * speed

    def _in_series(self, flexibilities: Sequence[Floats | None]) -> Floats:
        total = np.zeros((self._count, self._count), np.float32)
        for own, flexibility in zip(self._own_ports, flexibilities, strict=True):
            if flexibility is not None:
                total[np.ix_(own, own)] += flexibility
        return total

    def _ports(self, rows: Floats, contacts: int) -> Ports:
        free, last = np.zeros((2, self._count))
        now, before = np.zeros((2, rows.shape[1]))
        known, residual = np.ones(self._count, dtype=bool), np.zeros(self._count, np.float32)
        return Ports(np.zeros(contacts), free, last, known, rows, now, before, residual)


class _Modes(NamedTuple):
    """(rate²·M + rate·C + K)⁻¹ is `diagonal` plus `coupling`, whose blocks begin at `starts`.

    A step's time goes into reading the matrices, so they are in single precision. They multiply
    only small changes, since a long rigid travel would drown the strain in round-off. The
    last three are room to work.
    """

    squares: Floats
    diagonal: Floats
    coupling: Floats
    starts: Integers
    response: Floats
    residual: Floats
    load: Floats
    change: Floats
    free: Floats


class ReducedStepper(Stepper):
    """Small dense matrices and a compiled loop."""

    def __init__(
        self, bodies: Sequence[Reduced], own_ports: Sequence[Integers], step: float, contacts: int
    ) -> None:
        super().__init__(bodies, own_ports, step)
        inverse = linalg.block_diag(*[body.inverse(self._rate) for body in bodies])
        rows = np.hstack(self._rows)
        response = rows @ inverse
        self.flexibility = (response @ rows.T + self._residual).astype(np.float32)
        diagonal = inverse.diagonal().copy()
        self._modes = _Modes(
            np.concatenate([body.squares for body in bodies]),
            diagonal,
            _single(inverse - np.diag(diagonal)),
            self.starts,
            _single(response),
            self._residual,
            np.zeros(len(diagonal), np.float32),
            np.zeros(len(diagonal), np.float32),
            np.zeros(len(diagonal)),
        )
        self._at = self._ports(_single(rows), contacts)

    def advance(
        self, law: ContactLaw, tracks: Tracks, bench: Bench, clocks: Floats, records: Records
    ) -> int:
        arguments = self._at, self._modes, self._scheme, self.state
        return int(_advance_reduced(law, tracks, bench, clocks, records, *arguments))


def _single(matrix: Floats) -> Floats:
    """Entries too small to matter are dropped: near underflow, they slow the processor."""
    kept = np.abs(matrix) > 1e-12 * np.abs(matrix).max()
    return np.ascontiguousarray(matrix * kept, np.float32)


class DirectStepper(Stepper):
    """Every unknown, with one sparse factorisation for each body: the reference."""

    def __init__(
        self,
        bodies: Sequence[Reduced | Whole],
        own_ports: Sequence[Integers],
        step: float,
        contacts: int,
    ) -> None:
        super().__init__(bodies, own_ports, step)
        self._mass = sparse.block_diag([body.mass for body in bodies], format="csr")
        self._stiffness = sparse.block_diag([body.stiffness for body in bodies], format="csr")
        self._matrix: Any = sparse.hstack([sparse.csr_array(each) for each in self._rows]).tocsr()
        self._solvers, flexibilities = zip(*(b.stepping(self._rate) for b in bodies), strict=True)
        self.flexibility = self._in_series(flexibilities) + self._residual
        self._at = self._ports(np.zeros((0, 0), np.float32), contacts)

    def advance(
        self, law: ContactLaw, tracks: Tracks, bench: Bench, clocks: Floats, records: Records
    ) -> int:
        state, ports, unsettled = self.state, self._at, 0
        for row, clock in enumerate(clocks):
            load = self._rate * (self._mass @ state[_COASTING]) - self._stiffness @ state[_RESTING]
            free = state[_RESTING] + self._solve(load)
            ports.last[:] = self._matrix @ state[POSITION] + ports.residual
            ports.free[:] = self._matrix @ free
            ports.normals[:] = ports.free[: len(ports.normals)]
            report, powers = records.reports[row], records.powers[row]
            unsettled += not resolve(law, tracks, ports, bench, clock, report, powers)
            state[POSITION] = free + self._solve(self._matrix.T @ bench.forces)
            ports.residual[:] = self._residual @ bench.forces
            _finish(law, bench, records, row, ports.residual, self._scheme, state)
        return unsettled

    def _solve(self, load: Floats) -> Floats:
        loads = np.split(load, self.starts[1:-1])
        return np.concatenate([solve(own) for solve, own in zip(self._solvers, loads, strict=True)])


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
    load, change, free = modes.load, modes.change, modes.free
    now, normals, residual = ports.now, ports.normals, ports.residual
    for row in range(len(clocks)):
        for index in range(size):
            resting = state[_RESTING, index]
            force = scheme[0] * state[_COASTING, index] - modes.squares[index] * resting
            free[index], load[index] = resting + modes.diagonal[index] * force, force
            ports.before[index] = state[POSITION, index]
        for body in range(len(modes.starts) - 1):
            start, end = modes.starts[body], modes.starts[body + 1]
            _add_products(modes.coupling, load, free, start, end, start, end)
        for index in range(size):
            change[index], now[index] = free[index] - now[index], free[index]
        _add_products(ports.rows, change, normals, 0, len(normals), 0, size)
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
            state[POSITION, index] = free[index] + change[index]
        _finish(law, bench, records, row, residual, scheme, state)
    return unsettled


@compiled(reorder=True, allocates=False)
def _add_products(
    matrix: Floats, vector: Floats, sums: Floats, first: int, last: int, left: int, right: int
) -> None:
    """sums += matrix·vector on a block, four rows to a pass."""
    row, columns = first, range(np.uint64(left), np.uint64(right))
    while row + 4 <= last:
        a = b = c = d = np.float32(0)
        for column in columns:
            a += matrix[row, column] * vector[column]
            b += matrix[row + 1, column] * vector[column]
            c += matrix[row + 2, column] * vector[column]
            d += matrix[row + 3, column] * vector[column]
        sums[row] += a
        sums[row + 1] += b
        sums[row + 2] += c
        sums[row + 3] += d
        row += 4
    for rest in range(row, last):
        a = np.float32(0)
        for column in columns:
            a += matrix[rest, column] * vector[column]
        sums[rest] += a


@compiled(reorder=True, allocates=False)
def _finish(
    law: ContactLaw,
    bench: Bench,
    records: Records,
    row: int,
    residual: Floats,
    scheme: Floats,
    state: Floats,
) -> None:
    """From a step's new positions to the rest of its state; and keep its record if it is due."""
    rate, last, soon, later = scheme[0], scheme[1], scheme[2], scheme[3]
    for index in range(state.shape[1]):
        position = state[POSITION, index]
        speed = rate * (position - state[_RESTING, index])
        acceleration = rate * (speed - state[_COASTING, index])
        state[SPEED, index] = speed
        state[_RESTING, index] = last * position + soon * speed + state[_LATER_POSITION, index]
        state[_COASTING, index] = last * speed + soon * acceleration + state[_LATER_SPEED, index]
        state[_LATER_POSITION, index] = (1 - last) * position + later * speed
        state[_LATER_SPEED, index] = (1 - last) * speed + later * acceleration
    if (row + 1) % records.stride:
        return
    kept, stored = row // records.stride, 0.0
    for index in range(state.shape[1]):
        records.coordinates[kept, index] = state[POSITION, index]
        records.speeds[kept, index] = state[SPEED, index]
    for index in range(bench.sizes[0]):
        port = bench.loaded[index]
        records.forces[kept, port] = bench.forces[port]
        stored += bench.forces[port] * residual[port]
    for contact in range(len(law.gap)):
        stored += law.compliance[contact] * bench.local[contact, 0] ** 2
    records.stored[kept] = stored / 2
