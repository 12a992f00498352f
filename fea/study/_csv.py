"""Columns of numbers from a CSV file, however a spreadsheet or an instrument saved it."""

import csv
import io
import math
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from fea.study._units import GROUPED_OR_DECIMAL, NUMBER, is_common_unit, to_number
from geometry._errors import AdviceWarning, InputError
from geometry._text import read_text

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


class _Line(NamedTuple):
    number: int
    cells: list[str]


def read_columns(path: Path) -> list[CsvColumn]:
    """Read the numbers below the header. A title, blank rows and a row counter are passed over."""
    text = read_text(path, MOST_BYTES)
    delimiter = _delimiter(text)
    header, body = _split(_lines(text, delimiter, path), path)
    single = header and (len(header) == 1 or (len(header) == 2 and is_common_unit(header[1])))
    if single and delimiter == ",":
        # One column needs no delimiter, so its commas are decimal marks.
        header = [", ".join(header)]
        body = [_Line(number, [",".join(cells)]) for number, cells in body]
    width = len(header) or max(len(line.cells) for line in body)
    if width > _MOST_COLUMNS:
        raise InputError(f"{path} has {width} columns; the limit is {_MOST_COLUMNS}")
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


def _delimiter(text: str) -> str:
    """Judge by the lines of numbers, since a title or a header may hold any punctuation."""
    numeric = [line for line in text.split("\n") if re.match(r"[\W]*\d", line) and "#" not in line]
    for delimiter in ";\t|":
        if any(delimiter in line for line in numeric[-20:]):
            return delimiter
    spaced = all(re.fullmatch(rf" *{NUMBER}( +{NUMBER})+ *", line) for line in numeric[-20:])
    grouped = all(_NUMBER.fullmatch(line.strip()) for line in numeric[-20:])
    return " " if spaced and not grouped and not re.search(r"\d, +\d", text) else ","


def _lines(text: str, delimiter: str, path: Path) -> list[_Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    try:
        for raw in reader:
            cells = [" ".join(cell.replace("\u200b", "").split()) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not re.match(r"sep=|# \S|#[a-z]", cells[0]):
                lines.append(_Line(reader.line_num, cells))
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    return lines


def _split(lines: list[_Line], path: Path) -> tuple[list[str], list[_Line]]:
    """The header is the last line of words above the first line that starts with a number."""
    start = next((i for i, line in enumerate(lines) if _holds_data(line.cells)), None)
    if start is None:
        raise InputError(f"{path} holds no line of numbers")
    if start and any(map(_NUMBER.fullmatch, lines[start - 1].cells)):
        start -= 1
    above = lines[:start]
    header = above.pop().cells if above else []
    if above and all(is_common_unit(cell.strip("[]()")) for cell in header if cell):
        names = above.pop().cells
        units = [cell.strip("[]()") for cell in header] + [""] * len(names)
        header = [f"{n} [{unit}]" if unit else n for n, unit in zip(names, units, strict=False)]
    if above and len(above[-1].cells) >= max(len(header), 2):
        message = f"{path}: line {above[-1].number} was taken as a title, not as the header"
        warnings.warn(message, AdviceWarning, 2)
    return header, lines[start:]


def _holds_data(cells: list[str]) -> bool:
    """A mistyped reading must not pass for a header, nor "Date;2024" for readings."""
    first = next(cell for cell in cells if cell)
    if _NUMBER.fullmatch(first) or re.fullmatch(r"(?i)[-+]?(nan|inf\w*|n/a|#\w.*)|-", first):
        return True
    return bool(re.fullmatch(r"[-+−]?\d\w*[.,]\w+( ?[^\W\d]{1,3})?", first))


def _mistakes(body: list[_Line], width: int) -> list[str]:
    mistakes = []
    for number, cells in body:
        if len(cells) > width:
            mistakes.append(
                f"line {number}: {len(cells)} values under {width} headings "
                "(with decimal commas, separate the columns by semicolons)"
            )
        mistakes += [
            f"line {number}, column {index}: {cell[:40]!r} is not a finite number"
            for index, cell in enumerate(cells, 1)
            if cell and not (_NUMBER.fullmatch(cell) and math.isfinite(to_number(cell)))
        ]
    return mistakes


def _doubts(body: list[_Line], delimiter: str) -> list[str]:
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
