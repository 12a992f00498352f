"""The curves of a DXF drawing, in mm."""

import cmath
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from geometry._base import InputError, unknown_name
from geometry._drawing import Segment
from geometry._files._frame import MILLIMETRES_PER
from geometry._files._loops import TOLERANCE, Curve, Spline, points_on
from geometry._files._source import advise, plain_file, read_bytes, tally

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 13: "um"}
_MARKING_LAYERS = ("heel", "guided", "hook")
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_DEEPEST_BLOCK = 16
_MOST_ENTITIES = 20_000
_KINK = math.radians(25)


@dataclass(frozen=True)
class Drawing:
    """The curves of each visible layer, and the unit that the file declares, if any."""

    layers: dict[str, list[Curve]]
    unit: str | None

    def curves(self, layers: tuple[str, ...]) -> list[Curve]:
        """Those of the named layers, or of all but the ones that mark a needle's places."""
        by_name = {name.casefold(): curves for name, curves in self.layers.items()}
        if wrong := [name for name in layers if name.casefold() not in by_name]:
            raise InputError(unknown_name("layer", wrong[0], self.layers))
        usual = [name for name in by_name if name not in _MARKING_LAYERS] or list(by_name)
        chosen = dict.fromkeys(name.casefold() for name in layers or usual)
        return [curve for name in chosen for curve in by_name[name]]


def read_drawing(path: Path, unit: str | None) -> Drawing:
    """Read model space, with blocks put in place. `unit` overrules the drawing's own."""
    document = _document(path)
    code = document.header.get("$INSUNITS", 0)
    if unit is None and code not in _UNITS:
        if code:
            raise InputError(f"{path.name}: its unit ($INSUNITS {code}) is unusual; give `unit`")
        advise(path, "the drawing declares no unit, and is read in mm; give `unit` to be sure")
    scale = MILLIMETRES_PER[unit or _UNITS.get(code, "mm")]
    hidden = {
        layer.dxf.name.casefold()
        for layer in document.layers
        if layer.is_off() or layer.is_frozen()
    }
    layers: dict[str, list[Curve]] = {}
    skipped: Counter[str] = Counter()
    heights: list[float] = []
    try:
        for count, (layer, entity) in enumerate(_entities(document.modelspace(), "0", 0, skipped)):
            if count > _MOST_ENTITIES:
                raise InputError(f"the drawing has more than {_MOST_ENTITIES:,} entities")
            if layer.casefold() in hidden or entity.dxf.get("invisible"):
                skipped[f"hidden on layer {layer!r}"] += 1
            elif entity.dxftype() in _CURVES:
                name = next((n for n in layers if n.casefold() == layer.casefold()), layer)
                layers.setdefault(name, []).extend(_curves(entity, scale, heights))
            else:
                skipped[entity.dxftype()] += 1
    except (ValueError, ArithmeticError, IndexError, _ezdxf().DXFError) as error:
        raise InputError(f"{path.name}: {error}") from None
    if not heights:
        raise InputError(f"{path.name} has no lines, arcs or splines ({tally(skipped) or 'empty'})")
    if max(heights) - min(heights) > TOLERANCE:
        raise InputError(
            f"{path.name}: the curves do not lie in one xy plane, but run from z = "
            f"{min(heights):g} to {max(heights):g} mm"
        )
    if skipped:
        advise(path, f"these are no part of the outline, and are left out: {tally(skipped)}")
    return Drawing(layers, _UNITS.get(code))


def drawn_curves(path: Path, unit: str | None, layers: tuple[str, ...]) -> list[list[complex]]:
    """Points x + iy along each curve of a drawing, in mm. The curves need not be closed."""
    return [points_on(curve) for curve in read_drawing(path, unit).curves(layers)]


def _ezdxf() -> Any:
    import ezdxf

    return ezdxf


def _document(path: Path) -> Any:
    data = read_bytes(path)
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16", "replace").encode()
    if not data.startswith(b"AutoCAD Binary DXF"):
        data = data.removeprefix(b"\xef\xbb\xbf").lstrip()
        data = b"\n".join(line.rstrip() for line in data.splitlines())
    try:
        with plain_file(".dxf", data) as copy:
            return _ezdxf().readfile(copy)
    except Exception as error:  # A damaged file fails wherever the parser happens to be.
        cause = "it does not start as one" if isinstance(error, OSError) else error
        raise InputError(f"{path.name} cannot be read as a DXF file: {cause}") from error


def _entities(
    entities: Iterable[Any], parent: str, depth: int, skipped: Counter[str]
) -> Iterator[tuple[str, Any]]:
    """Blocks and polylines in their pieces. A block's layer 0 becomes its insert's layer."""
    if depth > _DEEPEST_BLOCK:
        raise InputError("a block contains itself")
    for entity in entities:
        own, kind = entity.dxf.get("layer", "0"), entity.dxftype()
        layer = parent if own == "0" else own
        if kind == "INSERT":
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                pieces = insert.virtual_entities(
                    skipped_entity_callback=lambda lost, _: skipped.update([lost.dxftype()])
                )
                yield from _entities(pieces, layer, depth + 1, skipped)
        elif kind in ("LWPOLYLINE", "POLYLINE"):
            yield from ((layer, piece) for piece in entity.virtual_entities())
        else:
            yield layer, entity


def _curves(entity: Any, scale: float, heights: list[float]) -> Iterator[Curve]:
    """Lines and arcs stay exact. Other curves pass through points that lie close together."""
    kind, own = entity.dxftype(), entity.dxf

    def flat(vertices: Iterable[Any]) -> list[complex]:
        scaled = [vertex * scale for vertex in vertices]
        if not all(abs(value) < 1e9 for vertex in scaled for value in vertex):
            raise InputError(f"a {kind} has a coordinate that is not a finite number")
        heights.extend(vertex.z for vertex in scaled)
        return [complex(vertex.x, vertex.y) for vertex in scaled]

    if kind == "LINE":
        start, end = flat([own.start, own.end])
        yield Segment(start, end)
    elif kind in ("ARC", "CIRCLE"):
        first = own.start_angle if kind == "ARC" else 0
        sweep = ((own.end_angle - first) % 360 if kind == "ARC" else 0) or 360
        count = math.ceil(sweep / 120)
        points = flat(entity.vertices(first + sweep * i / count for i in range(count + 1)))
        # A mirrored arc is stored as seen from below.
        turn = math.copysign(math.radians(sweep / count), own.extrusion.z)
        yield from (Segment(start, end, turn) for start, end in pairwise(points))
    elif kind == "SPLINE" and own.degree == 1:
        corners = flat(entity.construction_tool().control_points)
        yield from (Segment(start, end) for start, end in pairwise(corners))
    else:
        yield from _splines(flat(entity.flattening(TOLERANCE / 2 / scale, segments=16)))


def _splines(points: list[complex]) -> Iterator[Spline]:
    """Split at kinks, which a smooth curve would overshoot, and in two if it is closed."""
    points = [points[0], *(b for a, b in pairwise(points) if abs(b - a) > 1e-6)]
    steps = [b - a for a, b in pairwise(points)]
    cuts = {i for i, (a, b) in enumerate(pairwise(steps), 1) if abs(cmath.phase(b / a)) > _KINK}
    if abs(points[-1] - points[0]) < TOLERANCE:
        cuts.add(len(steps) // 2)
    for first, last in pairwise(sorted({0, *cuts, len(steps)})):
        yield Spline(tuple(points[first : last + 1]))
