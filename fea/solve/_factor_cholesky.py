"""Multifrontal Cholesky factorisation, A = L·Lᵀ, on SciPy's dense BLAS and LAPACK.

Every step works on dense blocks, so many right-hand sides cost little more than a few.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg.blas import dgemm, dgemv, dsyrk, dtrsm, dtrsv
from scipy.linalg.lapack import dpotrf

from fea._arrays import Floats, Integers, Sparse
from fea.solve._factor import NOT_POSITIVE_DEFINITE
from fea.solve._factor_kernels import add_columns, add_matrix
from fea.solve._factor_plan import Front, Plan
from geometry._errors import AnalysisError


class OutsidePlanError(Exception):
    """The matrix couples unknowns that the plan keeps apart."""


class Cholesky:
    """L as one triangular pivot block and one panel for each front."""

    def __init__(self, matrix: Sparse, free: NDArray[np.bool_], plan: Plan) -> None:
        self._plan = plan
        self._fixed = plan.position[~free]
        self._blocks = _allocate_factor(plan)
        updates = _allocate_updates(plan)
        entries = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
        arrays = plan.order, np.where(free, plan.position, -1), *entries, matrix.data
        places = np.full(len(plan.order), -1)
        for (front, pivot, panel), update in zip(self._blocks, updates, strict=True):
            width = len(pivot)
            places[front.start : front.stop] = np.arange(width)
            places[front.rows] = np.arange(width, width + len(panel))
            if not add_matrix(pivot.T, panel.T, places, front.start, *arrays):
                raise OutsidePlanError
            passed_on = []
            for child in front.children:
                rows = places[plan.fronts[child].rows]
                split = int(rows.searchsorted(width))
                own, later = rows[:split], rows[split:] - width
                add_columns(pivot.T, updates[child].T, own, own, 0, 0)
                add_columns(panel.T, updates[child].T, later, own, split, 0)
                passed_on.append((updates[child].T, later, later, split, split))
            places[front.rows] = -1
            _, failed = dpotrf(pivot, lower=1, clean=0, overwrite_a=1)
            if failed or not np.isfinite(pivot[-1, -1]):
                raise AnalysisError(NOT_POSITIVE_DEFINITE)
            if len(panel):
                dtrsm(1.0, pivot, panel, side=1, lower=1, trans_a=1, overwrite_b=1)
                dsyrk(-1.0, panel, beta=0.0, c=update, lower=1, overwrite_c=1)
                for arguments in passed_on:
                    add_columns(update.T, *arguments)

    def solve(self, loads: Floats) -> Floats:
        """A⁻¹·loads, for a vector or for (unknowns, k)."""
        work = np.ascontiguousarray(np.asarray(loads, dtype=float)[self._plan.order])
        work[self._fixed] = 0
        if work.size == len(work):
            self._substitute_vector(work.reshape(-1))
        elif work.size:
            self._substitute_block(work)
        return work[self._plan.position]

    def flexibility(self, loads: Sparse) -> Floats:
        """Wᵀ·A⁻¹·W = YᵀY with Y = L⁻¹·W. A front carries only the columns that reach it."""
        ordered = sparse.csr_array(loads, dtype=float)[self._plan.order]
        ordered.sum_duplicates()
        rows = np.repeat(np.arange(ordered.shape[0]), np.diff(ordered.indptr))
        ordered.data[np.isin(rows, self._fixed)] = 0
        result = np.zeros((ordered.shape[1],) * 2)
        places = np.empty(ordered.shape[0], dtype=int)
        carried: dict[int, tuple[Integers, Integers, Floats]] = {}
        for number, (front, pivot, panel) in enumerate(self._blocks):
            own = slice(ordered.indptr[front.start], ordered.indptr[front.stop])
            below = [carried.pop(child) for child in front.children if child in carried]
            if own.start == own.stop and not below:
                continue
            columns = np.unique(np.concatenate([ordered.indices[own], *(c for _, c, _ in below)]))
            width = len(pivot)
            work = np.zeros((width + len(panel), len(columns)))
            own_columns = columns.searchsorted(ordered.indices[own])
            work[rows[own] - front.start, own_columns] = ordered.data[own]
            places[front.start : front.stop] = np.arange(width)
            places[front.rows] = np.arange(width, len(work))
            for child_rows, child_columns, values in below:
                work[places[child_rows, None], columns.searchsorted(child_columns)] += values
            head, tail = work[:width].T, work[width:].T
            dtrsm(1.0, pivot, head, side=1, lower=1, trans_a=1, overwrite_b=1)
            result[columns[:, None], columns] += dsyrk(1.0, head)
            if len(panel):
                dgemm(-1.0, head, panel, 1.0, tail, trans_b=1, overwrite_c=1)
                carried[number] = front.rows, columns, tail.T
        return result + np.triu(result, 1).T

    def _substitute_vector(self, work: Floats) -> None:
        for front, pivot, panel in self._blocks:
            head = work[front.start : front.stop]
            dtrsv(pivot, head, lower=1, overwrite_x=1)
            if len(panel):
                work[front.rows] -= dgemv(1.0, panel, head)
        for front, pivot, panel in reversed(self._blocks):
            head = work[front.start : front.stop]
            if len(panel):
                dgemv(-1.0, panel, work[front.rows], 1.0, head, trans=1, overwrite_y=1)
            dtrsv(pivot, head, lower=1, trans=1, overwrite_x=1)

    def _substitute_block(self, work: Floats) -> None:
        # BLAS stores by columns, so it sees each slab of rows transposed, and changes it in place.
        for front, pivot, panel in self._blocks:
            head = work[front.start : front.stop].T
            dtrsm(1.0, pivot, head, side=1, lower=1, trans_a=1, overwrite_b=1)
            if len(panel):
                tail = work.take(front.rows, axis=0).T
                work[front.rows] = dgemm(-1.0, head, panel, 1.0, tail, trans_b=1, overwrite_c=1).T
        for front, pivot, panel in reversed(self._blocks):
            head = work[front.start : front.stop].T
            if len(panel):
                dgemm(-1.0, work.take(front.rows, axis=0).T, panel, 1.0, head, overwrite_c=1)
            dtrsm(1.0, pivot, head, side=1, lower=1, overwrite_b=1)


def _allocate_factor(plan: Plan) -> list[tuple[Front, Floats, Floats]]:
    """Blocks cut from one array because fresh memory comes faster in large pages."""
    shapes = [(front.stop - front.start, len(front.rows)) for front in plan.fronts]
    size = sum(width * (width + height) for width, height in shapes)
    try:
        store = np.empty(size)
    except MemoryError:
        raise AnalysisError(
            f"the factor needs {8e-9 * size:.1f} GB, more memory than is free: use a coarser mesh"
        ) from None
    # Written now, since a page of np.zeros that is first read and then written is fetched twice.
    store.fill(0)
    blocks, used = [], 0
    for front, (width, height) in zip(plan.fronts, shapes, strict=True):
        pivot = _cut(store, used, width, width)
        blocks.append((front, pivot, _cut(store, used + pivot.size, height, width)))
        used += width * (width + height)
    return blocks


def _allocate_updates(plan: Plan) -> list[Floats]:
    """Room for each front's update, until its parent has taken it.

    Fronts of even and of odd depth use separate stacks, so a parent never overwrites its children.
    """
    tops, peaks, offsets = [0, 0], [0, 0], []
    for front in plan.fronts:
        side = front.depth % 2
        offsets.append(tops[side])
        tops[side] += len(front.rows) ** 2
        peaks[side] = max(peaks[side], tops[side])
        tops[1 - side] -= sum(len(plan.fronts[child].rows) ** 2 for child in front.children)
    stacks = [np.zeros(peak) for peak in peaks]
    return [
        _cut(stacks[front.depth % 2], offset, len(front.rows), len(front.rows))
        for front, offset in zip(plan.fronts, offsets, strict=True)
    ]


def _cut(store: Floats, offset: int, rows: int, columns: int) -> Floats:
    return store[offset : offset + rows * columns].reshape(columns, rows).T
