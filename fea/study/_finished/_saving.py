"""A study's folder: results.npz for knitfea, results.json and results.csv for everyone else."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fea._base import spreadsheet_text
from fea.study._finished._fields import write_fields
from fea.study._finished._records import as_json
from fea.study._storage import FORMAT, pack, write_atomically
from fea.study._tables import Row

ARCHIVE = "results.npz"


def save(
    folder: Path,
    study: Any,
    summary: Mapping[str, Any],
    table: Sequence[Mapping[str, Any]],
    with_fields: Sequence[Row],
) -> None:
    """The numbers go first, so that a disk that fills up costs only fields."""
    folder.mkdir(parents=True, exist_ok=True)
    document = as_json({"format": FORMAT, **summary})
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    write_atomically(folder / "results.json", text.encode(errors="backslashreplace"))
    write_atomically(folder / "results.csv", _csv(table))
    write_atomically(folder / ARCHIVE, pack(study))
    write_fields(with_fields, folder / "fields")


def _csv(table: Sequence[Mapping[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for line in [table[0], *(record.values() for record in table)]:
        writer.writerow(spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in line)
    # Without the byte-order mark, Excel garbles whatever is not ASCII.
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")
