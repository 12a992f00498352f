"""What each kind of study puts in its report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import singledispatch

import numpy as np

from fea.study import Comparison, Recommendation, Row, Search, Sweep, Table, Tolerances, table_of
from fea.view._charts import against_parameters, search_progress, tolerance_spread
from geometry import InputError

MOST_CASES = 500
_HISTORIES = 6


@dataclass(frozen=True, kw_only=True)
class Contents:
    """The `finding`, then the kind's own section, then the parts that every report has.

    compared: designs to rank and to set beside formulas and publications.
    designs: rows that get a section each, with their checks and picture.
    cases: rows whose convergence is listed, and `curves` those whose histories are drawn.
    """

    finding: Recommendation
    heading: str = ""
    charts: Sequence[Callable[..., None]] = ()
    blocks: Sequence[Table | str] = ()
    compared: Comparison | None = None
    designs: Sequence[Row] = ()
    cases: Sequence[Row]
    curves: Sequence[Row]


@singledispatch
def contents(study: object) -> Contents:
    raise InputError(
        f"a report is written of a study, not of a {type(study).__name__}: see fea.compare"
    )


@contents.register
def _of_comparison(study: Comparison) -> Contents:
    return Contents(
        finding=study.recommendation,
        compared=study,
        designs=study.ranking(),
        cases=study.rows,
        curves=study.rows,
    )


@contents.register
def _of_sweep(study: Sweep) -> Contents:
    solved = [row for row in study if row.result]
    spaced = np.unique(np.linspace(0, len(solved) - 1, _HISTORIES).round().astype(int))
    return Contents(
        finding=study.recommendation,
        heading="Sweep",
        charts=[against_parameters],
        blocks=study._blocks(),
        cases=study.rows,
        curves=[solved[index] for index in spaced] if solved else [],
    )


@contents.register
def _of_search(study: Search) -> Contents:
    columns = [study._column(name) for name in (*study.varied, *study.aims)]
    lead = "The passing trials that no other beats, before confirmation:"
    beside = study.comparison
    return Contents(
        finding=study.recommendation,
        heading="Search",
        charts=[search_progress, against_parameters],
        blocks=[lead, table_of(study.front, columns, names=False)] if study.front else [],
        compared=beside,
        designs=beside.ranking(),
        cases=beside.rows,
        curves=beside.rows,
    )


@contents.register
def _of_tolerances(study: Tolerances) -> Contents:
    forces = study.values("peak_force")
    ends = [np.nanargmin(forces), np.nanargmax(forces)] if np.isfinite(forces).any() else []
    columns = [study._column(name) for name in (*study.varied, *study.spread)]
    return Contents(
        finding=study.recommendation,
        heading="Tolerances",
        charts=[tolerance_spread] if study.spread else [],
        blocks=[*study._blocks(), table_of(study.rows, columns, names=False)],
        designs=[study.nominal],
        cases=[study.nominal],
        curves=[study.nominal, *(study[int(index)] for index in dict.fromkeys(ends))],
    )
