"""What scenes, charts and the report share: colours, words, rows and picture files."""

from fea.view._base._files import animation, store
from fea.view._base._rows import MOST_SHOWN, pick
from fea.view._base._style import (
    CAM,
    FAILED,
    FIELDS,
    GRID,
    INK,
    MICROSECONDS,
    MUTED,
    PASSED,
    STEEL,
    TRICK,
    chosen,
    series_colour,
)

__all__ = [
    "CAM",
    "FAILED",
    "FIELDS",
    "GRID",
    "INK",
    "MICROSECONDS",
    "MOST_SHOWN",
    "MUTED",
    "PASSED",
    "STEEL",
    "TRICK",
    "animation",
    "chosen",
    "pick",
    "series_colour",
    "store",
]
