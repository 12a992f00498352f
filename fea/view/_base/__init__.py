"""What scenes, charts and the report share: colours, words, rows and picture files."""

from fea.view._base._files import animation, store
from fea.view._base._rows import MOST_SHOWN, blow_peaks, pick, pick_running, service_of
from fea.view._base._style import (
    CAM,
    FAILED,
    FIELDS,
    GRID,
    INK,
    MATERIAL,
    MICROSECONDS,
    MUTED,
    OUTCOME_COLOURS,
    PASSED,
    STEEL,
    TRICK,
    chosen,
    material_colours,
    series_colour,
)

__all__ = [
    "CAM",
    "FAILED",
    "FIELDS",
    "GRID",
    "INK",
    "MATERIAL",
    "MICROSECONDS",
    "MOST_SHOWN",
    "MUTED",
    "OUTCOME_COLOURS",
    "PASSED",
    "STEEL",
    "TRICK",
    "animation",
    "blow_peaks",
    "chosen",
    "material_colours",
    "pick",
    "pick_running",
    "series_colour",
    "service_of",
    "store",
]
