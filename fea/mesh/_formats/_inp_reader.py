"""The mesh in a CalculiX or Abaqus .inp file, with its parts, instances and sets."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from fea._base import Floats, Integers
from fea.mesh._core import CELL_FACES
from fea.mesh._formats._inp_cards import Card, cards, element_shape, number, placed
from fea.mesh._formats._raw import RawMesh
from geometry import advise, read_deck

_FRAMING = {"HEADING", "PREPRINT", "ASSEMBLY", "ENDASSEMBLY"}
_GENERATING = {"SYSTEM", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "INCLUDE"}
_INSTANCE_STRIDE = 2**32  # keeps apart the node numbers of the instances


def read_inp(path: Path) -> RawMesh:
    """Where there are several instances, a part's set is called "instance.set"."""
    raw = RawMesh(path)
    parts: dict[str, list[Card]] = {}
    instances: list[tuple[Card, list[Card]]] = []
    top: list[Card] = []
    current = top
    for card in cards("\n".join(read_deck(path, 256_000_000).lines)):
        if card.keyword == "PART":
            current = parts[card.options.get("NAME", "").upper()] = []
        elif card.keyword == "INSTANCE":
            current = []
            instances.append((card, current))
        elif card.keyword in ("ENDPART", "ENDINSTANCE"):
            current = top
        else:
            current.append(card)
    instances = instances or [(Card(0, "INSTANCE", {"NAME": n, "PART": n}), []) for n in parts]
    deck = _Deck(raw)
    for instance, own in instances:
        name, part = instance.options.get("NAME", ""), instance.options.get("PART", "").upper()
        if part not in parts:
            raise raw.error(f"line {instance.line}: part {part!r} is not defined")
        deck.read([instance, *parts[part], *own], name, f"{name}." * (len(instances) > 1))
    deck.read(top, "", "")
    if unplaced := parts.keys() - {card.options["PART"].upper() for card, _ in instances}:
        advise(path, f"parts with no instance are left out: {', '.join(sorted(unplaced))}")
    if deck.skipped:
        advise(path, f"only the mesh is read, and not {', '.join(deck.skipped)}")
    return raw


