"""Short vectors for compiled loops. This room imports numba, so import it only when it is needed."""

from fea.solve._lanes._vectors import LANES, load, plus, prefetch, scaled, store, zeros

__all__ = ["LANES", "load", "plus", "prefetch", "scaled", "store", "zeros"]
