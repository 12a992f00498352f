"""A linear body as time stepping sees it: reduced to a few hundred coordinates, or whole."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import linalg, sparse

from fea._base import Floats, Integers, Sparse
from fea.solve._bodies import Body
from fea.solve._contact._contacts import Contacts
from fea.solve._runtime import product

Observer: TypeAlias = Callable[[Floats, Floats], Floats]

_NOISE = 4  # random vectors that start the Krylov space
_DEPENDENT = 1e-12  # share of a vector's squared length below which it adds nothing new


@dataclass(frozen=True, eq=False)
class Whole:
    """Every unknown of a body, for plain direct integration.

    `dashpots` (N·s/mm) tie each unknown to the ground, on top of the material's damping.
    """

    body: Body
    contacts: Contacts
    fixed: Integers
    dashpots: Floats | float = 0.0

    @property
    def stiffness(self) -> Sparse:
        return self.body.stiffness

    @property
    def mass(self) -> Sparse:
        return self.body.mass

    @cached_property
    def damping(self) -> Sparse:
        if not np.any(self.dashpots):
            return self.body.damping
        return self.body.damping + sparse.diags_array(np.full(self.body.dofs, self.dashpots))

    def observer(self, operator: Sparse, *, strain: bool = True) -> Observer:
        """A function from histories of coordinates and port forces to `operator`·displacement."""
        return lambda coordinates, _: np.asarray(operator @ coordinates.T).T

    def displacement(self, coordinates: Floats, forces: Floats) -> Floats:
        """Instants × unknowns, mm."""
        return coordinates

    def without_rigid(self, coordinates: Floats) -> Floats:
        """Double precision needs no such care as `Reduced.without_rigid` takes."""
        return coordinates


@dataclass(frozen=True, eq=False)
class Reduced:
    """Mass-normalised Ritz modes, with what they miss added as a static correction.

    The displacement is `shapes` times the coordinates followed by the port forces. `residual` is
    that correction at the ports themselves. `squares` are the modes' ω², and the first `rigid`
    are zero.
    """

    contacts: Contacts
    squares: Floats
    damping: Floats
    ports: Floats
    residual: Floats
    shapes: Floats
    rigid: int

    def observer(self, operator: Sparse, *, strain: bool = True) -> Observer:
        """As `Whole.observer`. A `strain` operator, such as stress, is blind to rigid motion."""
        observed = np.ascontiguousarray(product(operator, self.shapes).T)

        def observe(coordinates: Floats, forces: Floats) -> Floats:
            modal = self.without_rigid(coordinates) if strain else coordinates
            state = np.hstack([modal, forces], dtype=np.float32)
            used = state.any(axis=0)
            return np.asarray(state[:, used] @ observed[used])

        return observe

    def displacement(self, coordinates: Floats, forces: Floats) -> Floats:
        """Instants × unknowns, mm."""
        return np.asarray(np.hstack([coordinates, forces], dtype=np.float32) @ self.shapes.T)

    def without_rigid(self, coordinates: Floats) -> Floats:
        """In single precision a long rigid travel would drown the strain in round-off."""
        return np.where(np.arange(coordinates.shape[1]) < self.rigid, 0, coordinates)


def reduce(whole: Whole, *, size: int, driven: int, shift_frequency: float) -> Reduced:
    """Reduce a body to at most `size` modes from a block Krylov space.

    The space grows from the body's answer to its first `driven` contacts, about
    `shift_frequency` (Hz), which must be above zero for a free body.
    """
    body, loads = whole.body, whole.contacts.transient_ports.T.tocsc()
    shift = (2 * np.pi * shift_frequency) ** 2
    shifted = body.stiffness + shift * body.mass if shift else body.stiffness
    factor = body.factorise(shifted, fixed=whole.fixed)
    answers = factor.solve(loads.toarray(order="C"))

    rigid = body.rigid_modes[:, : 0 if len(whole.fixed) else 6]
    struck = answers[:, np.r_[: 2 * driven, 2 * len(whole.contacts) + np.arange(driven)]]
    # Noise reaches the modes that the blow excites only through the other contacts.
    noise = np.random.default_rng(0).standard_normal((len(answers), _NOISE))
    start = np.hstack([struck, factor.solve(np.hstack([body.damping @ struck, body.mass @ noise]))])
    basis = _krylov(body.mass, factor.solve, rigid, start, size)[:, rigid.shape[1] :]
    squares, mixing = linalg.eigh(basis.T @ product(body.stiffness, basis))

    modes = np.hstack([rigid, basis @ mixing])
    squares = np.r_[np.zeros(rigid.shape[1]), squares]
    ports = loads.T @ modes
    answers -= modes @ (ports / (squares + shift)).T
    residual = loads.T @ answers
    return Reduced(
        contacts=whole.contacts,
        squares=squares,
        damping=modes.T @ product(whole.damping, modes),
        ports=ports,
        residual=(residual + residual.T) / 2,
        shapes=np.hstack([modes, answers], dtype=np.float32),
        rigid=rigid.shape[1],
    )


def _krylov(
    mass: Sparse, solve: Callable[[Floats], Floats], first: Floats, block: Floats, size: int
) -> Floats:
    """A mass-orthonormal basis that begins with the orthonormal vectors `first`."""
    width = block.shape[1]
    basis = np.empty((len(block), size + width), order="F")
    count = first.shape[1]
    basis[:, :count] = first
    while count < size:
        weighted = mass @ block
        lengths = np.sqrt(np.einsum("ij,ij->j", block, weighted))
        block, weighted = (
            each[:, lengths > 0] / lengths[lengths > 0] for each in (block, weighted)
        )
        # A new block leans almost wholly on the last two, so one pass over the rest is enough.
        for earlier in (basis[:, max(count - 2 * width, 0) : count], basis[:, :count]):
            # Transposed, so that BLAS reads the basis in the order in which it is stored.
            block = block - ((weighted.T @ earlier) @ earlier.T).T
            weighted = mass @ block
            squares, mixing = np.linalg.eigh(block.T @ weighted)
            new = mixing[:, squares > _DEPENDENT] / np.sqrt(squares[squares > _DEPENDENT])
            block, weighted = block @ new, weighted @ new
        if not block.shape[1]:
            break
        basis[:, count : count + block.shape[1]] = block
        count += block.shape[1]
        block = solve(weighted)
    return basis[:, : min(count, size)]
