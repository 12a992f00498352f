"""Which thread factorises which fronts, and where their updates wait."""

import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numpy as np

from fea._arrays import Integers
from fea.solve._factor_plan import Plan

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

_ENTRY_COST = 60  # operations that take as long as it does to fill and move one entry of a front
_LEAST_COST = 2e8  # operations worth starting a thread for
_IMBALANCE = 1.05
_MOST_SPLITS = 16  # for each thread
_BLAS_SETTING = threading.Lock()


def thread_count() -> int:
    """As many as BLAS may use, so that OPENBLAS_NUM_THREADS and a worker's limit hold here too."""
    return int(min((each.num_threads for each in _blas().lib_controllers), default=1))


def side_by_side(function: Callable[[_Task], _Result], tasks: Sequence[_Task]) -> list[_Result]:
    """Run tasks on threads, each with a serial BLAS: small blocks gain nothing from its threads."""
    threads = thread_count()
    if threads == 1:
        return [function(task) for task in tasks]
    with _BLAS_SETTING, _blas().limit(limits=1), ThreadPoolExecutor(threads) as pool:
        run = pool.map if len(tasks) > 1 else map
        return list(run(function, tasks))


def share_fronts(plan: Plan, threads: int) -> Integers:
    """Each front's thread. Threads get whole subtrees; −1 marks the fronts above those."""
    sides = np.diff(plan.starts) + np.diff(plan.row_starts)
    total = np.r_[0, np.cumsum(plan.operations() + _ENTRY_COST * sides**2 / 2)]
    costs = total[1:] - total[plan.firsts]
    threads = min(threads, 1 + int(total[-1] / _LEAST_COST))
    subtrees = np.flatnonzero(plan.parents < 0).tolist()
    for _ in range(_MOST_SPLITS * threads):
        subtrees.sort(key=costs.__getitem__, reverse=True)
        owners, busy = np.full(len(costs), -1), np.zeros(threads)
        for top in subtrees:
            owners[plan.firsts[top] : top + 1] = busy.argmin()
            busy[busy.argmin()] += costs[top]
        if busy.max() <= _IMBALANCE * busy.mean():
            break
        subtrees += np.flatnonzero(plan.parents == subtrees.pop(0)).tolist()
    return owners


def stack_updates(plan: Plan, owners: Integers) -> tuple[Integers, int]:
    """Where each front's update lies until its parent has taken it, and the room for them all.

    Each thread has two stacks, for even and for odd depth, so no front overwrites its children.
    """
    parents, sizes = plan.parents.tolist(), (np.diff(plan.row_starts) ** 2).tolist()
    stacks = (2 * owners + 2).tolist()
    for front in reversed(range(len(parents))):
        if parents[front] >= 0:
            stacks[front] += 1 - stacks[parents[front]] % 2
    tops, peaks = [0] * (max(stacks) + 2), [0] * (max(stacks) + 2)
    taken: defaultdict[int, int] = defaultdict(int)
    offsets = []
    for front, stack in enumerate(stacks):
        offsets.append(tops[stack])
        tops[stack] += sizes[front]
        peaks[stack] = max(peaks[stack], tops[stack])
        tops[stack ^ 1] -= taken[front]
        if stacks[parents[front]] == stack ^ 1:
            taken[parents[front]] += sizes[front]
    bases = np.cumsum([0, *peaks])
    return bases[stacks] + offsets, int(bases[-1])


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
