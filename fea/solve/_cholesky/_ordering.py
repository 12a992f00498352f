"""An order of elimination that keeps the factor sparse."""

import numpy as np
from scipy import sparse

from fea._base import Integers, Sparse
from geometry import GMSH_LOCK

# Vertices. Below this, minimum degree gives the smaller factor, and need not wait for gmsh.
_WORTH_DISSECTION = 4000


def elimination_ranks(graph: Sparse) -> Integers:
    """When to eliminate each vertex of a symmetric graph."""
    links = sparse.triu(graph, 1).astype(bool)
    links = (links + links.T).tocsr()
    if links.shape[0] < _WORTH_DISSECTION:
        return _minimum_degree(links)
    try:
        import pymetis
    except ImportError:
        return _minimum_degree(links)
    with GMSH_LOCK:
        _, ranks = pymetis.nested_dissection(pymetis.CSRAdjacency(links.indptr, links.indices))
    return np.asarray(ranks)


def _minimum_degree(links: Sparse) -> Integers:
    """SciPy offers this only with a factor, so ask for the cheapest: one that drops everything."""
    from scipy.sparse.linalg import spilu

    dominant = (links + sparse.diags_array(links.sum(axis=1) + 1.0)).tocsc()
    factor = spilu(
        dominant, drop_tol=1.0, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True}
    )
    return np.asarray(factor.perm_c)
