"""How a part lies, and where a needle has its heel, guided length and hook, from its surface."""

from geometry._files._anatomy._axes import flat_axes, needle_axes
from geometry._files._anatomy._places import Anatomy, find_anatomy

__all__ = ["Anatomy", "find_anatomy", "flat_axes", "needle_axes"]
