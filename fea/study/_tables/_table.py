"""A table with a two-line heading, for a terminal or a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby

from fea._base import printable
from fea.study._tables._columns import Column
from fea.study._tables._row import Row

_GAP = "  "
NOTHING = "-"


@dataclass(frozen=True)
class Table:
    """Each heading is a group's title and a column's own. The columns `words` are flush left."""

    headings: Sequence[tuple[str, str]]
    cells: Sequence[Sequence[str]]
    words: Sequence[int] = (0,)
    title: str = ""

    def text(self) -> str:
        body = [[own for _, own in self.headings], *([*map(printable, row)] for row in self.cells)]
        widths = [max(map(len, column)) for column in zip(*body, strict=True)]
        titles = []
        for title, span in self._groups():
            width = sum(widths[index] + len(_GAP) for index in span) - len(_GAP)
            widths[span[0]] += max(len(title) - width, 0)
            titles.append(f" {title} ".center(width, "-") if len(title) + 4 < width else title)
            titles[-1] = titles[-1].center(width) if title else " " * width
        lines = [
            [
                cell.ljust(width) if index in self.words else cell.rjust(width)
                for index, (cell, width) in enumerate(zip(row, widths, strict=True))
            ]
            for row in body
        ]
        rows = (_GAP.join(line).rstrip() for line in [titles, *lines])
        return "\n".join(filter(None, (self.title, *rows)))

    def html(self) -> str:
        titles = (
            f'<th colspan="{len(span)}" style="text-align:center">{escape(title)}</th>'
            for title, span in self._groups()
        )
        head = f"<tr>{''.join(titles)}</tr>{self._line('th', [own for _, own in self.headings])}"
        body = "".join(self._line("td", row) for row in self.cells)
        caption = f"<caption>{escape(self.title)}</caption>" * bool(self.title)
        return f"<table>{caption}<thead>{head}</thead><tbody>{body}</tbody></table>"

    def _line(self, tag: str, cells: Sequence[str]) -> str:
        sides = ("left" if index in self.words else "right" for index in range(len(cells)))
        inner = (
            f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(inner)}</tr>"

    def _groups(self) -> list[tuple[str, list[int]]]:
        indices = range(len(self.headings))
        return [(title, [*span]) for title, span in groupby(indices, lambda i: self.headings[i][0])]


def table_of(
    rows: Sequence[Row], columns: Sequence[Column], *, names: bool = True, title: str = ""
) -> Table:
    """Tabulate rows, always with their checks. A column with no value at all is left out."""
    shown = [column for column in columns if any(column.read(row) is not None for row in rows)]
    units = {column.quantity: column.unit for column in reversed(shown)}
    headings = [("", "design")] * names
    for column in shown:
        (words, route), unit = column.heading, units[column.quantity]
        headings.append((f"{words}, {unit}" if unit and route else words, route or unit))
    cells = [
        [row.name] * names + [_cell(row, column) for column in shown] + [row.status] for row in rows
    ]
    return Table([*headings, ("", "checks")], cells, [0] * names + [len(headings)], title)


def _cell(row: Row, column: Column) -> str:
    if (value := column.read(row)) is None:
        return NOTHING
    if not isinstance(value, str):
        value = column.form(value) if callable(column.form) else format(value, column.form)
    return f"{value}{'*' * bool(column.illustrative(row))}"
