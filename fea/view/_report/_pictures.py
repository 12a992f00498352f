"""The report's picture and charts, as addresses that hold the data itself."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from fea.view._charts import render
from fea.view._report._models import Shown
from fea.view._scenery import Look, compose
from fea.view._screen import picture

_ROW_HEIGHT, _WIDTH = 300, 1100  # pixels


def chart(draw: Callable[..., None], subject: Any, form: str = "svg") -> str:
    kind = "svg+xml" if form == "svg" else form
    return _address(kind, render(lambda figure: draw(figure, subject), form))


def _address(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def side_by_side(shown: Sequence[Shown]) -> tuple[str, str] | None:
    """The stress in the designs, in the analysis that comes first; and that analysis in words."""
    # A jammed needle's stresses mean nothing, and would swamp the shared scale.
    shown = [each for each in shown if not each.jammed]
    if not shown:
        return None
    analysis = shown[0].analysis
    panels = [
        replace(each.panel, title=each.row.name) for each in shown if each.analysis == analysis
    ]
    look: Look = {"field": "envelope"} if len(panels[0].stops) > 1 else {}
    rows = 1.5 if len(panels) <= 3 else 2 if len(panels) <= 6 else 3
    size = _WIDTH, round(_ROW_HEIGHT * rows)
    return _address("webp", picture(compose(panels, look), size, "WEBP")), analysis
