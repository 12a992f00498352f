"""Short vectors for compiled loops. This room imports numba, so import it on first use."""

from fea.solve._lanes._vectors import LANES, aligned, load, plus, prefetch, scaled, store, zeros

__all__ = ["LANES", "aligned", "load", "plus", "prefetch", "scaled", "store", "zeros"]
