"""Columns of numbers from a CSV file, however a spreadsheet or an instrument saved it."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from fea.study._inputs._csv_layout import Line, lay_out
from geometry import (
    GROUPED_OR_DECIMAL,
    NUMBER,
    InputError,
    is_common_unit,
    read_text,
    to_number,
    warn_user,
)

MOST_BYTES = 5_000_000
_MOST_COLUMNS = 256
_MOST_MISTAKES_SHOWN = 10
_NUMBER = re.compile(NUMBER)
_COUNTERS = ("", "#", "№", "n", "no", "no.", "nr", "index", "run", "point")


@dataclass(frozen=True)
class CsvColumn:
    """`values` holds the number on each line that has one. A file with no header has no names."""

    name: str
    unit: str
    values: dict[int, float]


def read_columns(path: Path) -> list[CsvColumn]:
    """Read the numbers below the header. A row counter and columns of text are passed over."""
    header, body, delimiter = lay_out(read_text(path, MOST_BYTES), path)
    width = len(header) or max(len(line.cells) for line in body)
    if width > _MOST_COLUMNS:
        raise InputError(f"{path} has {width} columns; the limit is {_MOST_COLUMNS}")
    for index, heading in enumerate(header):
        filled = [cells for _, cells in body if any(cells[index : index + 1])]
        if filled and not any(_NUMBER.fullmatch(cells[index]) for cells in filled):
            message = f"{path}: column {heading!r} holds no plain number, and is passed over"
            warn_user(message)
            header[index] = ""
            for cells in filled:
                cells[index] = ""
    if mistakes := _mistakes(body, width) or _doubts(body, delimiter):
        shown = mistakes[:_MOST_MISTAKES_SHOWN]
        more = [f"and {len(mistakes) - len(shown)} more"] * (len(mistakes) > len(shown))
        raise InputError(f"{path}, " + "; ".join(shown + more))
    columns = [
        CsvColumn(
            *_name_and_unit(header[index] if header else ""),
            {n: to_number(cells[index]) for n, cells in body if any(cells[index : index + 1])},
        )
        for index in range(width)
    ]
    columns = [column for column in columns if column.name or column.values]
    return columns[1:] if header and _counts_rows(columns[0]) else columns


def _mistakes(body: list[Line], width: int) -> list[str]:
    mistakes = []
    for number, cells in body:
        if len(cells) > width:
            mistakes.append(
                f"line {number}: {len(cells)} values under {width} headings "
                "(with decimal commas, separate the columns by semicolons)"
            )
        mistakes += [
            f"line {number}, column {index}: {cell[:40]!r} is not a finite number"
            + (" (leave out the thousands separator)" if {*",."} <= {*cell} else "")
            for index, cell in enumerate(cells, 1)
            if cell and not (_NUMBER.fullmatch(cell) and math.isfinite(to_number(cell)))
        ]
    return mistakes


def _doubts(body: list[Line], delimiter: str) -> list[str]:
    """A comma may also group thousands. Semicolons are written only where it does not."""
    commas = [(number, cell) for number, cells in body for cell in cells if "," in cell]
    if not commas:
        return []
    place = f"line {commas[0][0]}: {commas[0][1]!r}"
    if any("." in cell for _, cells in body for cell in cells):
        return [f"{place} has a comma where other numbers have a point: use one decimal mark"]
    if delimiter != ";" and all(GROUPED_OR_DECIMAL.fullmatch(cell) for _, cell in commas):
        return [f"{place} may be thousands or a decimal: use a decimal point, or no separator"]
    return []


def _name_and_unit(heading: str) -> tuple[str, str]:
    if match := re.fullmatch(r"(.*?) ?\[(.*)\]", heading):
        return match[1], match[2].strip()
    match = re.fullmatch(r"(.*?) ?\((.*)\)", heading) or re.fullmatch(r"(.*), ?(.*)", heading)
    return (match[1], match[2]) if match and is_common_unit(match[2]) else (heading, "")


def _counts_rows(column: CsvColumn) -> bool:
    values = list(column.values.values())
    steady = all(value == values[0] + index for index, value in enumerate(values))
    return column.name.casefold() in _COUNTERS and steady and values[:1] in ([0], [1])
