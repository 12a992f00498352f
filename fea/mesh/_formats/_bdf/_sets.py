"""Nastran's sets of grids and of elements, in bulk data and in case control."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fea.mesh._formats._bdf._cards import Card, bulk_start
from fea.mesh._formats._raw import numbers_between, whole

_HYPERMESH = re.compile(r'\$HMSET\s+(\d{1,10})\s+(\d*)[\s\d]*"([^"]*)"')
_CASE_CONTROL = re.compile(r"^[ \t]*SET[ \t]+(\d{1,9})[ \t]*=((?:.*,[ \t]*\n)*.*)", re.M)


class Listed(NamedTuple):
    """`holds` is "GRID" or "ELEM", or blank if the file does not say."""

    name: str
    holds: str
    entries: list[str]


class SetCards:
    """The format numbers its sets. HyperMesh's comments name them, and say what they hold."""

    def __init__(self, lines: list[str]) -> None:
        self._lines = lines
        self._known = {
            int(found[1]): (found[3], {"1": "GRID", "2": "ELEM"}.get(found[2], ""))
            for found in filter(None, map(_HYPERMESH.match, lines))
        }

    def case_control(self) -> Iterator[Card]:
        """Its sets as SET1 cards, where a comment says what they hold."""
        head = self._lines[: bulk_start(self._lines)]
        text = "\n".join(line.partition("$")[0].upper() for line in head)
        for found in _CASE_CONTROL.finditer(text):
            if self._known.get(int(found[1]), ("", ""))[1]:
                entries = found[2].replace(",", " ").split()
                yield Card(text.count("\n", 0, found.start()), "SET1", [found[1], *entries])

    def listed(self, card: Card) -> Listed | None:
        """None for any card but a plain list of grids or elements."""
        if card.name not in ("SET1", "SET3", "SET") or not card.field(0).isdigit():
            return None
        name, holds = self._known.get(number := whole(card.field(0)), (f"set_{number}", ""))
        entries = [field for field in card.fields[1:] if field not in ("", "LIST", "SKIN")]
        if card.name != "SET1":
            holds, entries = card.field(1), entries[1:]
        plain = all(entry.isdigit() or entry in ("THRU", "EXCEPT") for entry in entries)
        return Listed(name, holds, entries) if plain and holds in ("GRID", "ELEM", "") else None


def members(entries: list[str], defined: list[int]) -> list[int]:
    """Numbers and THRU ranges. After EXCEPT, the numbers within the last range are taken out."""
    found: set[int] = set()
    first = last = 0
    excepting, words = False, iter(entries)
    for word in words:
        if word == "EXCEPT":
            excepting = True
        elif word == "THRU":
            end = whole(next(words, ""))
            span = numbers_between(defined, first, end)
            if excepting:
                found.difference_update(span)
            else:
                found.discard(first)
                found.update(span)
                last = end
        else:
            first = whole(word)
            excepting = excepting and first <= last
            (found.discard if excepting else found.add)(first)
    return sorted(found)
