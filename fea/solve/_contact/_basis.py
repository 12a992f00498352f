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
_STRIP = 64  # rows of a projected matrix that are worked out together
# The share of a vector's squared length below which it adds nothing new, in either pass.
_DEPENDENT, _DEPENDENT_AGAIN = 1e-11, 0.05
_CLEARLY_INDEPENDENT = 1e-5  # the shortest squared length in a block, over the longest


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

    # With a unit total mass, no number comes near the end of single precision's range.
    total = float(body.nodal_mass.sum())
    unit_mass = (body.nodal_mass / total).astype(np.float32)

    def inertia(vectors: Floats) -> Floats:
        return product(unit_mass, vectors.reshape(body.dofs // 3, -1)).reshape(vectors.shape)

    start = factor.solve_single(struck.T.toarray())
    # Noise reaches the modes that the blow excites only through the other contacts.
    loads = [inertia(on_springs)]
    if len({time for _, time in body.by_material}) > 1:
        loads.append(np.sum([time * (own @ start) for own, time in body.by_material], axis=0))
    count = max(min(_BLOCK, size // 8) - sum(each.shape[1] for each in (start, *loads)), 3)
    loads.append(inertia(np.random.default_rng(0).standard_normal((body.dofs, count))))
    start = np.hstack([start, factor.solve_single(np.hstack(loads))])
    start /= np.abs(start).max(axis=0).clip(1e-30)
    first = (rigid * np.sqrt(total)).astype(np.float32)
    single = _krylov(inertia, factor.solve_single, first, start, size)[:, free:]

    basis = np.multiply(single, total**-0.5, dtype=float, order="C")
    shares = [(_projected(own, basis), time) for own, time in body.by_material]
    on_bed = springs @ basis
    squares, mixing = linalg.eigh(sum(own for own, _ in shares) + on_bed.T @ on_bed)
    damping = sum(time * own for own, time in shares)
    shapes = np.empty((body.dofs, free + len(squares)), np.float32)
    shapes[:, :free] = rigid
    np.matmul(single, (mixing / np.sqrt(total)).astype(np.float32), out=shapes[:, free:])
    return Modes(
        shapes=shapes,
        squares=np.r_[np.zeros(free), np.maximum(squares, 0)],
        damping=np.pad(mixing.T @ damping @ mixing, (free, 0)),
        rigid=free,
        factor=factor,
        shift=shift,
    )


def _projected(matrix: Sparse, basis: Floats) -> Floats:
    """basisᵀ·matrix·basis for a symmetric matrix, from one triangle."""
    forces, upper = product(matrix, basis), np.zeros((basis.shape[1],) * 2)
    for start in range(0, len(upper), _STRIP):
        strip = slice(start, start + _STRIP)
        upper[strip, start:] = forces[:, strip].T @ basis[:, start:]
    return np.triu(upper) + np.triu(upper, 1).T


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
        # A new block leans almost wholly on the last two. A second pass takes out the round-off.
        lengths = np.sqrt(np.einsum("ij,ij->j", block, block), dtype=np.float32)
        block = block * np.divide(np.sqrt(len(block)), lengths, where=lengths > 0, out=lengths)
        for vectors, weighted in recent:
            block -= vectors @ (weighted.T @ block)
        block, weighted = _orthonormal(block, inertia, _DEPENDENT)
        block -= basis[:, :count] @ (basis[:, :count].T @ weighted)
        block, weighted = _orthonormal(block, inertia, _DEPENDENT_AGAIN)
        basis[:, count : count + block.shape[1]] = block
        count += block.shape[1]
        if count >= size or not block.shape[1]:
            return basis[:, : min(count, size)]
        recent, block = [*recent[-1:], (block, weighted)], solve(weighted)


def _orthonormal(
    block: Floats, inertia: Callable[[Floats], Floats], least: float
) -> tuple[Floats, Floats]:
    """The independent part of a block, and its inertia.

    Single precision cannot tell which vector is all but dependent. It would blow up round-off,
    and mix it into the good vectors.
    """
    for precision in (np.float32, np.float64):
        block = np.asarray(block, precision)
        weighted = inertia(block)
        squares, mixing = np.linalg.eigh(block.T.astype(float) @ weighted.astype(float))
        if not len(squares) or squares[0] > _CLEARLY_INDEPENDENT * squares[-1]:
            break
    new = (mixing[:, squares > least] / np.sqrt(squares[squares > least])).astype(block.dtype)
    return np.asarray(block @ new, np.float32), np.asarray(weighted @ new, np.float32)
