"""A needle in its trick and a cam on its seat, meshed and factorised once."""

from fea.knitting._setup._cache import at_rest, clear_cache, meshed
from fea.knitting._setup._models import PartModel
from fea.knitting._setup._pair import Pair, point

__all__ = ["Pair", "PartModel", "at_rest", "clear_cache", "meshed", "point"]
