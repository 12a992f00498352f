"""K·φ = ω²·M·φ, by ARPACK's Lanczos method with shift and inversion."""

import numpy as np
from scipy import linalg

from fea._base import Floats
from fea.solve._analyses._results import ModalResult
from fea.solve._bodies import Body, Restraint
from fea.solve._elements import TONNES_PER_KG
from geometry import AnalysisError

# As a share of the mesh's highest ω²: far above round-off, and near or below a part's lowest.
_SHIFT = 1e-11
_SPARE_MODES = 2  # so that a pair of equal frequencies at the end of the list is found whole


def solve_modes(body: Body, restraint: Restraint, count: int) -> ModalResult:
    """The lowest modes. Rigid ones are known, and Lanczos can miss some of six equal roots."""
    rigid = restraint.free_motions()
    if rigid.size:
        rigid = rigid @ linalg.inv(linalg.cholesky(rigid.T @ (body.mass @ rigid)))
    squares, shapes = np.zeros(rigid.shape[1]), rigid
    if count > len(squares):
        elastic_squares, elastic = _elastic_modes(body, restraint, rigid, count - len(squares))
        squares, shapes = np.r_[squares, elastic_squares], np.hstack([rigid, elastic])
    vectors = shapes.T[:count]
    signs = np.sign(vectors[np.arange(count), np.abs(vectors).argmax(axis=1)])
    nodal = vectors.reshape(count, -1, 3)
    peaks = np.linalg.norm(nodal, axis=2).max(axis=1)
    return ModalResult(
        body,
        nodal * (signs / peaks)[:, None, None],
        frequencies=np.sqrt(squares[:count].clip(0)) / (2 * np.pi),
        modal_masses=1 / peaks**2 / TONNES_PER_KG,
    )


def most_modes(body: Body, restraint: Restraint) -> int:
    """Lanczos needs twice as many vectors as modes."""
    return (body.dofs - len(restraint.fixed)) // 2 - _SPARE_MODES - 1


def _elastic_modes(
    body: Body, restraint: Restraint, rigid: Floats, count: int
) -> tuple[Floats, Floats]:
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    stiffness, mass = body.stiffness, body.mass
    shift = _SHIFT * np.median(stiffness.diagonal() / mass.diagonal())
    factor = body.factorise(stiffness + shift * mass, restraint.fixed)
    momenta = mass @ rigid

    def invert(load: Floats) -> Floats:
        answer = factor.solve(load - momenta @ (rigid.T @ load))
        return np.asarray(answer - rigid @ (momenta.T @ answer))

    start = invert(mass @ np.random.default_rng(0).standard_normal(body.dofs))
    inverse = LinearOperator(mass.shape, invert, dtype=float)
    try:
        squares, shapes = eigsh(
            stiffness, count + _SPARE_MODES, mass, -shift, v0=start, OPinv=inverse, tol=1e-10
        )
    except ArpackError as error:
        raise AnalysisError(f"the natural frequencies did not converge: {error}") from error
    order = np.argsort(squares)
    return squares[order], shapes[:, order]
