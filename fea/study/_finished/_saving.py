"""A study's folder: results.npz for knitfea, results.json and results.csv for everyone else."""

import csv
import dataclasses
import io
import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from fea._base import spreadsheet_text
from fea.study._finished._fields import write_fields
from fea.study._storage import FORMAT, pack, write_atomically
from fea.study._tables import RESULT_COLUMNS, Column, Row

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
    document = _plain({"format": FORMAT, **summary})
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    write_atomically(folder / "results.json", text.encode(errors="backslashreplace"))
    write_atomically(folder / "results.csv", _csv(table))
    write_atomically(folder / ARCHIVE, pack(study))
    write_fields(with_fields, folder / "fields")


def records(rows: Sequence[Row], columns: Sequence[Column]) -> list[dict[str, Any]]:
    """One flat record for each row."""
    return [
        {"name": row.name}
        | {column.title: column.read(row) for column in columns}
        | {
            "speed_limit_check": row.speed_limit.check if row.speed_limit else None,
            "passed": row.passed,
            "checks": row.status,
            "illustrative": " ".join(_illustrative(row)) or None,
            "failure": row.failure,
            "warnings": " | ".join(row.warnings) or None,
        }
        for row in rows
    ]


def _illustrative(row: Row) -> list[str]:
    """The names of the values that rest on an illustrative default."""
    names = [name for name, column in RESULT_COLUMNS.items() if column.illustrative(row)]
    return names + ["margin", "passed"] * row.illustrative


def _csv(table: Sequence[Mapping[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    for line in [table[0], *(record.values() for record in table)]:
        writer.writerow(spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in line)
    # Without the byte-order mark, Excel garbles whatever is not ASCII.
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _design(row: Row) -> dict[str, Any]:
    design: dict[str, Any] = {"name": row.name, "parameters": row.parameters}
    for column in RESULT_COLUMNS.values():
        if column.route:
            design.setdefault(column.quantity, {})[column.route] = column.read(row)
        else:
            design[column.quantity] = column.read(row)
    return design | {
        "speed_limit": row.speed_limit,
        "passed": row.passed,
        "illustrative": _illustrative(row),
        "verdict": row.verdict,
        "published": row.result.published if row.result else None,
        "measured": row.measured,
        "failure": row.failure,
        "warnings": row.warnings,
        "inputs": row.case,
    }


def _plain(value: Any) -> Any:
    """Strict JSON, in which an infinite life or margin is null."""
    if isinstance(value, Row):
        return _plain(_design(value))
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if dataclasses.is_dataclass(value):
        kind = {"kind": value.kind} if hasattr(value, "kind") else {}
        return _plain(kind | {f.name: getattr(value, f.name) for f in dataclasses.fields(value)})
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, PurePath):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
