"""Bodies joined at their contacts, and one BDF2 step for them: reduced, or direct."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from fea._base import Floats, Integers
from fea.solve._contact._contacts import Contacts
from fea.solve._contact._kernels import ContactLaw, Tracks, advance_reduced, meet, settle
from fea.solve._contact._reduction import Reduced, Whole


class Histories(NamedTuple):
    """A row for each step. The first two rows are the past that the next step needs."""

    coordinates: Floats
    speeds: Floats
    displacements: Floats
    forces: Floats
    drives: Floats


class Stepper:
    """The bodies' first `driven` contacts are shared: there they yield in series."""

    mass: Any
    damping: Any
    stiffness: Any
    residual: Any
    law: ContactLaw
    sizes: list[int]

    def __init__(self, contacts: Sequence[Contacts], driven: int, friction: float, step: float):
        self.rate = 1.5 / step
        ends = driven + np.cumsum([len(each) - driven for each in contacts])
        numbers = [
            np.r_[:driven, end - len(each) + driven : end]
            for each, end in zip(contacts, ends, strict=True)
        ]
        count = int(ends[-1])
        self.own_ports: list[Integers] = [
            np.r_[(2 * own[:, None] + [0, 1]).ravel(), 2 * count + own] for own in numbers
        ]
        self.port_count = 3 * count

        joined = [
            (each.gap, each.compliance, each.rubs, each.drag, each.two_sided) for each in contacts
        ]
        gap, compliance, rubs, drag, two_sided = (
            np.bincount(np.concatenate(numbers), np.concatenate(values)).astype(float)
            for values in zip(*joined, strict=True)
        )
        self._constants = gap, compliance, friction * (rubs > 0), drag, two_sided > 0

    def advance(self, tracks: Tracks, clocks: Floats, histories: Histories) -> int:
        """Fill the histories after their first two rows; return how many steps did not settle."""
        raise NotImplementedError

    def _spread(self, blocks: Sequence[Any]) -> Any:
        """Ports × coordinates of all the bodies, from each one's own."""
        everywhere = sparse.eye_array(self.port_count, format="csc")
        return [
            everywhere[:, own] @ block for own, block in zip(self.own_ports, blocks, strict=True)
        ]

    def _in_series(self, flexibilities: Sequence[Floats]) -> Floats:
        total = np.zeros((self.port_count, self.port_count))
        for own, flexibility in zip(self.own_ports, flexibilities, strict=True):
            total[np.ix_(own, own)] += flexibility
        return total


class ReducedStepper(Stepper):
    """Small dense matrices and a compiled loop."""

    def __init__(self, bodies: Sequence[Reduced], driven: int, friction: float, step: float):
        super().__init__([body.contacts for body in bodies], driven, friction, step)
        self.sizes = [len(body.squares) for body in bodies]
        self.mass = sparse.eye_array(sum(self.sizes))
        self.damping = linalg.block_diag(*[body.damping for body in bodies])
        self.stiffness = sparse.diags_array(np.concatenate([body.squares for body in bodies]))
        self.residual = self._in_series([body.residual for body in bodies])
        ports = np.hstack(self._spread([body.ports for body in bodies]))
        inverse = np.linalg.inv(
            self.rate**2 * self.mass + self.rate * self.damping + self.stiffness
        )
        response = ports @ inverse
        self.law = ContactLaw(response @ ports.T + self.residual, *self._constants)
        # A step's time goes into reading these, so single precision nearly halves it.
        inverse, ports, response = (
            np.ascontiguousarray(each, np.float32) for each in (inverse, ports.T, response)
        )
        self._matrices = self.stiffness.diagonal(), inverse, ports, response

    def advance(self, tracks: Tracks, clocks: Floats, histories: Histories) -> int:
        return int(
            advance_reduced(self.law, tracks, clocks, self.rate, *self._matrices, *histories)
        )


class DirectStepper(Stepper):
    """Every unknown, with one sparse factorisation for each body: the reference."""

    def __init__(self, bodies: Sequence[Whole], driven: int, friction: float, step: float):
        super().__init__([each.contacts for each in bodies], driven, friction, step)
        self.sizes = [each.body.mass.shape[0] for each in bodies]
        self.mass, self.damping, self.stiffness = (
            sparse.block_diag(matrices, format="csr")
            for matrices in zip(*((b.mass, b.damping, b.stiffness) for b in bodies), strict=True)
        )
        self.residual = sparse.csr_array((self.port_count, self.port_count))
        ports = [each.contacts.transient_ports for each in bodies]
        self._ports = sparse.hstack(self._spread(ports)).tocsr()
        self._factors = [
            each.body.factorise(
                self.rate**2 * each.mass + self.rate * each.damping + each.stiffness,
                fixed=each.fixed,
            )
            for each in bodies
        ]
        flexibilities = [
            factor.flexibility(own.T) for factor, own in zip(self._factors, ports, strict=True)
        ]
        self.law = ContactLaw(self._in_series(flexibilities), *self._constants)

    def advance(self, tracks: Tracks, clocks: Floats, histories: Histories) -> int:
        coordinates, speeds, displacements, forces, drives = histories
        unsettled = 0
        for row in range(2, len(coordinates)):
            resting, speed, anchor = (
                (4 * history[row - 1] - history[row - 2]) / 3
                for history in (coordinates, speeds, displacements)
            )
            free = resting + self._solve(self.rate * (self.mass @ speed) - self.stiffness @ resting)
            displacements[row] = self._ports @ free
            forces[row] = forces[row - 1]
            meet(tracks, clocks[row - 2], self.rate, displacements[row - 1], drives[row])
            unsettled += not settle(self.law, drives[row], anchor, displacements[row], forces[row])
            coordinates[row] = free + self._solve(self._ports.T @ forces[row])
            speeds[row] = self.rate * (coordinates[row] - resting)
        return unsettled

    def _solve(self, load: Floats) -> Floats:
        loads = np.split(load, np.cumsum(self.sizes)[:-1])
        return np.concatenate([f.solve(own) for f, own in zip(self._factors, loads, strict=True)])
