"""A few hundred Ritz modes of a body, from a block Krylov space."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from fea._base import Floats, Integers, Sparse
from fea.solve._bodies import Body, retardation_time
from fea.solve._cholesky import Factor
from fea.solve._runtime import product

_BLOCK = 16  # vectors solved together; random ones make up the number
_DEPENDENT = 1e-12  # share of a vector's squared length below which it adds nothing new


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
    rigid, free = rigid[:, held.argsort(kind="stable")], int(np.sum(~held))

    def inertia(vectors: Floats) -> Floats:
        by_node = np.ascontiguousarray(vectors).reshape(body.dofs // 3, -1)
        return product(body.nodal_mass, by_node).reshape(vectors.shape)

    times = {retardation_time(each) for each in body.materials.values()}
    start = factor.solve(struck.T.toarray())
    # Noise reaches the modes that the blow excites only through the other contacts.
    loads = [body.damping @ start] * (len(times) > 1)
    count = max(min(_BLOCK, size // 8) - start.shape[1] * (1 + len(loads)), 3)
    loads.append(inertia(np.random.default_rng(0).standard_normal((body.dofs, count))))
    start = np.hstack([start, factor.solve(np.hstack(loads))])
    basis = np.ascontiguousarray(_krylov(inertia, factor.solve, rigid, start, size)[:, free:])

    stiffness, on_bed = basis.T @ product(body.stiffness, basis), springs @ basis
    squares, mixing = linalg.eigh(stiffness + on_bed.T @ on_bed)
    damping = times.pop() * stiffness if len(times) == 1 else basis.T @ product(body.damping, basis)
    return Modes(
        shapes=np.hstack([rigid[:, :free], basis @ mixing], dtype=np.float32),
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
    """A mass-orthonormal basis that begins with the orthonormal vectors `first`."""
    width = block.shape[1]
    basis = np.empty((len(block), size + width), order="F")
    count = first.shape[1]
    basis[:, :count] = first
    while True:
        weighted = inertia(block)
        lengths = np.sqrt(np.einsum("ij,ij->j", block, weighted))
        scales = 1 / np.where(lengths > 0, lengths, np.inf)
        # A new block leans almost wholly on the last two, so one pass over the rest is enough.
        for earlier in (basis[:, max(count - 2 * width, 0) : count], basis[:, :count]):
            block -= earlier @ (earlier.T @ weighted)
            weighted = inertia(block)
            squares, mixing = np.linalg.eigh(block.T @ weighted * np.outer(scales, scales))
            new = mixing[:, squares > _DEPENDENT] / np.sqrt(squares[squares > _DEPENDENT])
            new, scales = scales[:, None] * new, np.ones(new.shape[1])
            block, weighted = block @ new, weighted @ new
        basis[:, count : count + block.shape[1]] = block
        count += block.shape[1]
        if count >= size or not block.shape[1]:
            return basis[:, : min(count, size)]
        block = solve(weighted)
