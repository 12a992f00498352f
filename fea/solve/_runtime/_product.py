"""A sparse matrix times many vectors, several times faster than SciPy's single plain loop."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from fea._base import Floats, Integers, Sparse
from fea.solve._runtime._compiled import compiled
from fea.solve._runtime._threads import side_by_side, thread_count

_WORTH_THREADS = 2e7  # multiplications


def product(matrix: Sparse, vectors: Floats) -> Floats:
    """matrix·vectors, in the precision of the vectors."""
    matrix, vectors = sparse.csr_array(matrix), np.ascontiguousarray(vectors)
    if matrix.shape[1] != len(vectors):
        raise ValueError(f"cannot multiply shapes {matrix.shape} and {vectors.shape}")
    starts, columns = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
    values = matrix.data.astype(vectors.dtype, copy=False)
    result = np.zeros((matrix.shape[0], vectors.shape[1]), vectors.dtype)

    def run(span: tuple[int, int]) -> None:
        first, last = span
        _add_product(starts[first : last + 1], columns, values, vectors, result[first:last])

    if matrix.nnz * vectors.shape[1] < _WORTH_THREADS:
        run((0, len(result)))
    else:
        even = np.searchsorted(starts, np.linspace(0, matrix.nnz, thread_count() + 1))
        side_by_side(run, list(pairwise(even)))
    return result


@compiled()
def _add_product(
    starts: Integers, columns: Integers, values: Floats, vectors: Floats, result: Floats
) -> None:
    for row in range(len(result)):
        target, entry = result[row], starts[row]
        # Four entries to a pass save three quarters of the writes.
        while entry + 4 <= starts[row + 1]:
            a, b, c, d = values[entry], values[entry + 1], values[entry + 2], values[entry + 3]
            p, q = vectors[columns[entry]], vectors[columns[entry + 1]]
            r, s = vectors[columns[entry + 2]], vectors[columns[entry + 3]]
            for index in range(len(target)):
                target[index] += (a * p[index] + b * q[index]) + (c * r[index] + d * s[index])
            entry += 4
        for rest in range(entry, starts[row + 1]):
            a, p = values[rest], vectors[columns[rest]]
            for index in range(len(target)):
                target[index] += a * p[index]
