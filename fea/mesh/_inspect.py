"""A first look at a file, so that a wrong unit or axis shows at once."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fea.mesh._core import Mesh
from fea.mesh._formats import piece_count, read_mesh
from geometry import (
    CAD_FORMATS,
    MESH_FORMATS,
    Box,
    Checked,
    Frame,
    InputError,
    PathName,
    Point,
    bounds,
    box_around,
    format_of,
    gmsh_model,
    parameter,
    read_step,
    stamp,
)


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """`volume` in mm³; `size` and `low`, the least corner, in mm along the file's own axes.

    The file was read in `unit`, and `declared_unit` is what it says itself. A DXF outline has an
    `area` in mm², and a volume only if it was given a thickness.
    """

    format: str
    contents: str
    unit: str
    declared_unit: str | None
    size: Point
    low: Point
    volume: float | None
    area: float | None = None
    regions: tuple[str, ...]

    def __str__(self) -> str:
        source = (
            f"the file says {self.declared_unit}" if self.declared_unit else "the file has none"
        )
        spans = (
            f"{axis} {low:.6g} to {low + size:.6g}"
            for axis, low, size in zip("xyz", self.low, self.size, strict=True)
        )
        lines = {
            "format": f"{self.format}; {self.contents}",
            "unit": f"read in {self.unit}; {source}",
            "size": f"{' × '.join(f'{size:.6g}' for size in self.size)} mm",
            "extent": f"{', '.join(spans)} mm",
            "area": self.area and f"{self.area:.6g} mm²",
            "volume": f"{self.volume:.6g} mm³" if self.volume else "needs a thickness",
            "regions": ", ".join(map(repr, self.regions)) or "none",
        }
        return "\n".join(f"{name:<8} {text}" for name, text in lines.items() if text)


@dataclass(frozen=True, kw_only=True)
class _Sheet(Checked):
    thickness: float | None = parameter(None, "mm", "sheet's thickness", minimum=0.001)

    def _label(self, name: str) -> str:
        return name


def inspect(
    path: PathName,
    *,
    unit: str | None = None,
    thickness: float | None = None,
    layers: tuple[str, ...] = (),
) -> Inspection:
    """Measure a DXF, STEP or mesh file. `thickness` (mm) and `layers` are for a DXF outline."""
    source, frame = Path(path), Frame(unit)
    form, thickness = (
        format_of(source, CAD_FORMATS | MESH_FORMATS),
        _Sheet(thickness=thickness).thickness,
    )
    if form != "dxf" and (thickness or layers):
        raise InputError(f"thickness and layers are for a DXF outline, not {source.name}")
    area = declared = None
    volume: float | None
    if form in MESH_FORMATS.values():
        mesh = read_mesh(source, frame)
        whole, volume, regions = box_around(mesh.points), enclosed_volume(mesh), mesh.regions
        contents = f"nodes: {len(mesh.points)}, {mesh.cell_type} elements: {len(mesh.cells)}"
        contents += f", separate pieces: {count}" if (count := piece_count(mesh)) > 1 else ""
    else:
        with gmsh_model(f"read {source.name}") as gmsh:
            if form == "step":
                shape = read_step(gmsh, source, frame)
            else:
                chosen = (layers,) if isinstance(layers, str) else tuple(layers)
                shape = stamp(gmsh, source, frame, chosen, (0, 1))
            whole = bounds(gmsh, shape.solids)
            volume = sum(gmsh.model.occ.getMass(*solid) for solid in shape.solids)
        regions, contents, declared = shape.regions, shape.contents, shape.unit
    if form == "dxf":
        area, volume = volume, volume * thickness if thickness else None
        whole = Box(whole.x, whole.y, (0, thickness or 0))
    x, y, z = (high - low for low, high in zip(whole.low, whole.high, strict=True))
    return Inspection(
        format=form,
        contents=contents,
        unit=unit or declared or "mm",
        declared_unit=declared,
        size=(x, y, z),
        low=whole.low,
        volume=volume,
        area=area,
        regions=tuple(regions),
    )


def enclosed_volume(mesh: Mesh) -> float:
    """V = ∮ x·n dA / 3 over the curved outer facets, mm³."""
    from skfem import ElementQuadS2, ElementTriP2
    from skfem.quadrature import get_quadrature

    nodes = (mesh.points - mesh.points.mean(axis=0))[mesh.boundary]
    element = ElementTriP2() if nodes.shape[1] == 6 else ElementQuadS2()
    places, weights = get_quadrature(element.refdom, 6)
    values, slopes = zip(*(element.lbasis(places, i) for i in range(nodes.shape[1])), strict=True)
    positions = np.einsum("nq,fnx->fqx", np.array(values), nodes)
    normals = np.cross(*np.einsum("ndq,fnx->dfqx", np.array(slopes), nodes))
    return float(np.einsum("fqx,fqx,q->", positions, normals, weights) / 3)
