"""Which thread factorises which fronts, and where their updates wait."""

from collections import defaultdict

import numpy as np

from fea._base import Integers
from fea.solve._cholesky._plan import Plan

_ENTRY_COST = 60  # operations that take as long as it does to fill and move one entry of a front
_LEAST_COST = 2e8  # operations worth starting a thread for
_IMBALANCE = 1.05
_MOST_SPLITS = 16  # for each thread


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
