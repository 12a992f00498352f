"""What every finished study offers: rows, columns, tables and saving."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fea._base import Floats, printable
from fea.knitting import Limits
from fea.study._finished._records import records
from fea.study._finished._saving import ARCHIVE, save
from fea.study._storage import unpack, versions
from fea.study._tables import RESULT_COLUMNS, Column, Row, Table, parameter_column, result_column
from geometry import AnalysisError, InputError, Plottable, unknown_name

if TYPE_CHECKING:
    import pandas as pd

_MOST_NOTES_SHOWN = 12
_STARRED = "* rests on an illustrative default limit: give your own in the study's limits."


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Study(Plottable):
    """A finished study. `study[name]` or `study[index]` is a row.

    `varied` gives the unit of each parameter that was varied, `limits` what the rows were checked
    against, and `versions` the code that computed them.
    """

    title: str
    rows: tuple[Row, ...]
    limits: Limits
    varied: Mapping[str, str] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=lambda: dict(versions()))

    def __getitem__(self, key: int | str) -> Row:
        if not isinstance(key, str):
            return self.rows[key]
        by_name = {row.name: row for row in self.rows}
        if key not in by_name:
            raise InputError(unknown_name("design", key, by_name))
        return by_name[key]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def values(self, column: str) -> Floats:
        """A column's numbers in the unit that `label` gives, with NaN where there is none.

        A column is a varied parameter's dotted name, or a name as in `to_frame`. A bare
        "load_reduction", "peak_force", "compliance" or "hook_stress" is the best FE value.
        """
        values = map(self._column(column).read, self.rows)
        return np.array([v if isinstance(v, int | float) else np.nan for v in values], dtype=float)

    def label(self, column: str) -> str:
        """A column's name in words, with its route and unit."""
        found = self._column(column)
        words, route = found.heading
        aside = "illustrative" if any(map(found.illustrative, self.rows)) else route
        return ", ".join(filter(None, (f"{words} ({aside})" if aside else words, found.unit)))

    def notes(self) -> list[str]:
        """What a reader of the tables must know: illustrative limits, failures and warnings."""
        rows = self._every_row()
        notes = [f"{row.name}: {row.failure}" for row in rows if row.failure]
        warned: dict[str, list[str]] = {}
        for row in rows:
            for warning in row.warnings:
                warned.setdefault(warning, []).append(row.name)
        for warning, (first, *others) in warned.items():
            notes.append(f"{first}{f' and {len(others)} more' if others else ''}: {warning}")
        tables = (block for block in self._blocks() if isinstance(block, Table))
        starred = any(cell.endswith("*") for table in tables for row in table.cells for cell in row)
        starred |= any(row.illustrative for row in rows)
        return [_STARRED] * starred + list(dict.fromkeys(notes))

    def details(self) -> str:
        """Every table of the study, as text: forces, compliances and lives by each route."""
        return _text(self._blocks())

    def to_frame(self) -> "pd.DataFrame":
        """The rows as a pandas table, indexed by name. Units stand in brackets: "mass [kg]"."""
        import pandas as pd

        frame = pd.DataFrame(records(self.rows, self._columns())).set_index("name")
        return frame.astype({column.title: float for column in RESULT_COLUMNS.values()})

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write results.json and .csv, fields as .vtu and .pvd, and results.npz for `load`."""
        columns = self._columns()
        summary = {
            "study": type(self).__name__.lower(),
            "title": self.title,
            "units": {column.name: column.unit for column in columns if column.unit},
            "designs": self.rows,
            **self._findings(),
            "notes": self.notes(),
            "limits": self.limits,
            "versions": self.versions,
        }
        save(Path(folder), self, summary, records(self.rows, columns), self._rows_with_fields())

    def __repr__(self) -> str:
        return _text([self._heading(), *self._blocks(), self._shown_notes()])

    def _repr_html_(self) -> str:
        blocks = (
            block.html() if isinstance(block, Table) else f"<p>{escape(block)}</p>"
            for block in (*self._blocks(), *self._shown_notes())
        )
        return f"<h4>{escape(self._heading())}</h4>{''.join(blocks)}"

    def _heading(self) -> str:
        accuracies = dict.fromkeys(row.case.accuracy for row in self.rows if row.case)
        return f"{self.title or type(self).__name__}, at {' and '.join(accuracies)} accuracy"

    def _shown_notes(self) -> list[str]:
        notes = self.notes()
        left = len(notes) - _MOST_NOTES_SHOWN
        return notes[:_MOST_NOTES_SHOWN] + [f"{left} more notes: see notes()."] * (left > 0)

    def _column(self, name: str) -> Column:
        if name in self.varied:
            return parameter_column(name, self.varied[name])
        impact = any(row.case and "impact" in row.case.analyses for row in self.rows)
        return result_column(name, impact=impact)

    def _columns(self) -> list[Column]:
        return [*map(self._column, self.varied), *RESULT_COLUMNS.values()]

    def _blocks(self) -> list[Table | str]:
        """The tables and sentences that are printed."""
        raise NotImplementedError

    def _every_row(self) -> tuple[Row, ...]:
        """The rows, and any others that the study computed to set them against."""
        return self.rows

    def _rows_with_fields(self) -> tuple[Row, ...]:
        return self.rows

    def _raise_failures(self) -> None:
        """For the command's exit status. A varied case that cannot be built is to be expected."""
        rows = [r for r in self._every_row() if r.failure and not (r.refused and r.parameters)]
        if rows:
            error = InputError if all(row.refused for row in rows) else AnalysisError
            more = f" ({len(rows) - 1} more cases failed)" * (len(rows) > 1)
            raise error(f"{rows[0].name}: {rows[0].failure}{more}")

    def _findings(self) -> Mapping[str, Any]:
        """What results.json holds beyond the rows."""
        return {}


def _text(blocks: Sequence[Table | str | list[str]]) -> str:
    """A list is a paragraph, with a line for each of its sentences."""
    paragraphs = (
        block.text()
        if isinstance(block, Table)
        else "\n".join(map(printable, [block] if isinstance(block, str) else block))
        for block in blocks
    )
    return "\n\n".join(filter(None, paragraphs))


def load(folder: str | os.PathLike[str]) -> Study:
    """Read back the study that `save` or `knitfea run` wrote to a folder, fields included."""
    given = Path(folder)
    path = given.with_name(ARCHIVE) if given.is_file() else given / ARCHIVE
    try:
        study = unpack(path.read_bytes(), path)
    except OSError as error:
        raise InputError(f"no saved study in {given}: {path.name}: {error.strerror}") from None
    if not isinstance(study, Study):
        raise InputError(f"{path} holds no study")
    return study
