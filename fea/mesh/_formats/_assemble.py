"""What a reader found, made into a quadratic mesh. Whatever is left out is named."""

from collections import Counter

import numpy as np

from fea._base import Floats, Integers
from fea.mesh._core import Mesh, edge_ends
from fea.mesh._formats._raw import ABSENT, RawMesh
from fea.mesh._formats._regions import Regions
from geometry import advise, tally

_QUADRATIC = {"tetra": ("tetra10", 4, 10), "hexahedron": ("hexahedron20", 8, 20)}
_MARKERS = ("face", "line", "vertex")


def assemble(raw: RawMesh) -> Mesh:
    """Faces, lines and vertices mark regions on the solid elements, and add no stiffness."""
    cell_type, corners, width = _QUADRATIC[_solid_shape(raw)]
    numbers, points = _nodes(raw)
    padded = np.full((raw.element_count, width), ABSENT)
    shapes = np.repeat([shape for shape, _ in raw.blocks], [len(rows) for _, rows in raw.blocks])
    start = 0
    for _, rows in raw.blocks:
        padded[start : start + len(rows), : rows.shape[1]] = rows[:, :width]
        start += len(rows)
    if any(rows.shape[1] > width for _, rows in raw.blocks):
        advise(raw.path, "27-node hexahedra are read as 20-node ones, without their centre nodes")
    padded = _positions(raw, numbers, padded, "an element")

    solid = np.flatnonzero(~np.isin(shapes, _MARKERS))
    if (padded[solid, :corners] == ABSENT).any():
        raise raw.error("a solid element lacks one of its corner nodes")
    kept, cell_of = _distinct(np.sort(padded[solid, :corners], axis=1))
    if len(kept) < len(solid) and not raw.repeats:
        advise(raw.path, f"{len(solid) - len(kept)} elements repeat others and are left out")
    cells = padded[solid[kept]]
    used = np.unique(cells[cells != ABSENT])
    if len(used) < len(points):
        advise(raw.path, f"{len(points) - len(used)} nodes of no solid element are left out")
    # One more entry, so that ABSENT maps to itself.
    renumbered = np.full(len(points) + 1, ABSENT)
    renumbered[used] = np.arange(len(used))
    bare = Mesh(*_raised(points[used], renumbered[cells], cell_type))

    cell_numbers = np.full(raw.element_count, ABSENT)
    cell_numbers[solid] = cell_of
    regions = Regions(raw, bare, given=len(used))
    regions.add_elements(shapes, cell_numbers, padded, renumbered)
    for name, members in raw.node_sets.items():
        nodes = renumbered[_positions(raw, numbers, np.array(members, dtype=int), f"set {name!r}")]
        regions.add_nodes(name, nodes)
    return regions.mesh()


def _solid_shape(raw: RawMesh) -> str:
    counts: Counter[str] = Counter()
    for shape, rows in raw.blocks:
        counts[shape] += len(rows)
    unusable = {s: n for s, n in counts.items() if s not in _QUADRATIC and s not in _MARKERS}
    if unusable:
        raise raw.error(
            f"unsupported elements ({tally(unusable)}); mesh with linear or quadratic tetrahedra "
            "or hexahedra"
        )
    solids = {shape: count for shape, count in counts.items() if shape in _QUADRATIC}
    if not solids:
        held = f"only a surface or lines ({tally(counts)} elements)" if counts else "no elements"
        raise raw.error(f"the mesh holds {held}; solid elements are needed")
    if len(solids) > 1:
        raise raw.error(f"the mesh mixes shapes ({tally(solids)} elements); use one of them")
    return next(iter(solids))


def _nodes(raw: RawMesh) -> tuple[Integers, Floats]:
    if not sum(map(len, raw.numbers)):
        raise raw.error("the mesh has no nodes")
    numbers, points = np.concatenate(raw.numbers), np.concatenate(raw.points)
    order = np.argsort(numbers, kind="stable")
    numbers, points = numbers[order], points[order]
    if len(twice := numbers[1:][np.diff(numbers) == 0]):
        raise raw.error(f"node {twice[0]} is defined twice")
    if len(bad := numbers[~np.isfinite(points).all(axis=1)]):
        raise raw.error(f"node {bad[0]} has a coordinate that is not a finite number")
    return numbers, points


def _positions(raw: RawMesh, numbers: Integers, wanted: Integers, owner: str) -> Integers:
    found = np.minimum(np.searchsorted(numbers, wanted), len(numbers) - 1)
    if len(missing := wanted[(numbers[found] != wanted) & (wanted != ABSENT)]):
        raise raw.error(f"{owner} refers to node {missing[0]}, which is not defined")
    return np.where(wanted == ABSENT, ABSENT, found)


def _distinct(rows: Integers) -> tuple[Integers, Integers]:
    """The first of each distinct row in their given order, and which of those each row equals."""
    _, first, inverse = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    return np.sort(first), np.argsort(np.argsort(first))[inverse.ravel()]


def _raised(points: Floats, cells: Integers, cell_type: str) -> tuple[Floats, Integers]:
    """Put a node in the middle of every edge that has none."""
    ends = np.sort(cells[:, edge_ends(cell_type)], axis=2)
    count = ends.shape[1]
    edges, edge_of = np.unique(ends[..., 0] * len(points) + ends[..., 1], return_inverse=True)
    edge_of = edge_of.reshape(len(cells), count)
    middles = np.full(len(edges), ABSENT)
    np.maximum.at(middles, edge_of, cells[:, -count:])
    new = np.flatnonzero(middles == ABSENT)
    middles[new] = len(points) + np.arange(len(new))
    first, second = np.divmod(edges[new], len(points))
    raised = np.hstack([cells[:, :-count], middles[edge_of]])
    return np.vstack([points, (points[first] + points[second]) / 2]), raised
