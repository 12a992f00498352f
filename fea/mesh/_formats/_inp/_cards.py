"""The text of an .inp file, cut into keywords."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from fea.mesh._formats._raw import Unreadable

_FIELD = re.compile(r'(?:"[^"]*"|[^,"])+')
_MORE_OPTIONS = re.compile(r"[A-Z ]+=|(GENERATE|INTERNAL|UNSORTED) *(,|$)", re.I)


@dataclass
class Card:
    """`keyword` and the keys of `options` are in capitals, without spaces.

    `line` is an index into the deck's lines.
    """

    line: int
    keyword: str
    options: dict[str, str]
    rows: list[list[str]] = field(default_factory=list)

    def needs(self, option: str) -> str:
        """An option that must be there."""
        if not self.options.get(option):
            raise Unreadable(f"it needs {option}=")
        return self.options[option]


def cards(lines: list[str]) -> Iterator[Card]:
    """Comments and blank lines are skipped. What comes before any keyword has the keyword ""."""
    card = Card(0, "", {})
    for index, whole in enumerate(lines):
        line = whole.strip()
        if not line or line.startswith("**"):
            continue
        if line.startswith("*"):
            yield card
            card = Card(index, re.sub(r"\s", "", line[1:].partition(",")[0]).upper(), {})
            _add_options(card, line.partition(",")[2])
        elif not card.rows and card.keyword and _MORE_OPTIONS.match(line):
            _add_options(card, line)
        else:
            entries = _FIELD.findall(line) if '"' in line else line.rstrip(", \t").split(",")
            card.rows.append([entry.strip().replace('"', "") for entry in entries] or [""])
    yield card


def _add_options(card: Card, text: str) -> None:
    for option in _FIELD.findall(text):
        key, _, value = option.partition("=")
        card.options[re.sub(r"\s", "", key).upper()] = value.strip().strip('"')
