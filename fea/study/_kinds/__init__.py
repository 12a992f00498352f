"""Comparisons, sweeps, searches and tolerance studies."""

from fea.study._kinds._aims import Aim, passing
from fea.study._kinds._compare import Comparison, compare
from fea.study._kinds._search import Search, require_budget, search
from fea.study._kinds._sweep import Sweep, latin_hypercube, sweep
from fea.study._kinds._tolerances import (
    Spread,
    Tolerances,
    require_samples,
    require_tolerance,
    tolerances,
)

__all__ = [
    "Aim",
    "Comparison",
    "Search",
    "Spread",
    "Sweep",
    "Tolerances",
    "compare",
    "latin_hypercube",
    "passing",
    "require_budget",
    "require_samples",
    "require_tolerance",
    "search",
    "sweep",
    "tolerances",
]
