"""Where a CSV file's cells, header and data are: below what title, and parted by what."""

import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

from geometry import NUMBER, InputError, is_common_unit, warn_user

_NUMBER = re.compile(NUMBER)


class Line(NamedTuple):
    number: int
    cells: list[str]


def lay_out(text: str, path: Path) -> tuple[list[str], list[Line], str]:
    """The header, which may be empty, the lines of data, and the delimiter."""
    delimiter = _delimiter(text)
    header, body = _split(_lines(text, delimiter, path), path)
    single = len(header) == 1 or (len(header) == 2 and is_common_unit(header[1]))
    if single and delimiter == ",":
        # One column needs no delimiter, so its commas are decimal marks.
        return [", ".join(header)], [Line(n, [",".join(cells)]) for n, cells in body], delimiter
    return header, body, delimiter


def _delimiter(text: str) -> str:
    """Judge by the lines of numbers, since a title or a header may hold any punctuation."""
    lines = [line for line in text.split("\n") if not line.startswith("#")]
    numeric = [line for line in lines if re.match(r"\W*\d", line)] or lines[len(lines) // 2 :]
    for delimiter in ";\t|":
        if any(delimiter in line for line in numeric[-20:]):
            return delimiter
    spaced = all(re.fullmatch(rf" *{NUMBER}( +{NUMBER})+ *", line) for line in numeric[-20:])
    grouped = all(_NUMBER.fullmatch(line.strip()) for line in numeric[-20:])
    return " " if spaced and not grouped and not re.search(r"\d, +\d", text) else ","


def _lines(text: str, delimiter: str, path: Path) -> list[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    try:
        for raw in reader:
            cells = [" ".join(cell.replace("\u200b", "").split()) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if "".join(cells).strip("-") and not re.match(r"sep=|# \S|#[a-z]", cells[0]):
                lines.append(Line(reader.line_num, cells))
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    return lines


def _split(lines: list[Line], path: Path) -> tuple[list[str], list[Line]]:
    """The header is the last line of words above the data."""
    pairs = zip(lines, [*lines[1:], Line(0, [])], strict=False)
    start = next((i for i, (a, b) in enumerate(pairs) if _holds_data(a.cells, b.cells)), None)
    if start is None:
        raise InputError(f"{path} holds no line of numbers")
    if start and any(map(_NUMBER.fullmatch, lines[start - 1].cells)):
        start -= 1
    above = lines[:start]
    header = above.pop().cells if above else []
    if above and all(is_common_unit(cell.strip("[]()")) for cell in header if cell):
        names = above.pop().cells
        units = [cell.strip("[]()") for cell in header] + [""] * len(names)
        header = [
            f"{name} [{unit}]" if unit and f"[{unit}]" not in name else name
            for name, unit in zip(names, units, strict=False)
        ]
    if above and len(above[-1].cells) >= max(len(header), 2):
        message = f"{path}: line {above[-1].number} was taken as a title, not as the header"
        warn_user(message)
    return header, lines[start:]


def _holds_data(cells: list[str], below: list[str]) -> bool:
    """A mistyped reading must not pass for a header, nor "Date;2024" for readings."""
    if any(all(map(_NUMBER.fullmatch, pair)) for pair in zip(cells, below, strict=False)):
        return True
    first = next(cell for cell in cells if cell)
    if _NUMBER.fullmatch(first) or re.fullmatch(r"(?i)[-+]?(nan|inf\w*|n/a|#\w.*)|-", first):
        return True
    return bool(re.fullmatch(r"[-+−]?\d\w*[.,]\w+( ?[^\W\d]{1,3})?", first))
