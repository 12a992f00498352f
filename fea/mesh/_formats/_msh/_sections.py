"""The sections of an .msh file, as runs of numbers in text or in binary."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from fea.mesh._formats._raw import Unreadable

INT, SIZE, REAL = "int", "size", "real"


class Section:
    """Numbers, read from the start. `types` has the binary type of each kind, or is None."""

    def __init__(self, name: str, body: bytes, types: dict[str, str] | None) -> None:
        self._name, self._body, self._types, self._position = name, body, types, 0
        self._words = [] if types else body.split()
        self.binary = types is not None

    def take(self, kind: str, count: int) -> Any:
        """The next numbers, as an array."""
        wanted = float if kind == REAL else np.int64
        if self._types:
            size = np.dtype(self._types[kind]).itemsize
            return np.frombuffer(self._next(self._body, count * size), self._types[kind]).astype(
                wanted
            )
        words = self._next(self._words, count)
        try:
            return np.array([*map(float if kind == REAL else int, words)], dtype=wanted)
        except (ValueError, OverflowError):
            raise self.damaged("holds an entry that is not a number of the right kind") from None

    def one(self, kind: str) -> int:
        """The next whole number."""
        return int(self.take(kind, 1)[0])

    def text_count(self) -> int:
        """The count that opens a section of version 2. It is text even in a binary file."""
        if not (found := re.match(rb"\s*(\d{1,18})[ \t\r]*\n", self._body)):
            raise self.damaged("does not begin with a count")
        self._position = found.end() if self.binary else 1
        return int(found[1])

    def finish(self) -> None:
        """Make sure that nothing is left."""
        if self._body[self._position :].strip() if self.binary else self._words[self._position :]:
            raise self.damaged("is longer than it declares")

    def damaged(self, fault: str) -> Unreadable:
        """A refusal that names the section."""
        return Unreadable(f"the file is damaged: ${self._name} {fault}")

    def _next(self, source: Any, length: int) -> Any:
        start, self._position = self._position, self._position + length
        if length < 0 or self._position > len(source):
            raise self.damaged("is shorter than it declares")
        return source[start : self._position]


def bodies(data: bytes, name: str) -> Iterator[bytes]:
    """The contents of each section of this name."""
    opening, position = re.compile(rb"\$%b[ \t\r]*\n" % name.encode()), 0
    while found := opening.search(data, position):
        if (position := data.find(b"$End" + name.encode(), found.end())) < 0:
            raise Unreadable(f"the file is damaged: ${name} has no end")
        yield data[found.end() : position]


def sections(data: bytes, name: str, types: dict[str, str] | None) -> Iterator[Section]:
    """Each section of this name, which must be read to its end."""
    for body in bodies(data, name):
        yield (section := Section(name, body, types))
        section.finish()
