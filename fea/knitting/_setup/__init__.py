"""A needle in its trick and a cam on its seat, meshed and factorised once."""

from fea.knitting._setup._cache import at_rest, clear_cache, mesh_ahead, meshed, solid
from fea.knitting._setup._models import FLATTEST, BodyModel, NeedleModel, PartModel
from fea.knitting._setup._pair import Pair, point
from fea.knitting._setup._touch import STATION_SPACING

__all__ = [
    "FLATTEST",
    "STATION_SPACING",
    "BodyModel",
    "NeedleModel",
    "Pair",
    "PartModel",
    "at_rest",
    "clear_cache",
    "mesh_ahead",
    "meshed",
    "point",
    "solid",
]
