"""STEP solids into the open gmsh model, and out of it."""

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path
from typing import Any

from geometry._base import InputError
from geometry._files._frame import MILLIMETRES_PER, Frame
from geometry._files._shape import Shape, move
from geometry._files._source import advise, plain_file, read_bytes

_UNIT_WORDS = {
    b"INCH": "in", b"FOOT": "ft", b"MILLI": "mm", b"CENTI": "cm", b"MICRO": "um", b"METRE": "m",
    b"METER": "m",
}  # fmt: skip
_AUTOMATIC = re.compile(r"Open CASCADE.*|SOLID|COMPOUND|NONE|Shapes|=>.*|NAUO\d+|[\s\d]*", re.I)


def read_step(gmsh: Any, path: Path, frame: Frame) -> Shape:
    """Solids that touch are bonded. Each is a region, under the name of its product."""
    occ, data = gmsh.model.occ, read_bytes(path).removeprefix(b"\xef\xbb\xbf").lstrip()
    if not data.startswith(b"ISO-10303-21") or b"END-ISO-10303-21" not in data:
        raise InputError(f"{path.name} is no STEP file, or is cut short")
    _refuse_loose_references(path, data)
    declared = _unit(path, data, frame.unit)
    # This option outlives the model, and even gmsh.finalize().
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    if frame.unit and frame.unit != declared:
        scale = MILLIMETRES_PER[frame.unit] / MILLIMETRES_PER[declared or "mm"]
        gmsh.option.setNumber("Geometry.OCCScaling", scale)
    with plain_file(".step", data) as copy, _silenced():
        try:
            occ.importShapes(str(copy), highestDimOnly=False)
        except Exception as error:  # gmsh raises nothing narrower.
            raise InputError(f"{path.name} is damaged: no shape can be read from it") from error
    occ.synchronize()
    solids, faces = gmsh.model.getEntities(3), gmsh.model.getEntities(2)
    if not solids:
        raise InputError(f"{path.name} holds {len(faces)} surfaces, but no closed solid")
    loose = [face for face in faces if not len(gmsh.model.getAdjacencies(*face)[0])]
    if loose:
        advise(path, f"{len(loose)} surfaces bound no solid, and are left out")
        occ.remove(loose, recursive=True)
    names = _names([gmsh.model.getEntityName(*solid) for solid in solids])
    move(occ, solids, frame)
    pieces = occ.fragment(solids, [])[1] if len(solids) > 1 else [solids]
    occ.synchronize()
    volumes = {name: [tag for _, tag in own] for name, own in zip(names, pieces, strict=True)}
    for one, other in combinations(volumes, 2):
        if set(volumes[one]) & set(volumes[other]):
            raise InputError(
                f"{path.name}: the solids {one!r} and {other!r} overlap; join them, or cut one "
                "from the other"
            )
    contents = f"solids: {len(solids)}, faces: {len(faces) - len(loose)}"
    return Shape(volumes=volumes, unit=declared, contents=contents)


def step_bytes(gmsh: Any, volumes: Mapping[str, Sequence[int]]) -> bytes:
    """The model's volumes in mm, each under its name."""
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    # What building left behind goes; gmsh keeps whatever bounds a volume.
    for dimension in (2, 1, 0):
        gmsh.model.occ.remove(gmsh.model.occ.getEntities(dimension))
    gmsh.model.occ.synchronize()
    with plain_file(".step") as copy:
        with _silenced():
            gmsh.write(str(copy))
        text = copy.read_text("latin-1")
    # gmsh numbers the products of an assembly in the order of the volumes' tags.
    names = [name for _, name in sorted((tag, n) for n, tags in volumes.items() for tag in tags)]

    def named(product: re.Match[str]) -> str:
        name = names[int(product[1]) - 1] if product[1] else names[0] if len(names) == 1 else "part"
        return repr(re.sub(r"[^\w -]", "_", name, flags=re.ASCII))

    return re.sub(r"'Open CASCADE STEP translator \S+ \d+(?:\.(\d+))?'", named, text).encode(
        "latin-1"
    )


def _refuse_loose_references(path: Path, data: bytes) -> None:
    """OpenCASCADE crashes on a reference to a record that is not there, or drops its shape."""
    bare = re.sub(rb"'[^']*'|/\*.*?\*/", b"", data, flags=re.S)
    found = re.findall(rb"#0*(\d+)(\s*=)?", bare)
    defined = {number for number, equals in found if equals}
    if missing := next((number for number, _ in found if number not in defined), None):
        raise InputError(f"{path.name} is damaged: its record #{missing.decode()} is missing")


def _unit(path: Path, data: bytes, given: str | None) -> str | None:
    """The length unit of the file's contexts. A file in inches defines the mm too."""
    contexts = re.findall(rb"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\(([^)]*)\)", data)
    assigned = set(re.findall(rb"#\d+", b"".join(contexts)))
    units = {
        next((unit for word, unit in _UNIT_WORDS.items() if word in record.upper()), "unusual")
        for number, record in re.findall(rb"(#\d+)\s*=\s*\(([^;]*LENGTH_UNIT[^;]*);", data)
        if number in assigned
    }
    if not units and not given:
        advise(path, "the file declares no unit, and is read in mm; give `unit` to be sure")
    if given and (len(units) > 1 or "unusual" in units):
        raise InputError(f"{path.name} has mixed or unusual units, which `unit` cannot overrule")
    return ", ".join(sorted(units)) or None


def _names(paths: list[str]) -> list[str]:
    """The last label that a person gave on each way down the assembly, numbered if it recurs."""
    labels = [
        next((label for label in path.split("/")[::-1] if not _AUTOMATIC.fullmatch(label)), "solid")
        for path in paths
    ]
    return [
        f"{label}_{number}" if labels.count(label) > 1 else label
        for number, label in enumerate(labels, 1)
    ]


@contextmanager
def _silenced() -> Iterator[None]:
    """OpenCASCADE prints straight to the process's output, whatever gmsh is told."""
    sys.stdout.flush()
    kept = os.dup(1)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(kept, 1)
            os.close(kept)
