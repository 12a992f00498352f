"""Fields as .vtu and .pvd, for ParaView. Needle and cam both stand in the needle's axes."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from fea._base import Floats, file_stem
from fea.knitting import Placement, Result, TransientField
from fea.study._tables import Row

_OURS = ("*.static.vtu", "*.envelope.vtu", "*.impact.pvd", "*.impact/[0-9]*.vtu")


def write_fields(rows: Sequence[Row], folder: Path) -> None:
    """Write those that the rows have, in place of an earlier study's."""
    for pattern in _OURS:
        for stale in folder.glob(pattern):
            stale.unlink()
    for emptied in folder.glob("*.impact"):
        with suppress(OSError):
            emptied.rmdir()
    # Compression takes most of the time, and runs outside the interpreter lock.
    with ThreadPoolExecutor(4) as pool:
        for written in [
            pool.submit(_write_result, row.result, folder, file_stem(number, row.name))
            for number, row in enumerate(rows, 1)
            if row.result
        ]:
            written.result()


def _write_result(result: Result, folder: Path, stem: str) -> None:
    for part, placement in (result.arrangement.parts if result.arrangement else {}).items():
        name = f"{stem}.{part}"
        if static := result.static.fields.get(part):
            values = {"displacement_mm": static.displacement, "von_mises_MPa": static.von_mises}
            _write(folder / f"{name}.static.vtu", placement, values)
        if result.impact and (transient := result.impact.fields.get(part)):
            envelope = {"largest_von_mises_MPa": transient.envelope}
            _write(folder / f"{name}.envelope.vtu", placement, envelope)
            _write_series(folder / f"{name}.impact.pvd", placement, transient)


def _write_series(path: Path, placement: Placement, field: TransientField) -> None:
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for index, time in enumerate(field.time.tolist()):
        file = f"{path.stem}/{index:04d}.vtu"
        values = {
            "displacement_mm": field.displacement[index],
            "von_mises_MPa": field.von_mises[index],
            "axial_stress_MPa": field.axial_stress[index],
        }
        _write(path.parent / file, placement, values)
        ElementTree.SubElement(collection, "DataSet", timestep=repr(time), file=file)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _write(path: Path, placement: Placement, values: dict[str, Floats]) -> None:
    import meshio

    mesh, rotation, shift = placement.mesh, placement.transform[:3, :3], placement.transform[:3, 3]
    turned = {name: data @ rotation.T if data.ndim == 2 else data for name, data in values.items()}
    path.parent.mkdir(parents=True, exist_ok=True)
    meshio.Mesh(
        (mesh.points @ rotation.T + shift).astype(np.float32),
        [(mesh.cell_type, mesh.cells.astype(np.int32))],
        point_data={name: data.astype(np.float32) for name, data in turned.items()},
    ).write(path, "vtu")
