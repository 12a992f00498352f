"""A comparison repeated with other values of the unknown inputs, and what is kept of each run."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fea.knitting import Case
from fea.study._assumptions._plan import Assumptions
from fea.study._assumptions._unknowns import Value, with_values
from fea.study._tables import Row, finished_service, result_column, weakest
from geometry import AdviceWarning, InputError


@dataclass(frozen=True, kw_only=True)
class Run:
    """One design in one sample. A ratio is None if this design or the baseline has no value.

    ahead_of: the designs that it beats. A needle that runs beats one that jams.
    deflection: the largest in service, mm.
    """

    load_reduction: float | None
    life_ratio: float | None
    weakest: str | None
    deflection: float | None
    jammed: bool
    ahead_of: tuple[str, ...]
    failure: str | None
    refused: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Sample:
    """The unknown inputs' `values`, and each design's run with them."""

    values: Mapping[str, Value]
    runs: Mapping[str, Run]


def sampled_rows(
    cases: Mapping[str, Case], plan: Assumptions, values: Mapping[str, Value], number: int
) -> list[Row]:
    """The designs of one sample. One that cannot be built is a row with its reason."""
    rows = []
    for name, case in cases.items():
        row = Row(name=sample_name(name, number), case=None)
        quick = {"accuracy": plan.accuracy, "integration.feeds": plan.feeds}
        # The designs' own advice has been given, and a range may reach beyond what is usual.
        with warnings.catch_warnings(action="ignore", category=AdviceWarning):
            try:
                rows.append(replace(row, case=with_values(case.replace(**quick), values)))
            except InputError as error:
                rows.append(replace(row, failure=str(error), refused=True))
    return rows


def sample_name(design: str, number: int) -> str:
    return f"{design}, sample {number}"


def runs_of(names: Sequence[str], rows: Sequence[Row], analyses: set[str]) -> dict[str, Run]:
    """Solved rows, the baseline's first, without their results."""
    load = result_column("load_reduction", analyses).read
    merits = [merit(row, analyses) for row in rows]
    runs = {}
    for name, row, own in zip(names, rows, merits, strict=True):
        service, place = row.result and finished_service(row.result), weakest(row)
        runs[name] = Run(
            load_reduction=load(row),
            life_ratio=row.life_ratio,
            weakest=place[0] if place and service else None,
            deflection=service.peak_deflection if service else None,
            jammed=_jams(row),
            ahead_of=tuple(n for n, other in zip(names, merits, strict=True) if own > other),
            failure=row.failure,
            refused=row.refused,
            warnings=row.warnings,
        )
    return runs


def merit(row: Row, analyses: set[str]) -> float:
    """The needle's life with service, and else the force, negated. NaN wins and loses nothing."""
    if _jams(row):
        return -math.inf
    if "service" in analyses:
        place = weakest(row)
        return place[1].hours if place and row.result and row.result.service else math.nan
    force = result_column("peak_force", analyses).read(row)
    return -force if force else math.nan


def _jams(row: Row) -> bool:
    if (result := row.result) is None:
        return False
    transients = (each.jammed for each in (result.impact, result.service) if each)
    return result.static.drive_ratio <= 0 or any(transients)
