"""What a reader found, made into a quadratic mesh. Whatever is left out or changed is named."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from fea._base import Floats, Integers
from fea.mesh._core import Mesh, check_mesh
from fea.mesh._formats._assembly._handedness import overlapping, turned
from fea.mesh._formats._assembly._regions import Regions
from fea.mesh._formats._assembly._shapes import as_tetrahedra, padded, raised
from fea.mesh._formats._raw import ABSENT, CORNERS, RawMesh
from geometry import InputError, advise, tally

_MARKERS = ("face", "line", "vertex")
_FARTHEST = 1e30  # The cube of a length must stay a finite number.


def assemble(raw: RawMesh, place: Callable[[Floats], Floats]) -> Mesh:
    """Faces, lines and vertices mark regions on the solid elements, and add no stiffness.

    `place` takes the file's coordinates to the part's.
    """
    _require_solids(raw)
    numbers, points = _nodes(raw)
    shapes = np.repeat([shape for shape, _ in raw.blocks], [len(rows) for _, rows in raw.blocks])
    if any(rows.shape[1] in (14, 18, 27) for _, rows in raw.blocks):
        advise(raw.path, "27-node hexahedra and their like are read without their centre nodes")
    listed = np.vstack([padded(shape, rows) for shape, rows in raw.blocks])
    nodes = _positions(numbers, listed)
    solid = np.flatnonzero(~np.isin(shapes, _MARKERS))
    _require_nodes(raw, listed[solid], nodes[solid], shapes[solid] == "tetra", solid)

    corners = nodes[solid, :8]
    corners[shapes[solid] == "tetra", 4:] = ABSENT
    kept, element_of = _distinct(np.sort(corners, axis=1))
    if len(kept) < len(solid) and not raw.repeats:
        advise(raw.path, f"{len(solid) - len(kept)} elements repeat others and are left out")
    rows = nodes[solid[kept]]
    used = np.unique(rows[rows != ABSENT])
    if len(used) < len(points):
        advise(raw.path, f"{len(points) - len(used)} nodes of no solid element are left out")
    # One more entry, so that ABSENT maps to itself.
    renumbered = np.full(len(points) + 1, ABSENT)
    renumbered[used] = np.arange(len(used))
    labels = np.array(raw.labels)[solid[kept]]
    bare, parents = _cells(raw, place(points[used]), renumbered[rows], shapes[solid[kept]], labels)

    elements = np.full(len(shapes), ABSENT)
    elements[solid] = element_of
    marks = {
        index: renumbered[nodes[index][listed[index] != ABSENT]].tolist()
        for index in np.flatnonzero(elements == ABSENT).tolist()
    }
    if loose := Counter(str(shapes[index]) for index, row in marks.items() if ABSENT in row):
        advise(raw.path, f"{tally(loose)} elements lie off the solid and are left out")
    regions = Regions(raw, bare, given=len(used))
    for name, members in raw.element_sets.items():
        regions.add_cells(name, np.flatnonzero(np.isin(parents, elements[members])))
        regions.add_marks(name, [marks[member] for member in members if member in marks])
    for name, members in raw.node_sets.items():
        regions.add_nodes(name, renumbered[_positions(numbers, np.unique(members).astype(int))])
    return regions.mesh()


def _cells(
    raw: RawMesh, points: Floats, rows: Integers, shapes: Integers, labels: Integers
) -> tuple[Mesh, Integers]:
    """The checked mesh without its regions, and the row that each of its cells came from."""
    tetra, other = np.flatnonzero(shapes == "tetra"), np.flatnonzero(shapes != "tetra")
    points, (tetrahedra, hexahedra) = raised(points, rows[tetra, :10], rows[other])
    left = np.zeros(len(rows), dtype=bool)
    right_tetrahedra, left[tetra] = turned(points, tetrahedra)
    right_hexahedra, left[other] = turned(points, hexahedra)
    # Where the format prescribes the order, only a whole mesh in mirror image is no mistake.
    if raw.handed and not (left.all() and len(left) > 1):
        left[:] = False
    else:
        tetrahedra, hexahedra = right_tetrahedra, right_hexahedra

    distinct = 1 + np.count_nonzero(np.diff(np.sort(hexahedra[:, :8])), axis=1)
    if len(other) and (len(tetra) or (distinct < 8).any()):
        points, pieces, cut = as_tetrahedra(points, tetrahedra, hexahedra)
        if len(flat := np.setdiff1d(other, other[cut])):
            raise raw.error(f"element {raw.called(labels[flat[0]])} is collapsed to no volume")
        mesh = Mesh(points, np.vstack([tetrahedra, pieces]))
        parents = np.concatenate([tetra, other[cut]])
        names = shapes.astype(object)
        names[other[(distinct < 8) & (shapes[other] == "hexahedron")]] = "collapsed hexahedron"
        advise(
            raw.path,
            f"the mesh has {tally(Counter(names))} elements, so all are cut into tetrahedra",
        )
    else:
        mesh, parents = Mesh(points, hexahedra if len(other) else tetrahedra), np.arange(len(rows))

    try:
        check_mesh(mesh, parents, lambda row: raw.called(labels[row]))
    except InputError as error:
        raise raw.error(str(error)) from None
    if left.any():
        if len(folded := parents[overlapping(mesh) & left[parents]]):
            raise raw.error(
                f"element {raw.called(labels[folded[0]])} is inverted: it overlaps its neighbour"
            )
        advise(
            raw.path,
            f"{left.sum()} of {len(left)} elements are left-handed and were turned; the first is "
            f"element {raw.called(labels[left][0])}",
        )
    return mesh, parents


def _require_solids(raw: RawMesh) -> None:
    counts: Counter[str] = Counter()
    for shape, rows in raw.blocks:
        counts[shape] += len(rows)
    if unusable := {s: n for s, n in counts.items() if s not in CORNERS and s not in _MARKERS}:
        raise raw.error(
            f"unsupported elements ({tally(unusable)}); mesh with linear or quadratic tetrahedra "
            "or hexahedra"
        )
    if not counts.keys() & CORNERS.keys():
        counts = raw.not_solid or counts
        held = f"only a surface or lines ({tally(counts)} elements)" if counts else "no elements"
        raise raw.error(f"the mesh holds {held}; solid elements are needed")
    raw.advise_not_solid()


def _nodes(raw: RawMesh) -> tuple[Integers, Floats]:
    if not sum(map(len, raw.numbers)):
        raise raw.error("the mesh has no nodes")
    numbers, points = np.concatenate(raw.numbers), np.concatenate(raw.points)
    if len(bad := numbers[~(np.abs(points) < _FARTHEST).all(axis=1)]):
        raise raw.error(f"node {raw.called(bad[0])} has a coordinate that is not a finite number")
    distinct, first, which = np.unique(numbers, return_index=True, return_inverse=True)
    if len(twice := numbers[(points != points[first[which]]).any(axis=1)]):
        raise raw.error(f"node {raw.called(twice[0])} is defined twice, in different places")
    return distinct, points[first]


def _positions(numbers: Integers, wanted: Integers) -> Integers:
    """Where the wanted numbers stand among the sorted ones, or else ABSENT."""
    found = np.minimum(np.searchsorted(numbers, wanted), len(numbers) - 1)
    return np.where((numbers[found] == wanted) & (wanted != ABSENT), found, ABSENT)


def _require_nodes(
    raw: RawMesh, listed: Integers, found: Integers, tetra: Integers, elements: Integers
) -> None:
    corner = np.arange(listed.shape[1]) < np.where(tetra, 4, 8)[:, None]
    for row, column in np.argwhere((found == ABSENT) & (corner | (listed != ABSENT)))[:1]:
        element, node = raw.called(raw.labels[elements[row]]), listed[row, column]
        if node == ABSENT:
            raise raw.error(f"element {element} lacks one of its corner nodes")
        raise raw.error(
            f"element {element} refers to node {raw.called(node)}, which is not defined"
        )


def _distinct(rows: Integers) -> tuple[Integers, Integers]:
    """The first of each distinct row in their given order, and which of those each row equals."""
    _, first, inverse = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    return np.sort(first), np.argsort(np.argsort(first))[inverse.ravel()]
