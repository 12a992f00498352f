"""The symbolic half of a multifrontal Cholesky factorisation: a tree of dense fronts."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from fea._arrays import Integers, Sparse
from fea.solve._factor_ordering import elimination_ranks

# A front joins its parent if that stores few zeros: a fixed number of node pairs, worth the
# interpreter's time for a front, plus a share of the update that no longer has to be passed up.
_FREE_ZEROS = 300
_UPDATE_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Front:
    """Eliminates the unknowns `start:stop` of the new order, and so updates the later `rows`."""

    start: int
    stop: int
    rows: Integers
    children: tuple[int, ...]
    depth: int


@dataclass(frozen=True, eq=False)
class Plan:
    """`order` lists the old unknowns in their new order and `position` is its inverse.

    Each front directly follows its descendants.
    """

    order: Integers
    position: Integers
    fronts: list[Front]


def node_graph(matrix: Sparse) -> Sparse:
    """Which nodes a matrix couples."""
    entries = np.ones(matrix.nnz, dtype=bool), matrix.indices, matrix.indptr
    blocks = sparse.csr_array(entries, shape=matrix.shape).tobsr((3, 3))
    pairs = np.ones(len(blocks.indices), dtype=bool), blocks.indices, blocks.indptr
    graph = sparse.csr_array(pairs, shape=(matrix.shape[0] // 3,) * 2)
    return graph + graph.T


def plan_elimination(graph: Sparse, ends: Integers) -> Plan:
    """Order the corners alone, and let each mid-side node go with the earlier of its two ends.

    A set of corners that cuts the mesh still cuts it with the edges between them, and the
    corners' graph is about a tenth the size.
    """
    corners = np.unique(ends)
    ranks = np.zeros(len(ends), dtype=int)
    ranks[corners] = elimination_ranks(graph[corners][:, corners])
    groups = ranks[ends].min(axis=1)
    by_group = np.argsort(groups, kind="stable")
    bounds = np.searchsorted(groups[by_group], np.arange(len(corners) + 1))
    reach = _later_neighbours(graph, by_group, bounds)
    members, children, roots = _grow_tree(reach, bounds.tolist(), groups[by_group].tolist())
    sequence = _postorder(children, roots)

    new_groups = np.concatenate([members[top] for top, _ in sequence])
    nodes = np.argsort(np.argsort(new_groups)[groups], kind="stable")
    sizes = np.diff(bounds)
    front_bounds = np.cumsum([0] + [sizes[members[top]].sum() for top, _ in sequence])
    reach = _later_neighbours(graph, nodes, front_bounds)
    numbers = {top: number for number, (top, _) in enumerate(sequence)}
    fronts: list[Front] = []
    for number, (top, depth) in enumerate(sequence):
        start, stop = front_bounds[number : number + 2].tolist()
        below = tuple(numbers[child] for child in children[top])
        rows = np.unique(np.concatenate([reach[number], *(reach[child] for child in below)]))
        reach[number] = rows[rows >= stop]
        fronts.append(Front(3 * start, 3 * stop, _unknowns(reach[number]), below, depth))
    order = _unknowns(nodes)
    return Plan(order, np.argsort(order), fronts)


def _unknowns(nodes: Integers) -> Integers:
    return (3 * nodes[:, None].astype(np.int64) + np.arange(3)).ravel()


def _later_neighbours(graph: Sparse, nodes: Integers, bounds: Integers) -> list[Integers]:
    """For each run of `nodes` between `bounds`, the places in `nodes` of its later neighbours."""
    runs = sparse.csr_array((np.ones(len(nodes), dtype=bool), nodes, bounds))
    touched = runs @ graph
    places = np.argsort(nodes)[touched.indices]
    later = places >= np.repeat(bounds[1:], np.diff(touched.indptr))
    starts = np.concatenate([[0], np.cumsum(later)])[touched.indptr]
    places = places[later]
    return [places[start:stop] for start, stop in pairwise(starts.tolist())]


def _grow_tree(
    reach: list[Integers], bounds: list[int], group_of: list[int]
) -> tuple[list[list[int]], list[list[int]], list[int]]:
    """Eliminate the groups on paper. A front is known by its last group.

    Returns each front's groups and child fronts, and the fronts with no parent.
    """
    members = [[group] for group in range(len(reach))]
    children: list[list[int]] = [[] for _ in reach]
    pivots = [stop - start for start, stop in pairwise(bounds)]
    heights = [0] * len(reach)
    zeros = [0] * len(reach)
    fills: dict[int, set[int]] = {}
    roots = []
    for group, neighbours in enumerate(reach):
        below = sorted(children[group], key=heights.__getitem__, reverse=True)
        fill = fills.pop(below[0]) if below else set()
        fill.update(neighbours.tolist(), *(fills.pop(child) for child in below[1:]))
        fill.difference_update(range(bounds[group], bounds[group + 1]))
        heights[group] = len(fill)
        children[group] = []
        for child in below:
            added = pivots[child] * (pivots[group] + heights[group] - heights[child])
            if zeros[child] + added <= _FREE_ZEROS + _UPDATE_SHARE * heights[child] ** 2 or (
                not added
            ):
                members[group] = members[child] + members[group]
                children[group] += children[child]
                pivots[group] += pivots[child]
                zeros[group] += zeros[child] + added
            else:
                children[group].append(child)
        if fill:
            fills[group] = fill
            children[group_of[min(fill)]].append(group)
        else:
            roots.append(group)
    return members, children, roots


def _postorder(children: list[list[int]], roots: list[int]) -> list[tuple[int, int]]:
    """Each front with its depth, after its descendants."""
    sequence = []
    waiting = [(root, 0) for root in roots]
    while waiting:
        front, depth = waiting.pop()
        sequence.append((front, depth))
        waiting += [(child, depth + 1) for child in children[front]]
    return sequence[::-1]
