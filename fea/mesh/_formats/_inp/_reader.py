"""The mesh in a CalculiX or Abaqus .inp file, with its parts, instances and sets."""

from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path

import numpy as np

from fea._base import Floats
from fea.mesh._formats._inp._cards import Card, cards
from fea.mesh._formats._inp._elements import SIDES, element_rows, element_type, is_solid
from fea.mesh._formats._inp._nodes import node_points, placing_of, system_of
from fea.mesh._formats._inp._sets import ASSEMBLY, Element, NotYetDefined, Sets
from fea.mesh._formats._inp._writer import RENAMED
from fea.mesh._formats._raw import ABSENT, INSTANCE_STRIDE, RawMesh, Unreadable, whole
from geometry import MOST_BYTES, advise, read_deck

_SILENT = {"HEADING", "PREPRINT", "ASSEMBLY", "ENDASSEMBLY", "NSET", "ELSET", "SURFACE"}
_GENERATING = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"}


def read_inp(path: Path) -> RawMesh:
    """Nodes and elements are read first, so a set may come before its members."""
    return _Reader(path).read()


class _Reader:
    def __init__(self, path: Path) -> None:
        self._raw, self._deck = RawMesh(path, handed=True), read_deck(path, MOST_BYTES)
        self._cards = list(cards(self._deck.lines))
        types = (c.options.get("TYPE", "").upper() for c in self._cards if c.keyword == "ELEMENT")
        self._has_solids = any(map(is_solid, types))
        self._elements: dict[int, Element] = {}
        # The numbers that each *NODE and *ELEMENT defines, by its scope and line.
        self._defines: dict[tuple[int, int], list[int]] = {}

    def read(self) -> RawMesh:
        scopes, skipped = self._scopes(), {}
        for scope, own in scopes.items():
            placing: Floats = np.eye(4)
            system = placing
            for card in own:
                with self._at(card):
                    if card.keyword in _GENERATING:
                        raise Unreadable("nodes and elements must be listed in full")
                    if card.keyword == "INSTANCE":
                        placing = placing_of(card)
                    elif card.keyword == "SYSTEM":
                        system = system_of(card)
                    elif card.keyword == "NODE":
                        self._defines[scope, card.line] = self._nodes(card, scope, placing @ system)
                    elif card.keyword == "ELEMENT":
                        self._defines[scope, card.line] = self._add_elements(card, scope)
                    elif card.keyword and card.keyword not in _SILENT:
                        skipped[f"*{card.keyword}"] = True
                    elif not card.keyword and card.rows:
                        skipped["the text before the first keyword"] = True
        self._sets([(scope, card) for scope, own in scopes.items() for card in own])
        if skipped:
            advise(self._raw.path, f"only the mesh is read, and not {', '.join(skipped)}")
        return self._raw

    def _at(self, card: Card) -> AbstractContextManager[None]:
        return self._raw.reading(f"*{card.keyword}", self._deck, card.line)

    def _scopes(self) -> dict[int, list[Card]]:
        """The cards of each instance, and lastly those outside any."""
        parts: dict[str, list[Card]] = {}
        instances: list[list[Card]] = []
        outside: list[Card] = []
        current = outside
        for card in self._cards:
            if card.keyword == "PART":
                with self._at(card):
                    if (name := card.needs("NAME")).upper() in parts:
                        raise Unreadable(f"part {name!r} is defined twice")
                current = parts[name.upper()] = []
            elif card.keyword == "INSTANCE":
                instances.append(current := [card])
            elif card.keyword in ("ENDPART", "ENDINSTANCE"):
                current = outside
            else:
                current.append(card)
        instances = instances or [[Card(0, "INSTANCE", {"NAME": n, "PART": n})] for n in parts]
        scopes = {}
        for scope, (card, *own) in enumerate(instances, 1):
            with self._at(card):
                name, part = card.needs("NAME"), card.needs("PART")
                if part.upper() not in parts:
                    raise Unreadable(f"part {part!r} is not defined")
                if name.upper() in map(str.upper, self._raw.instances):
                    raise Unreadable(f"instance {name!r} is defined twice")
            self._raw.instances.append(name)
            scopes[scope] = [card, *parts[part.upper()], *own]
        if unplaced := parts.keys() - {own[0].options["PART"].upper() for own in instances}:
            names = ", ".join(sorted(unplaced))
            advise(self._raw.path, f"parts with no instance are left out: {names}")
        return {**scopes, ASSEMBLY: outside}

    def _nodes(self, card: Card, scope: int, matrix: Floats) -> list[int]:
        card.rows = [row for row in card.rows if any(row)]
        numbers = [scope * INSTANCE_STRIDE + whole(row[0]) for row in card.rows]
        self._raw.add_nodes(numbers, node_points(card) @ matrix[:3, :3].T + matrix[:3, 3])
        return numbers

    def _add_elements(self, card: Card, scope: int) -> list[int]:
        raw, name, offset = self._raw, card.needs("TYPE").upper(), scope * INSTANCE_STRIDE
        kind = element_type(name, fluid_serves=not self._has_solids)
        if kind is None:
            labels = [offset + whole(row[0]) for row in card.rows if row[0].isdigit()]
            raw.not_solid[name] += len(labels)
            for label in labels:
                self._elements.setdefault(label, Element(ABSENT, name, []))
            return labels
        rows, overlong = element_rows(card, kind.nodes)
        if overlong:
            advise(
                raw.path,
                f"some {name} elements list more than {kind.nodes} nodes; the rest are not read",
            )
        if kind.shape not in SIDES and not kind.marker:
            raw.not_solid[name] += len(rows)
        table = np.array(rows, dtype=np.int64).reshape(-1, kind.nodes + 1)
        labels, nodes = [offset + row[0] for row in rows], table[:, 1:][:, kind.kept]
        nodes = (
            np.where(nodes == 0, ABSENT, offset + nodes) if self._zero_is_blank else offset + nodes
        )
        positions = raw.add_elements(kind.shape, labels, nodes)
        for label, position, row in zip(labels, positions, nodes.tolist(), strict=True):
            if label in self._elements and self._elements[label].position != ABSENT:
                raise Unreadable(f"element {raw.called(label)} is defined twice")
            self._elements[label] = Element(position, kind.shape, row)
        return labels

    @cached_property
    def _zero_is_blank(self) -> bool:
        """Node 0 stands for none, unless a converter has counted the nodes from 0."""
        return not any(row[0] == "0" for c in self._cards if c.keyword == "NODE" for row in c.rows)

    def _sets(self, deck: list[tuple[int, Card]]) -> None:
        sets, postponed = Sets(self._raw, self._elements), []

        def take(scope: int, card: Card) -> None:
            kind = {"NODE": "NSET", "ELEMENT": "ELSET"}.get(card.keyword, "")
            if kind and card.options.get(kind):
                sets.extend(kind, scope, card.options[kind], self._defines[scope, card.line])
            elif card.keyword in ("NSET", "ELSET"):
                sets.add_set(card, scope)
            elif card.keyword == "SURFACE":
                sets.add_surface(card, scope)

        # A surface takes its sets as they are at the end of the deck.
        for scope, card in sorted(deck, key=lambda each: each[1].keyword == "SURFACE"):
            with self._at(card):
                try:
                    take(scope, card)
                except NotYetDefined:
                    postponed.append((scope, card))
        for scope, card in postponed:
            with self._at(card):
                take(scope, card)
        comments = filter(None, map(RENAMED.match, self._deck.lines))
        sets.hand_over({found[1].upper(): found[2] for found in comments})
