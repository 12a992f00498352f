"""A mesh as the lines of Nastran bulk data."""

from collections.abc import Iterator

import numpy as np

from fea._base import Integers
from fea.mesh._core import Mesh
from fea.mesh._formats._bdf._reader import ELEMENTS


def bdf_lines(mesh: Mesh) -> Iterator[str]:
    """Every region is a SET3. Surfaces come as shell elements, of a property of their own."""
    solid, face = ("CTETRA", "CTRIA6") if mesh.cell_type == "tetra10" else ("CHEXA", "CQUAD8")
    yield from ("BEGIN BULK", '$HMNAME PROP 1""', '$HMNAME PROP 2""')
    for number, (x, y, z) in enumerate(mesh.points.tolist(), 1):
        yield from (f"GRID*   {number:<32}{x:16.9E}{y:16.9E}", f"*       {z:16.9E}")
    for number, nodes in enumerate((mesh.cells[:, ELEMENTS[solid][1]] + 1).tolist(), 1):
        yield from _card(solid, [number, 1, *nodes])
    sets: list[tuple[str, str, Integers]] = [(n, "ELEM", c) for n, c in mesh.volumes.items()]
    count = len(mesh.cells)
    for name, facets in mesh.surfaces.items():
        sets.append((name, "ELEM", count + np.arange(len(facets))))
        for number, nodes in enumerate((facets + 1).tolist(), count + 1):
            yield from _card(face, [number, 2, *nodes])
        count += len(facets)
    sets += [(name, "GRID", nodes) for name, nodes in mesh.node_sets.items()]
    for number, (name, holds, members) in enumerate(sets, 1):
        yield f'$HMSET {number} {1 if holds == "GRID" else 2} "{name}"'
        yield from _card("SET3", [number, holds, *(members + 1).tolist()])
    yield "ENDDATA"


def _card(name: str, fields: list[int | str]) -> Iterator[str]:
    for start in range(0, len(fields), 8):
        line = "".join(
            f"{field:<8}" for field in ["+" if start else name, *fields[start : start + 8]]
        )
        yield f"{line}+" if start + 8 < len(fields) else line.rstrip()
