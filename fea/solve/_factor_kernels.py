"""The compiled loops that move entries into a front.

A front has three parts, each stored by columns and handed over as its transpose: the `pivot`
block, the `panel` below it, and the `update` that goes to its parent. Only lower triangles count.
`places` gives an unknown's row in the front, and −1 outside it.
"""

from numba import njit, uint64

from fea._arrays import Floats, Integers


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def add_matrix(
    pivot: Floats,
    panel: Floats,
    places: Integers,
    start: int,
    order: Integers,
    position: Integers,
    indptr: Integers,
    indices: Integers,
    data: Floats,
) -> bool:
    """Add the matrix's own entries; false if one has no place in the front.

    An unknown whose `position` is negative is fixed, and gets a row of the identity.
    """
    width = len(pivot)
    for column in range(width):
        old = order[start + column]
        if position[old] < 0:
            pivot[column, column] = 1.0
            continue
        for entry in range(indptr[old], indptr[old + 1]):
            new = position[indices[entry]]
            if new >= start + column:
                row = places[new]
                if row >= width:
                    panel[column, row - width] += data[entry]
                elif row >= 0:
                    pivot[column, row] += data[entry]
                else:
                    return False
    return True


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def add_columns(
    target: Floats, source: Floats, rows: Integers, columns: Integers, first: int, skip: int
) -> None:
    """Add a block of a child's lower triangle, which starts at row `first` and column `skip`.

    Rows come in threes, one node's, which saves two look-ups in three.
    """
    for j in range(len(columns)):
        into, out_of = target[columns[j]], source[skip + j, first:]
        for node in range(max(skip + j - first, 0) // 3, len(rows) // 3):
            # Unsigned indices spare the test for a negative one.
            i, row = uint64(3 * node), uint64(rows[3 * node])
            into[row] += out_of[i]
            into[row + uint64(1)] += out_of[i + uint64(1)]
            into[row + uint64(2)] += out_of[i + uint64(2)]
