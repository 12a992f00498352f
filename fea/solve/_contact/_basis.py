"""A few hundred Ritz modes of a body, from a block Krylov space."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from fea._base import Floats, Integers, Sparse
from fea.solve._bodies import Body
from fea.solve._cholesky import Factor
from fea.solve._runtime import product

_BLOCK = 16  # vectors solved together; random ones make up the number
# The share of a vector's squared length below which it adds nothing new.
_DEPENDENT, _DEPENDENT_IN_SINGLE = 1e-12, 1e-3


@dataclass(frozen=True, eq=False)
class Modes:
    """Mass-normalised `shapes` with their ω², `squares`, of which the first `rigid` are zero.

    `factor` is that of K + shift·M. `damping` is the material's, between the modes.
    """

    shapes: Floats
    squares: Floats
    damping: Floats
    rigid: int
    factor: Factor
    shift: float


def ritz_modes(
    body: Body,
    fixed: Integers,
    struck: Sparse,
    *,
    size: int,
    shift_frequency: float,
    bed: Sparse | None = None,
    factor: Factor | None = None,
) -> Modes:
    """At most `size` modes, grown from the body's answer to a force on each row of `struck`.

    They gather about `shift_frequency` (Hz), which must be above zero for a free body. `bed` is
    springs to the ground, as rows times the root of their stiffness. Give a `factor` that exists.
    """
    shift = (2 * np.pi * shift_frequency) ** 2
    springs = sparse.csr_array((1, body.dofs)) if bed is None else bed
    if factor is None:
        shifted = body.stiffness + (shift * body.mass + springs.T @ springs)
        factor = body.factorise(shifted, fixed=fixed)
    rigid = body.rigid_modes[:, : 0 if len(fixed) else 6]
    held = np.linalg.norm(springs @ rigid, axis=0) > 1e-6 * np.sqrt(shift)
    rigid, on_springs, free = rigid[:, ~held], rigid[:, held], int(np.sum(~held))

    def inertia(vectors: Floats) -> Floats:
        by_node = np.ascontiguousarray(vectors).reshape(body.dofs // 3, -1)
        return product(body.nodal_mass, by_node).reshape(vectors.shape)

    start = factor.solve(struck.T.toarray())
    # Noise reaches the modes that the blow excites only through the other contacts.
    loads = [body.mass @ on_springs]
    if len({time for _, time in body.by_material}) > 1:
        loads.append(sum(time * product(own, start) for own, time in body.by_material))
    count = max(min(_BLOCK, size // 8) - sum(each.shape[1] for each in (start, *loads)), 3)
    loads.append(inertia(np.random.default_rng(0).standard_normal((body.dofs, count))))
    start = np.hstack([start, factor.solve(np.hstack(loads))])
    single = _krylov(inertia, factor.solve, rigid, start, size)[:, free:]

    basis = np.ascontiguousarray(single, float)
    shares = [(basis.T @ product(own, basis), time) for own, time in body.by_material]
    on_bed = springs @ basis
    squares, mixing = linalg.eigh(sum(own for own, _ in shares) + on_bed.T @ on_bed)
    damping = sum(time * own for own, time in shares)
    shapes = np.empty((body.dofs, free + len(squares)), np.float32)
    shapes[:, :free], shapes[:, free:] = rigid, single @ mixing.astype(np.float32)
    return Modes(
        shapes=shapes,
        squares=np.r_[np.zeros(free), np.maximum(squares, 0)],
        damping=np.pad(mixing.T @ damping @ mixing, (free, 0)),
        rigid=free,
        factor=factor,
        shift=shift,
    )


def _krylov(
    inertia: Callable[[Floats], Floats],
    solve: Callable[[Floats], Floats],
    first: Floats,
    block: Floats,
    size: int,
) -> Floats:
    """A mass-orthonormal basis in single precision, which begins with the vectors `first`."""
    basis = np.empty((len(block), size + block.shape[1]), np.float32, order="F")
    count, recent = first.shape[1], [(first, inertia(first))] if first.size else []
    basis[:, :count] = first
    while True:
        # A new block leans almost wholly on the last two, and only they need double precision.
        lengths = np.sqrt(np.einsum("ij,ij->j", block, inertia(block)))
        block = block[:, lengths > 0] / lengths[lengths > 0]
        for vectors, weighted in recent:
            block -= vectors @ (weighted.T @ block)
        block, weighted = _orthonormal(block, inertia(block), _DEPENDENT)
        block -= basis[:, :count] @ (basis[:, :count].T @ weighted.astype(np.float32))
        block, weighted = _orthonormal(block, inertia(block), _DEPENDENT_IN_SINGLE)
        basis[:, count : count + block.shape[1]] = block
        count += block.shape[1]
        if count >= size or not block.shape[1]:
            return basis[:, : min(count, size)]
        recent, block = [*recent[-1:], (block, weighted)], solve(weighted)


def _orthonormal(block: Floats, weighted: Floats, least: float) -> tuple[Floats, Floats]:
    squares, mixing = np.linalg.eigh(block.T @ weighted)
    new = mixing[:, squares > least] / np.sqrt(squares[squares > least])
    return block @ new, weighted @ new
