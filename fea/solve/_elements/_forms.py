"""The weak forms of linear elasticity. scikit-fem assembles each on a scalar quadratic basis.

With u the trial and v the test function, the stiffness of Hooke's law is

    a(u, v) = ∫ λ·div u·div v + 2G·ε(u):ε(v) = Σ C_ikjl ∫ ∂_k v_i·∂_l u_j.

So six scalar forms give all of it, since ∫ ∂_l v·∂_k u is the transpose of ∫ ∂_k v·∂_l u.
"""

from typing import Any

import numpy as np
from skfem import BilinearForm, LinearForm

from fea._base import Floats


def hooke(lame: float, shear: float) -> Floats:
    """C_ikjl = λ·δ_ik·δ_jl + G·(δ_ij·δ_kl + δ_il·δ_kj), MPa."""
    delta = np.eye(3)
    volumetric = np.einsum("ik,jl->ikjl", delta, delta)
    shearing = np.einsum("ij,kl->ikjl", delta, delta) + np.einsum("il,kj->ikjl", delta, delta)
    return np.asarray(lame * volumetric + shear * shearing)


def derivatives(k: int, l: int) -> Any:  # noqa: E741
    """∫ ∂_k v·∂_l u."""
    return BilinearForm(lambda u, v, _: v.grad[k] * u.grad[l])


def mass(density: float) -> Any:
    """∫ ρ·u·v, the same along each axis."""
    return BilinearForm(lambda u, v, _: density * u * v)


def divergence(j: int) -> Any:
    """∫ q·∂_j u, with q the linear pressure of rubber's mixed form."""
    return BilinearForm(lambda u, q, _: q * u.grad[j])


def load(values: Floats | float) -> Any:
    """∫ t·v, for one component t of a traction, given at the quadrature points."""
    return LinearForm(lambda v, _: values * v)
