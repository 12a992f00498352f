"""K·u = f."""

import numpy as np

from fea._base import Floats
from fea.solve._analyses._results import StaticResult
from fea.solve._bodies import Body, Restraint
from fea.solve._cholesky import Factor
from geometry import AnalysisError

_TRUSTED_ERROR = 1e-3


def solve_static(body: Body, restraint: Restraint, factor: Factor, forces: Floats) -> StaticResult:
    """Solve, and refine once: that removes round-off, and shows whether it has taken over."""
    stiffness = body.stiffness
    first = restraint.imposed + factor.solve(forces - stiffness @ restraint.imposed)
    correction = factor.solve(forces - stiffness @ first)
    if not np.abs(correction).max() <= _TRUSTED_ERROR * np.abs(first).max():
        raise AnalysisError(
            "round-off swamps the answer: the model is nearly free to move, as when two parts "
            "meet only at an edge or a point"
        )
    displacement = first + correction
    elastic = stiffness @ displacement
    reactions = np.zeros(body.dofs)
    reactions[restraint.fixed] = (elastic - forces)[restraint.fixed]
    energy = float(displacement @ elastic) / 2
    return StaticResult(body, displacement.reshape(-1, 3), reactions.reshape(-1, 3), energy)
