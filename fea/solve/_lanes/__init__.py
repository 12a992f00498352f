"""Short vectors for compiled loops. This room imports numba, so import it on first use."""

from fea.solve._lanes._strips import STRIP, Strips, multiply, strips
from fea.solve._lanes._vectors import LANES, aligned, load, plus, prefetch, scaled, store, zeros

__all__ = [
    "LANES",
    "STRIP",
    "Strips",
    "aligned",
    "load",
    "multiply",
    "plus",
    "prefetch",
    "scaled",
    "store",
    "strips",
    "zeros",
]
