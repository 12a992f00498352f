"""The matplotlib charts."""

from fea.view._charts._figures import render, styled
from fea.view._charts._inspection import inspection_sketch
from fea.view._charts._motion import drive_run, feed_history, profile_motion
from fea.view._charts._results import comparison_history, load_reductions, result_history
from fea.view._charts._service import (
    by_place,
    places_comparison,
    service_diagram,
    service_places,
    service_track,
    track_comparison,
)
from fea.view._charts._studies import against_parameters, search_progress, tolerance_spread
from fea.view._charts._waterfall import compliance_waterfall
from fea.view._charts._waves import feed_diagram, wave_diagram, wave_film

__all__ = [
    "against_parameters",
    "by_place",
    "comparison_history",
    "compliance_waterfall",
    "drive_run",
    "feed_diagram",
    "feed_history",
    "inspection_sketch",
    "load_reductions",
    "places_comparison",
    "profile_motion",
    "render",
    "result_history",
    "search_progress",
    "service_diagram",
    "service_places",
    "service_track",
    "styled",
    "tolerance_spread",
    "track_comparison",
    "wave_diagram",
    "wave_film",
]