class _Deck:
    def __init__(self, raw: RawMesh) -> None:
        self.raw = raw
        self.skipped: dict[str, None] = {}
        self._offsets = {"": 0}
        self._prefixes = {"": ""}
        self._scope = ""
        self._placing: list[Floats] = []
        # By file number: its position in the raw mesh, its shape and its nodes.
        self._elements: dict[int, tuple[int, str, Integers]] = {}
        self._numbers: dict[str, dict[str, list[int]]] = {"NSET": {}, "ELSET": {}}

    def read(self, deck: list[Card], instance: str, prefix: str) -> None:
        self._scope, self._placing = instance.upper(), []
        self._offsets.setdefault(self._scope, len(self._offsets) * _INSTANCE_STRIDE)
        self._prefixes[self._scope] = prefix
        for card in deck:
            try:
                self._take(card)
            except (ValueError, IndexError, KeyError, OverflowError) as error:
                cause = f"{error} is missing" if isinstance(error, KeyError) else error
                raise self.raw.error(f"*{card.keyword} at line {card.line}: {cause}") from None

    def _take(self, card: Card) -> None:
        keyword, options = card.keyword, card.options
        if (
            keyword in _GENERATING
            or "INPUT" in options
            or options.get("SYSTEM", "R").upper() != "R"
        ):
            raise ValueError("nodes and elements must be listed in full, in global x, y, z")
        if keyword == "INSTANCE":
            self._placing = [np.array([number(entry) for entry in row]) for row in card.rows]
        elif keyword == "NODE":
            self._nodes(card)
        elif keyword == "ELEMENT":
            self._add_elements(card)
        elif keyword in self._numbers:
            self._extend(keyword, options[keyword], self._listed(card))
        elif keyword == "SURFACE":
            self._surface(card)
        elif not keyword and card.rows:
            self.skipped["the text before the first keyword"] = None
        elif keyword and keyword not in _FRAMING:
            self.skipped[f"*{keyword}"] = None

    def _nodes(self, card: Card) -> None:
        if wrong := next((row for row in card.rows if len(row) not in (3, 4)), None):
            raise ValueError(f"{', '.join(wrong)!r} is not a node's number and its x, y, z")
        numbers = [self._offsets[self._scope] + int(row[0]) for row in card.rows]
        points = np.array([[*map(number, [*row, ""][1:4])] for row in card.rows]).reshape(-1, 3)
        self.raw.add_nodes(numbers, placed(points, self._placing))
        if "NSET" in card.options:
            self._extend("NSET", card.options["NSET"], numbers)

    def _add_elements(self, card: Card) -> None:
        name = card.options["TYPE"].upper()
        shape, count, kept = element_shape(name)
        if len(card.entries) % (count + 1):
            raise ValueError(f"each {name} needs its number and {count} nodes")
        rows = np.array(card.entries, dtype=np.int64).reshape(-1, count + 1)
        rows += self._offsets[self._scope]
        nodes = rows[:, 1:][:, kept]
        positions = self.raw.add_elements(shape, nodes)
        for label, position, row in zip(
            rows[:, 0].tolist(), positions.tolist(), nodes, strict=True
        ):
            if label in self._elements:
                raise ValueError(f"element {label % _INSTANCE_STRIDE} is defined twice")
            self._elements[label] = position, shape, row
        if "ELSET" in card.options:
            self._extend("ELSET", card.options["ELSET"], rows[:, 0].tolist())

    def _listed(self, card: Card) -> list[int]:
        scope = card.options.get("INSTANCE", self._scope).upper()
        if card.keyword == "NSET" and "ELSET" in card.options:
            labels = self._members("ELSET", card.options["ELSET"], scope)
            return [node for label in labels for node in self._element(label)[2].tolist()]
        if "GENERATE" not in card.options:
            return [n for entry in card.entries for n in self._members(card.keyword, entry, scope)]
        spans = [range(int(row[0]), int(row[1]) + 1, int([*row, "1"][2])) for row in card.rows]
        if sum(map(len, spans)) > 100 * (len(self._elements) + sum(map(len, self.raw.numbers))):
            raise ValueError("it generates far more numbers than the mesh has")
        return [self._offsets[scope] + member for span in spans for member in span]

    def _members(self, keyword: str, entry: str, scope: str) -> list[int]:
        """A number or the name of an earlier set, either of which may follow "instance."."""
        instance, dot, rest = entry.upper().partition(".")
        if dot and instance in self._offsets:
            scope, entry = instance, rest
        if entry.isdigit():
            return [self._offsets[scope] + int(entry)]
        sets = self._numbers[keyword]
        return sets[_spelling(self._prefixes[scope] + entry, sets)]

    def _extend(self, keyword: str, given: str, members: list[int]) -> None:
        name = _spelling(self._prefixes[self._scope] + given, self._numbers[keyword])
        self._numbers[keyword].setdefault(name, []).extend(members)
        if keyword == "NSET":
            self.raw.node_sets.setdefault(name, []).extend(members)
        else:
            positions = (self._element(label)[0] for label in members)
            self.raw.element_sets.setdefault(name, []).extend(positions)

    def _element(self, label: int) -> tuple[int, str, Integers]:
        if label not in self._elements:
            raise ValueError(f"element {label % _INSTANCE_STRIDE} is not defined")
        return self._elements[label]

    def _surface(self, card: Card) -> None:
        name, rows = card.options["NAME"], card.rows
        if card.options.get("TYPE", "ELEMENT").upper() == "NODE":
            nodes = [n for row in rows for n in self._members("NSET", row[0], self._scope)]
            self._extend("NSET", name, nodes)
            return
        faces = []
        for row in rows:
            side = re.fullmatch(r"S([1-6])", row[-1].upper())
            for label in self._members("ELSET", row[0], self._scope):
                _, shape, nodes_of = self._element(label)
                if not side or shape in ("face", "line"):
                    raise ValueError("give each solid element or set with its face, S1 to S6")
                face = CELL_FACES["tetra10" if shape == "tetra" else "hexahedron20"][
                    int(side[1]) - 1
                ]
                faces.append(nodes_of[face[: len(face) // 2]])
        self.raw.add_elements("face", faces, self._prefixes[self._scope] + name)


def _spelling(name: str, known: Mapping[str, object]) -> str:
    """Names match in any letter case, and keep the one in which they first came."""
    return next((other for other in known if other.upper() == name.upper()), name)
