"""The one open line of a DXF drawing, as points."""

from pathlib import Path

import numpy as np

from fea._base import Floats
from geometry import MILLIMETRES_PER, InputError, drawn_curves, unknown_name

_GAP = 0.01  # mm


def drawn_line(path: Path, unit: str | None, layer: str | None) -> Floats:
    """Rows of x and y in mm, from left to right. Curves may be drawn in any order and direction."""
    if unit is not None and unit not in MILLIMETRES_PER:
        raise InputError(unknown_name("unit", str(unit), MILLIMETRES_PER))
    curves = drawn_curves(path, unit, () if layer is None else (layer,))
    rightwards = {tuple(c if c[0].real < c[-1].real else c[::-1]) for c in curves if c[0] != c[-1]}
    line: list[complex] = []
    for curve in sorted(rightwards, key=lambda points: (points[0].real, points[-1].real)):
        gap = abs(curve[0] - line[-1]) if line else 0.0
        if gap > _GAP or not (np.diff(np.real(curve)) > 0).all():
            raise InputError(
                f"{path}: near x = {curve[0].real:.4g} mm, y = {curve[0].imag:.4g} mm the drawing "
                "has a gap, an upright or a second line. Draw the heel's path as one open line "
                "along x, or name the `layer` that holds it"
            )
        line += curve[bool(line) :]
    if not line:
        raise InputError(f"{path} holds no open line")
    return np.column_stack([np.real(line), np.imag(line)])
