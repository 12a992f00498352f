"""Nastran bulk data, in small, large or free fields.

The format numbers its properties and sets. Their names ride in comments: `$HMNAME PROP 1"name"`
and `$HMSET 2 1 "name"`.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fea._base import Integers
from fea.mesh._core import Mesh
from fea.mesh._formats._raw import ABSENT, RawMesh
from geometry import MOST_BYTES, advise, read_text, tally

# Shape, nodes that are kept, and their order; it reads the same in both directions.
_ELEMENTS = {
    "CTETRA": ("tetra", list(range(10))),
    "CHEXA": ("hexahedron", [*range(12), 16, 17, 18, 19, 12, 13, 14, 15]),
    **dict.fromkeys(("CTRIA3", "CTRIA6", "CTRIAR"), ("face", [0, 1, 2])),
    **dict.fromkeys(("CQUAD4", "CQUAD8", "CQUADR"), ("face", [0, 1, 2, 3])),
    **dict.fromkeys(("CBAR", "CBEAM", "CROD"), ("line", [0, 1])),
    **{card: (card, [0]) for card in ("CPENTA", "CPYRAM", "CPYRA")},
}
_NAME = re.compile(r'^\$HM(NAME\s+PROP|SET)\s+(\d+)[\s\d]*"([^"\n]*)"', re.M)


def read_bdf(path: Path) -> RawMesh:
    """Each property's elements make a region, and so does each SET3 of grids or elements."""
    raw, text = RawMesh(path), read_text(path, MOST_BYTES)
    names = {(kind == "SET", int(number)): name for kind, number, name in _NAME.findall(text)}
    grids, sets, skipped = [], [], Counter[str]()
    elements: dict[tuple[str, int], list[list[int]]] = defaultdict(list)
    for line, (card, *fields) in _cards(text):
        fields += [""] * 24
        try:
            if card in ("GRID", "GRDSET") and int(fields[1] or 0):
                raise ValueError(f"it lies in coordinate system {fields[1]}; use the basic one")
            if card == "INCLUDE":
                raise ValueError("put the included cards in the file itself")
            if card == "GRID":
                grids.append((int(fields[0]), [_real(field) for field in fields[2:5]]))
            elif card in _ELEMENTS:
                nodes = [int(fields[2 + node] or 0) or ABSENT for node in _ELEMENTS[card][1]]
                elements[card, int(fields[1] or fields[0])].append([int(fields[0]), *nodes])
            elif card == "SET3" and fields[1] in ("GRID", "ELEM"):
                sets.append((int(fields[0]), fields[1], _members(fields[2:], len(text))))
            else:
                skipped[card] += 1
        except (ValueError, IndexError) as error:
            raise raw.error(f"{card} at line {line}: {error}") from None
    raw.add_nodes([number for number, _ in grids], [point for _, point in grids])
    positions: dict[int, int] = {}
    for (card, group), rows in elements.items():
        name = names.get((False, group), f"property_{group}")
        added = raw.add_elements(_ELEMENTS[card][0], np.array(rows)[:, 1:], *[name] * bool(name))
        positions.update(zip((row[0] for row in rows), added.tolist(), strict=True))
    for number, holds, members in sets:
        name = names.get((True, number), f"set_{number}")
        if holds == "GRID":
            raw.node_sets[name] = members
        elif missing := set(members) - positions.keys():
            raise raw.error(f"set {name!r} refers to element {min(missing)}, which is not defined")
        else:
            raw.element_sets.setdefault(name, []).extend(positions[member] for member in members)
    if skipped:
        advise(path, f"only the mesh is read, and not {tally(skipped)}")
    return raw


def _cards(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each card's first line and its fields, with continuations joined."""
    bulk = re.search(r"^\s*BEGIN\s+BULK.*", text, re.I | re.M)
    first = text.count("\n", 0, bulk.end()) + 1 if bulk else 0
    start, card = 0, list[str]()
    for number, whole in enumerate(text.split("\n")[first:], first + 1):
        line = whole.partition("$")[0].expandtabs(8).rstrip().upper()
        if line.lstrip().startswith("ENDDATA"):
            break
        if not line:
            continue
        head = (line.partition(",")[0] if "," in line else line[:8]).strip()
        width = 16 if "*" in head else 8
        fields = [line[column : column + width] for column in range(8, 72, width)]
        if "," in line:
            free = line.split(",")[1:]
            runs_on = len(free) > len(fields) + 1
            fields = free if runs_on else [*free, *[""] * 8][: len(fields)]
        if head and head[0] not in "+*":
            if card:
                yield start, card
            start, card = number, [head.rstrip("* ")]
        card += [field.strip() for field in fields] if card else []
    if card:
        yield start, card


def _real(text: str) -> float:
    """An exponent may come without its letter, as in 1.5-3."""
    return float(re.sub(r"(?<=[\d.])([+-])", r"E\1", text.replace("D", "E")) or 0)


def _members(fields: list[str], most: int) -> list[int]:
    members: list[int] = []
    entries = iter(field for field in fields if field)
    for entry in entries:
        if entry != "THRU":
            members.append(int(entry))
        elif (last := int(next(entries, ""))) - members[-1] + len(members) <= most:
            members += range(members[-1] + 1, last + 1)
        else:
            raise ValueError("it spans far more numbers than the mesh has")
    return members


def bdf_lines(mesh: Mesh) -> Iterator[str]:
    """Every region is a SET3. Surfaces come as shell elements, of a property of their own."""
    solid, face = ("CTETRA", "CTRIA6") if mesh.cell_type == "tetra10" else ("CHEXA", "CQUAD8")
    yield from ("BEGIN BULK", '$HMNAME PROP 1""', '$HMNAME PROP 2""')
    for number, (x, y, z) in enumerate(mesh.points.tolist(), 1):
        yield from (f"GRID*   {number:<32}{x:16.9E}{y:16.9E}", f"*       {z:16.9E}")
    for number, nodes in enumerate((mesh.cells[:, _ELEMENTS[solid][1]] + 1).tolist(), 1):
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
