"""Bulk data in small, large or free fields, cut into cards."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

_BEGIN_BULK = re.compile(r"\s*BEGIN\s+BULK", re.I)


class Card(NamedTuple):
    """`line` is an index into the deck's lines."""

    line: int
    name: str
    fields: list[str]

    def field(self, index: int) -> str:
        """Fields that are left off are blank."""
        return self.fields[index] if index < len(self.fields) else ""


class _Line(NamedTuple):
    """A continuation has a `mark` and no `name`. `tail` is the mark of the one to follow."""

    place: int
    name: str
    mark: str
    fields: list[str]
    tail: str


def bulk_start(lines: list[str]) -> int:
    """The index of the first line of bulk data."""
    return next((index + 1 for index, line in enumerate(lines) if _BEGIN_BULK.match(line)), 0)


def cards(text: list[str]) -> Iterator[Card]:
    """A continuation follows its card, or stands anywhere under the mark that ends the card.

    One that belongs to no card comes last, as a card called "+".
    """
    lines = list(_lines(text))
    loose = {at for at, line in enumerate(lines) if not line.name}
    claimed = {line.tail for line in lines} - {""}
    # Marks may repeat, so a line that directly follows its own mark belongs there.
    elsewhere: dict[str, deque[int]] = defaultdict(deque)
    for at in sorted(loose):
        if lines[at].mark in claimed and not (at and lines[at - 1].tail == lines[at].mark):
            elsewhere[lines[at].mark].append(at)

    def after(at: int) -> int | None:
        tail, mark = lines[at].tail, lines[at + 1].mark if at + 1 in loose else None
        if mark != tail and elsewhere[tail]:
            return elsewhere[tail].popleft()
        return at + 1 if mark is not None and (mark == tail or mark not in claimed) else None

    for start, line in enumerate(lines):
        if line.name:
            fields, following = list(line.fields), after(start)
            while following is not None and following in loose:
                loose.remove(at := following)
                # A small-field line cannot finish the half line that a large-field one leaves.
                fields += [""] * (-len(fields) % 8 if len(lines[at].fields) == 8 else 0)
                fields += lines[at].fields
                following = after(at)
            yield Card(line.place, line.name, fields)
    yield from (Card(lines[at].place, "+", lines[at].fields) for at in sorted(loose))


def _lines(text: list[str]) -> Iterator[_Line]:
    for index in range(bulk_start(text), len(text)):
        line = text[index].partition("$")[0].expandtabs(8).rstrip().upper()
        if line.lstrip().startswith("ENDDATA"):
            return
        if not line or line.lstrip().startswith(("#", "//")):
            continue
        free = "," in line[:80]
        head = (line.partition(",")[0] if free else line[:8]).strip()
        width = 16 if "*" in head else 8
        count = 64 // width
        if free:
            fields, tail = [field.strip() for field in line.split(",")[1:]], ""
            if len(fields) == count + 1 and not re.fullmatch(r"[\d.]+|THRU", fields[-1]):
                tail = fields.pop()
            fields += [""] * (count - len(fields))
        else:
            fields = [line[column : column + width].strip() for column in range(8, 72, width)]
            tail = line[72:80].strip()
        continues = head[:1] in ("", "+", "*")
        name, mark = ("", head[1:].strip()) if continues else (head.rstrip("* "), "")
        yield _Line(index, name, mark, fields, re.sub(r"^[+*]\s*", "", tail))
