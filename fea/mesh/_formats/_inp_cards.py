"""The text of an .inp file, cut into keywords, and the meaning of their entries."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fea._base import Floats

_SOLIDS = {4: "tetra", 10: "tetra", 8: "hexahedron", 20: "hexahedron", 27: "hexahedron"}
_FIELD = re.compile(r'(?:"[^"]*"|[^,"])+')


@dataclass
class Card:
    """`keyword` and the keys of `options` are in capitals, without spaces."""

    line: int
    keyword: str
    options: dict[str, str]
    rows: list[list[str]] = field(default_factory=list)

    @property
    def entries(self) -> list[str]:
        """All its data, whatever the lines."""
        return [entry for row in self.rows for entry in row if entry]


def cards(text: str) -> Iterator[Card]:
    """Comments and blank lines are skipped. What comes before any keyword has the keyword ""."""
    card = Card(1, "", {})
    for number, whole in enumerate(text.split("\n"), 1):
        line = whole.strip()
        if not line or line.startswith("**"):
            continue
        if line.startswith("*"):
            yield card
            card = Card(number, re.sub(r"\s", "", line[1:].partition(",")[0]).upper(), {})
            _add_options(card, line.partition(",")[2])
        elif not card.rows and card.keyword and re.match(r"[A-Za-z ]+=", line):
            _add_options(card, line)
        else:
            entries = _FIELD.findall(line) if '"' in line else line.rstrip(", ").split(",")
            card.rows.append([entry.strip().replace('"', "") for entry in entries])
    yield card


def _add_options(card: Card, text: str) -> None:
    for option in _FIELD.findall(text):
        key, _, value = option.partition("=")
        card.options[re.sub(r"\s", "", key).upper()] = value.strip().strip('"')


def number(text: str) -> float:
    """A blank is zero, and Fortran's exponent may be a D."""
    return float(text.upper().replace("D", "E") or 0)


def element_shape(name: str) -> tuple[str, int, list[int]]:
    """An element's shape, its count of nodes, and which of them are kept."""
    if (solid := re.fullmatch(r"D?C3D(\d+)[A-Z]*", name)) and int(solid[1]) in _SOLIDS:
        return _SOLIDS[int(solid[1])], int(solid[1]), list(range(int(solid[1])))
    if face := re.fullmatch(r"(?:CPS|CPE|S|M3D|R3D|SFM3D)([34689])[A-Z]*5?", name):
        return "face", int(face[1]), list(range(3 if face[1] in "36" else 4))
    if line := re.fullmatch(r"T[23]D([23])", name):
        return "line", int(line[1]), [0, -1]
    raise ValueError(
        f"unsupported element {name}; mesh with linear or quadratic tetrahedra or hexahedra"
    )


def placed(points: Floats, moves: list[Floats]) -> Floats:
    """Apply an instance's lines: a shift, then two points on an axis and a turn in degrees."""
    for move in moves:
        if len(move) == 7:
            from scipy.spatial.transform import Rotation

            axis = (move[3:6] - move[:3]) / np.linalg.norm(move[3:6] - move[:3])
            points = Rotation.from_rotvec(axis * move[6], degrees=True).apply(points - move[:3])
        points = points + move[:3]
    return points
