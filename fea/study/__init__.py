"""Design studies: comparisons, sweeps, searches and tolerances, run in parallel and stored."""

from fea.study._advice import Recommendation as Recommendation
from fea.study._assumptions import Assumptions, Robustness as Robustness
from fea.study._cases import Parameter as Parameter, walk as walk
from fea.study._files import read_file as read_file, run_file
from fea.study._finished import (
    Study,
    load,
    locked as locked,
    report_mark as report_mark,
    require_replaceable as require_replaceable,
    require_writable as require_writable,
)
from fea.study._inputs import MeasuredSeries, read_measurements, read_profile, write_profile
from fea.study._kinds import (
    Aim as Aim,
    Comparison,
    Search,
    Spread,
    Sweep,
    Tolerances,
    compare,
    latin_hypercube,
    passing as passing,
    search,
    sweep,
    tolerances,
)
from fea.study._running import (
    STORE_FOLDER as STORE_FOLDER,
    STORE_VARIABLE as STORE_VARIABLE,
    Options,
)
from fea.study._storage import write_atomically as write_atomically
from fea.study._tables import (
    RESULT_COLUMNS as RESULT_COLUMNS,
    LoadReduction,
    Row,
    Table as Table,
    table_of as table_of,
)
from fea.study._validation import Validation, validate

__all__ = [
    "Assumptions",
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
    "Validation",
    "compare",
    "latin_hypercube",
    "load",
    "read_measurements",
    "read_profile",
    "run_file",
    "search",
    "sweep",
    "tolerances",
    "validate",
    "write_profile",
]
