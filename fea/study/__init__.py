"""Design studies: comparisons, sweeps, searches and tolerances, run in parallel and stored."""

from fea.study._compare import Comparison, compare
from fea.study._files._reader import run_file
from fea.study._measurements import MeasuredSeries, read_measurements
from fea.study._profiles import read_profile, write_profile
from fea.study._row import LoadReduction, Row
from fea.study._runner import Options
from fea.study._search import Search, search
from fea.study._study import Study, load
from fea.study._sweep import Sweep, latin_hypercube, sweep
from fea.study._tolerances import Spread, Tolerances, tolerances

__all__ = [
    "Comparison",
    "LoadReduction",
    "MeasuredSeries",
    "Options",
    "Row",
    "Search",
    "Spread",
    "Study",
    "Sweep",
    "Tolerances",
    "compare",
    "latin_hypercube",
    "load",
    "read_measurements",
    "read_profile",
    "run_file",
    "search",
    "sweep",
    "tolerances",
    "write_profile",
]
