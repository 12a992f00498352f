"""Sparse matrices with a block for each pair of nodes that share a cell."""

from functools import cached_property

import numpy as np
from scipy import sparse

from fea._base import Floats, Integers, Sparse


class Pattern:
    """Numbers the pairs of nodes, so that element matrices add up with no sorting."""

    def __init__(self, cells: Integers, nodes: int) -> None:
        starts = np.arange(0, cells.size + 1, cells.shape[1], dtype=np.int32)
        entries = np.ones(cells.size, dtype=bool), cells.ravel().astype(np.int32), starts
        incidence = sparse.csr_array(entries, shape=(len(cells), nodes))
        # Transposing sorts the indices faster than a sort does.
        graph = (incidence.T.tocsr() @ incidence).T.tocsr()
        self.size = graph.nnz
        numbers = np.arange(self.size, dtype=np.int32)
        self._graph = sparse.csr_array((numbers, graph.indices, graph.indptr), shape=graph.shape)

    @cached_property
    def transposed(self) -> Integers:
        """For each pair, the number of the same pair the other way round."""
        return np.asarray(self._graph.T.tocsr().data)

    def pairs(self, rows: Integers, columns: Integers) -> Integers:
        """The numbers of some pairs of nodes."""
        return np.asarray(self._graph[rows, columns], dtype=np.intp)

    def matrix(self, blocks: Floats) -> Sparse:
        """The matrix of (pairs, height, width) values."""
        shape = np.multiply(self._graph.shape, blocks.shape[1:]).tolist()
        graph = self._graph.indices, self._graph.indptr
        return sparse.bsr_array(
            (blocks, *graph), shape=tuple(shape), copy=blocks[0].size == 1
        ).tocsr()
