"""A small, symmetric matrix that multiplies one vector after another."""

from typing import NamedTuple

import numpy as np

from fea._base import Floats, Integers
from fea.solve._lanes import LANES, aligned, load, plus, store, zeros
from fea.solve._runtime import compiled

STRIP = 4 * LANES


class Strips(NamedTuple):
    """`STRIP` columns at a time, each strip from its first to its last row that is not zero."""

    values: Floats
    spans: Integers


def strips(matrix: Floats) -> Strips:
    padded = np.pad(matrix, ((0, 0), (0, -len(matrix) % STRIP)))
    pieces = np.split(padded, padded.shape[1] // STRIP, axis=1)
    used = [np.flatnonzero(piece.any(axis=1)) for piece in pieces]
    spans = np.array([(rows[0], rows[-1] + 1) if len(rows) else (0, 0) for rows in used])
    stacked = np.vstack([piece[slice(*span)] for piece, span in zip(pieces, spans, strict=True)])
    values = aligned(stacked.size // LANES)
    values[:] = stacked.reshape(values.shape)
    return Strips(values, spans.astype(np.int64))


@compiled(allocates=False)
def multiply(matrix: Strips, vector: Floats, result: Floats) -> None:
    """`result` needs room for a whole number of strips."""
    values, at = matrix.values, 0
    for strip in range(len(matrix.spans)):
        a = b = c = d = zeros(result)
        for entry in vector[matrix.spans[strip, 0] : matrix.spans[strip, 1]]:
            a = plus(entry, load(values, at), a)
            b = plus(entry, load(values, at + LANES), b)
            c = plus(entry, load(values, at + 2 * LANES), c)
            d = plus(entry, load(values, at + 3 * LANES), d)
            at += STRIP
        for lane, total in enumerate((a, b, c, d)):
            store(result, STRIP * strip + LANES * lane, total)
