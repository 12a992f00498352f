"""Sparse matrices with a block for each pair of nodes that share a cell."""

import numpy as np
from scipy import sparse

from fea._arrays import Floats, Integers, Sparse
from fea.solve._assembly_kernels import add_rows, add_stiffness, spread_indices


class Pattern:
    """Makes empty matrices on some cells of a mesh, and adds the cells' shares to them."""

    def __init__(self, cells: Integers, nodes: int) -> None:
        starts = np.arange(0, cells.size + 1, cells.shape[1], dtype=np.int32)
        entries = np.ones(cells.size, dtype=bool), cells.ravel().astype(np.int32), starts
        incidence = sparse.csr_array(entries, shape=(len(cells), nodes))
        # Transposing sorts the indices faster than a sort does.
        graph = (incidence.T.tocsr() @ incidence).T.tocsr()
        self._graph = graph.indptr.astype(np.int64), graph.indices.astype(np.int32, copy=False)
        self._slots = np.empty(nodes, dtype=np.int64)

    def zeros(self, height: int, width: int) -> Sparse:
        """A matrix with `height` rows and `width` columns for each node."""
        indptr, _ = self._graph
        starts = np.r_[0, np.repeat(width * np.diff(indptr), height).cumsum()]
        columns = np.empty(starts[-1], dtype=np.int32)
        spread_indices(*self._graph, height, width, columns)
        # Not np.zeros, whose pages are fetched twice if they are read before they are written.
        data = np.full(len(columns), 0.0)
        shape = height * len(self._slots), width * len(self._slots)
        narrow = starts.astype(sparse.get_index_dtype(maxval=starts[-1]))
        return sparse.csr_array((data, columns, narrow), shape=shape)

    def add_rows(self, matrix: Sparse, cells: Integers, local: Floats) -> None:
        """Add (cells, first few nodes, nodes, width) to a matrix of height one."""
        add_rows(*self._graph, matrix.data, self._slots, cells, np.ascontiguousarray(local))

    def add_stiffness(
        self, matrix: Sparse, cells: Integers, slopes: Floats, volumes: Floats, *moduli: float
    ) -> None:
        """Add Hooke's law, with Lamé's two constants, to a matrix of height and width three."""
        add_stiffness(*self._graph, matrix.data, self._slots, cells, slopes, volumes, *moduli)
