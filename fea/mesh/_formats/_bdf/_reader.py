"""The mesh in Nastran bulk data.

The format numbers its properties and sets. Their names ride in comments: `$HMNAME PROP 1"name"`
and `$HMSET 2 1 "name"`.
"""

import re
from collections import Counter, defaultdict
from contextlib import AbstractContextManager
from pathlib import Path

import numpy as np

from fea.mesh._formats._bdf._cards import Card, cards
from fea.mesh._formats._bdf._sets import Listed, SetCards, members
from fea.mesh._formats._bdf._systems import SYSTEM_CARDS, Systems
from fea.mesh._formats._raw import ABSENT, RawMesh, Unreadable, real, whole
from geometry import MOST_BYTES, advise, read_deck, tally

# Shape, nodes that are kept, and their order; it reads the same in both directions.
ELEMENTS = {
    "CTETRA": ("tetra", list(range(10))),
    "CHEXA": ("hexahedron", [*range(12), 16, 17, 18, 19, 12, 13, 14, 15]),
    "CPENTA": ("wedge", [*range(9), 12, 13, 14, 9, 10, 11]),
    **dict.fromkeys(("CPYRAM", "CPYRA"), ("pyramid", list(range(13)))),
    **dict.fromkeys(("CTRIA3", "CTRIA6", "CTRIAR"), ("face", [0, 1, 2])),
    **dict.fromkeys(("CQUAD4", "CQUAD8", "CQUADR"), ("face", [0, 1, 2, 3])),
    **dict.fromkeys(("CBAR", "CBEAM", "CROD"), ("line", [0, 1])),
}
_OTHER_SOLID = re.compile(r"C(I?HEX|TET|PENT|WEDGE|PYR)")
_PROPERTY_NAME = re.compile(r'\$HMNAME\s+PROP\s+(\d{1,10})[\s\d]*"([^"]*)"')


def read_bdf(path: Path) -> RawMesh:
    """Each property's elements make a region, and so does each set of grids or elements."""
    return _Reader(path).read()


class _Reader:
    def __init__(self, path: Path) -> None:
        self._raw, self._deck = RawMesh(path), read_deck(path, MOST_BYTES)
        self._systems = Systems()
        self._grid_cards: dict[int | None, Card] = {}  # the first in each system
        self._elements: dict[int, tuple[str, int, list[int]]] = {}
        self._skipped = Counter[str]()

    def read(self) -> RawMesh:
        set_cards, sets = SetCards(self._deck.lines), []
        for card in [*set_cards.case_control(), *cards(self._deck.lines)]:
            with self._at(card):
                if listed := set_cards.listed(card):
                    sets.append((card, listed))
                else:
                    self._take(card)
        self._add_nodes()
        positions = self._add_elements()
        defined = {"GRID": sorted(self._systems.grids), "ELEM": sorted(positions)}
        for card, listed in sets:
            with self._at(card):
                self._add_set(listed, defined, positions)
        if self._skipped:
            advise(self._raw.path, f"only the mesh is read, and not {tally(self._skipped)}")
        return self._raw

    def _at(self, card: Card) -> AbstractContextManager[None]:
        return self._raw.reading(card.name, self._deck, card.line)

    def _take(self, card: Card) -> None:
        word, systems = card.name.split()[0], self._systems
        if card.name == "GRID":
            system = whole(card.field(1)) if card.field(1) else None
            grid = system, [real(card.field(index)) for index in (2, 3, 4)]
            self._grid_cards.setdefault(system, card)
            if systems.grids.setdefault(whole(card.field(0)), grid) != grid:
                raise Unreadable(f"node {card.field(0)} is defined twice, in different places")
        elif card.name in ELEMENTS:
            number = whole(card.field(0))
            nodes = [whole(card.field(2 + at) or "0") or ABSENT for at in ELEMENTS[card.name][1]]
            group = whole(card.field(1)) if card.field(1) else number
            element = card.name, group, nodes
            if self._elements.setdefault(number, element) != element:
                raise Unreadable(f"element {number} is defined twice")
        elif card.name == "GRDSET":
            systems.default = whole(card.field(1) or "0")
        elif card.name in SYSTEM_CARDS:
            systems.add(card)
        elif word == "GRID" or word in ELEMENTS:
            raise Unreadable("fields must be 8 or 16 columns wide, or have commas between them")
        elif word.startswith("="):
            raise Unreadable("replicated cards are not read; list them in full")
        elif _OTHER_SOLID.match(word):
            raise Unreadable("unsupported element; use CTETRA, CHEXA, CPENTA or CPYRAM")
        elif word != "+":
            self._skipped[card.name] += 1
        elif any(card.fields):
            self._skipped["continuation of no card"] += 1

    def _add_nodes(self) -> None:
        for system, card in self._grid_cards.items():
            own = {n: point for n, (s, point) in self._systems.grids.items() if s == system}
            with self._at(card):
                points = self._systems.basic(system, np.array(list(own.values())))
            self._raw.add_nodes(list(own), points)

    def _add_elements(self) -> dict[int, int]:
        """Return each element's position by its number."""
        comments = filter(None, map(_PROPERTY_NAME.match, self._deck.lines))
        names = {int(found[1]): found[2] for found in comments}
        groups: dict[tuple[str, int], dict[int, list[int]]] = defaultdict(dict)
        for number, (card, group, nodes) in self._elements.items():
            groups[card, group][number] = nodes
        # Meshers mark surfaces with shells too, but give those no thickness.
        real_shells = self._skipped.keys() & {"PSHELL", "PCOMP", "PCOMPG"}
        positions: dict[int, int] = {}
        for (card, group), rows in groups.items():
            shape, name = ELEMENTS[card][0], names.get(group, f"property_{group}")
            if shape == "line" or (shape == "face" and real_shells):
                self._raw.not_solid[card] += len(rows)
            sets = [name] if name else []
            added = self._raw.add_elements(shape, list(rows), list(rows.values()), *sets)
            positions.update(zip(rows, added, strict=True))
        return positions

    def _add_set(
        self, listed: Listed, defined: dict[str, list[int]], positions: dict[int, int]
    ) -> None:
        name, holds, entries = listed
        if not holds:
            numbers = {whole(entry) for entry in entries if entry.isdigit()}
            of_elements = numbers <= positions.keys() and numbers - self._systems.grids.keys()
            holds = "ELEM" if of_elements else "GRID"
        found = members(entries, defined[holds])
        if holds == "GRID":
            self._raw.node_sets.setdefault(name, []).extend(found)
            return
        known = [positions[member] for member in found if member in positions]
        if lost := len(found) - len(known):
            advise(self._raw.path, f"{lost} elements of set {name!r} are not in the mesh")
        self._raw.element_sets.setdefault(name, []).extend(known)
