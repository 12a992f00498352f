"""`knitfea inspect`: look at a CAD or mesh file."""

import dataclasses
import json
from pathlib import Path
from typing import Any

from fea.cli._command import command


def declare(commands: Any) -> None:
    add = command(
        commands,
        "inspect",
        _inspect,
        "print a CAD or mesh file's size, volume and regions",
        as_json=True,
    )
    add("file", type=Path, metavar="FILE")
    add("--unit", help="the file's length unit, where it states none")
    add("--thickness", type=float, metavar="MM", help="of the sheet, for a DXF outline")
    add("--layer", dest="layers", action="append", metavar="NAME", help="read only this DXF layer")


def _inspect(file: Path, as_json: bool, layers: list[str] | None, **options: Any) -> None:
    from fea._base import printable
    from fea.mesh import inspect

    found = inspect(file, layers=tuple(layers or ()), **options)
    lines = json.dumps(dataclasses.asdict(found)) if as_json else str(found)
    print("\n".join(map(printable, lines.split("\n"))))
