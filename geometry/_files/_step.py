"""STEP solids into the open gmsh model, and out of it."""

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from geometry._errors import InputError
from geometry._files._frame import MILLIMETRES_PER, Frame
from geometry._files._shape import Shape, move
from geometry._files._source import advise, plain_file, read_bytes

_UNIT_WORDS = {
    b"INCH": "in", b"FOOT": "ft", b"MILLI": "mm", b"CENTI": "cm", b"MICRO": "um", b"METRE": "m",
    b"METER": "m",
}  # fmt: skip
_AUTOMATIC = re.compile(r"Open CASCADE.*|SOLID|COMPOUND|NONE|Shapes|=>.*|\s*", re.I)


def read_step(gmsh: Any, path: Path, frame: Frame) -> Shape:
    """Solids that touch are bonded. One with no name of its own is "solid_1", "solid_2", …"""
    occ, data = gmsh.model.occ, read_bytes(path).removeprefix(b"\xef\xbb\xbf").lstrip()
    if not data.startswith(b"ISO-10303-21") or b"END-ISO-10303-21" not in data:
        raise InputError(f"{path.name} is no STEP file, or is cut short")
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
    names = {s: _name(gmsh, s) or f"solid_{number}" for number, s in enumerate(solids, 1)}
    labels = {face: _name(gmsh, face) for face in faces if face not in loose}
    marked = {face: name for face, name in labels.items() if name and name not in names.values()}
    heirs = {entity: [entity] for entity in (*solids, *marked)}
    move(occ, solids, frame)
    if len(solids) > 1:
        heirs = dict(zip(heirs, occ.fragment(solids, list(marked))[1], strict=True))
        _refuse_overlap(path, {solid: heirs[solid] for solid in solids}, names)
    occ.synchronize()

    def by_name(named: Mapping[tuple[int, int], str]) -> dict[str, list[int]]:
        tags: dict[str, list[int]] = {}
        for entity, name in named.items():
            tags.setdefault(name, []).extend(tag for _, tag in heirs[entity])
        return tags

    return Shape(
        volumes=by_name(names),
        surfaces=by_name(marked),
        unit=declared,
        contents=f"{len(solids)} solids with {len(labels)} faces",
    )


def step_bytes(gmsh: Any, volumes: Mapping[str, Sequence[int]]) -> bytes:
    """The model's volumes in mm, each under its name."""
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    with plain_file(".step") as copy:
        with _silenced():
            gmsh.write(str(copy))
        text = copy.read_text("latin-1")
    # gmsh writes the volumes in the order of their tags, and without names.
    names = iter(sorted((tag, name) for name, tags in volumes.items() for tag in tags))

    def named(solid: re.Match[str]) -> str:
        name = re.sub(r"[^\w -]", "_", next(names)[1], flags=re.ASCII)
        return f"{solid[1]}('{name}'"

    return re.sub(r"(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)\(''", named, text).encode("latin-1")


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


def _name(gmsh: Any, entity: tuple[int, int]) -> str:
    """The last label on the way down the assembly that a person gave."""
    labels = gmsh.model.getEntityName(*entity).split("/")
    return next((label for label in reversed(labels) if not _AUTOMATIC.fullmatch(label)), "")


def _refuse_overlap(
    path: Path, pieces: Mapping[tuple[int, int], Any], names: Mapping[tuple[int, int], str]
) -> None:
    owners: dict[tuple[int, int], tuple[int, int]] = {}
    for solid, own in pieces.items():
        for piece in own:
            if (other := owners.setdefault(piece, solid)) != solid:
                raise InputError(
                    f"{path.name}: the solids {names[other]!r} and {names[solid]!r} overlap; "
                    "join them, or cut one from the other"
                )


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
