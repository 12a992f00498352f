"""A study's folder: results.npz for knitfea, results.json and results.csv for everyone else."""

import csv
import hashlib
import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fea._base import spreadsheet_text
from fea.study._finished._fields import write_fields
from fea.study._finished._folder import replacing
from fea.study._finished._ownership import ARCHIVE as ARCHIVE, TABLE
from fea.study._finished._records import as_json
from fea.study._storage import FORMAT, pack, write_atomically
from fea.study._tables import Row


def save(
    folder: Path,
    study: Any,
    summary: Mapping[str, Any],
    table: Sequence[Mapping[str, Any]],
    with_fields: Sequence[Row],
    series: bool = False,
) -> None:
    """Replace the folder's study as a whole. `series` writes every frame."""
    document = as_json({"format": FORMAT, **summary})
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    with replacing(folder, report_mark(study)) as new:
        write_atomically(new / "results.json", text.encode(errors="backslashreplace"))
        write_atomically(new / TABLE, _csv(table))
        write_atomically(new / ARCHIVE, pack(study))
        write_fields(with_fields, new / "fields", series)


def report_mark(study: Any) -> str:
    """Names a study in its report, so that saving tells that report from an earlier study's."""
    content = json.dumps(as_json([study.title, study.rows, study.limits]))
    return f"knitfea {hashlib.sha256(content.encode()).hexdigest()[:16]}"


def _csv(table: Sequence[Mapping[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for line in [table[0], *(record.values() for record in table)]:
        writer.writerow(spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in line)
    # Without the byte-order mark, Excel garbles whatever is not ASCII.
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")
