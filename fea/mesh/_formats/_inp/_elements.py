"""Abaqus's and CalculiX's element types."""

import re
from typing import NamedTuple

from fea.mesh._formats._inp._cards import Card
from fea.mesh._formats._raw import Unreadable, whole

_SOLID = re.compile(r"(?:C3D|DC3D|DCC3D|Q3D|QEC3D|COH3D|GK3D|EMC3D|SC|CSS)(\d{1,2})[A-Z]*")
_FLUID = re.compile(r"(?:F3D|FC3D|AC3D|EC3D)(\d{1,2})[A-Z]*")
_FACE = re.compile(r"(CPS|CPE|CAX|DC2D|SFM3D|R3D|M3D|DS|S)([34689])[A-Z]*5?|STRI(3|65)")
_SHAPES = {
    4: "tetra", 10: "tetra", 5: "pyramid", 13: "pyramid", 6: "wedge", 15: "wedge",
    8: "hexahedron", 20: "hexahedron", 27: "hexahedron",
}  # fmt: skip

# The corners of the faces S1, S2 and so on.
SIDES = {
    "tetra": [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]],
    "pyramid": [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
    "wedge": [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
    "hexahedron": [
        [0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7],
    ],
}  # fmt: skip


class ElementType(NamedTuple):
    """`marker` is a face with which meshers only mark a region, so that nothing is lost."""

    shape: str
    nodes: int
    kept: list[int]
    marker: bool = False


def is_solid(name: str) -> bool:
    """Whether a type is of three-dimensional solid matter."""
    return bool(_SOLID.fullmatch(name)) or name.startswith(("C3D", "CCL"))


def element_type(name: str, fluid_serves: bool) -> ElementType | None:
    """None for a beam, a spring, a mass and whatever else is no solid and marks no region."""
    solid = _SOLID.fullmatch(name) or (_FLUID.fullmatch(name) if fluid_serves else None)
    if solid and (count := int(solid[1])) in _SHAPES and name != "C3D15V":
        return ElementType(_SHAPES[count], count, list(range(count)))
    if is_solid(name):
        raise Unreadable(
            f"unsupported element {name}; mesh with linear or quadratic tetrahedra or hexahedra"
        )
    if face := _FACE.fullmatch(name):
        count = int((face[2] or face[3])[0])
        corners = list(range(3 if count in (3, 6) else 4))
        return ElementType("face", count, corners, face[1] in ("CPS", "SFM3D") or name == "M3D9")
    if line := re.fullmatch(r"T[23]D([23])", name):
        return ElementType("line", int(line[1]), [0, -1])
    return None


def element_rows(card: Card, nodes: int) -> tuple[list[list[int]], bool]:
    """Each element's number and nodes, and whether any line went on beyond them.

    An element takes as many lines as it needs. CalculiX ignores the rest of a longer line.
    """
    rows: list[list[int]] = []
    width, overlong = nodes + 1, False
    for line in filter(any, card.rows):
        entries = [whole(entry or "0") for entry in line]
        if rows and len(rows[-1]) < width:
            rows[-1] += entries
            if len(rows[-1]) > width:
                break
        elif len(entries) % width == 0:
            rows += (entries[start : start + width] for start in range(0, len(entries), width))
        else:
            rows.append(entries[:width])
            overlong |= len(entries) > width
    if rows and len(rows[-1]) != width:
        raise Unreadable(
            f"each {card.options['TYPE']} needs its number and {nodes} nodes; see element "
            f"{rows[-1][0]}"
        )
    return rows, overlong
