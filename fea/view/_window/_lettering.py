"""Text in a VTK window, where users' names stay plain text in any alphabet."""

from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import pyvista as pv

from fea.view._base import INK

_FROM_FILE = 4  # VTK_FONT_FILE


@cache
def _font(bold: bool) -> str:
    # VTK's own fonts have neither Greek nor Cyrillic.
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return str(Path(matplotlib.get_data_path(), "fonts", "ttf", name))


def set_font(style: Any, size: int, colour: str = INK, *, bold: bool = False) -> None:
    """Set a vtkTextProperty; `size` is in pixels."""
    style.SetFontFamily(_FROM_FILE)
    style.SetFontFile(_font(bold))
    style.SetFontSize(size)
    style.SetColor(pv.Color(colour).float_rgb)
    style.SetBold(False)
    style.SetItalic(False)
    style.SetShadow(False)


def plain(text: str) -> str:
    """VTK hands text with dollars or bars to matplotlib's mathtext."""
    spaced = "".join(letter if letter.isprintable() else " " for letter in text)
    return spaced.replace("$", r"\$").replace("|", "∣")


def write(
    renderer: Any,
    text: str,
    anchor: tuple[float, float],
    offset: tuple[int, int],
    *,
    size: int = 14,
    colour: str = INK,
    bold: bool = False,
) -> Any:
    """Add a line at an `offset` in pixels from an `anchor`, in shares of the viewport.

    Text that is anchored at the right edge is set flush right.
    """
    actor: Any = pv.Text(plain(text))
    origin = type(actor.GetPositionCoordinate())()
    origin.SetCoordinateSystemToNormalizedViewport()
    origin.SetValue(*anchor)
    actor.GetPositionCoordinate().SetReferenceCoordinate(origin)
    actor.GetPositionCoordinate().SetValue(*offset)
    style = actor.GetTextProperty()
    set_font(style, size, colour, bold=bold)
    style.SetJustification(2 if anchor[0] == 1 else 0)
    style.SetBackgroundColor(1, 1, 1)
    style.SetBackgroundOpacity(0.9 * bool(text))
    renderer.AddViewProp(actor)
    return actor
