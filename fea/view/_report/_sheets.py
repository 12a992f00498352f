"""The report's tables, as text. The template escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from fea.knitting import Check, Verdict
from fea.study import RESULT_COLUMNS, Comparison, Row, Table, table_of
from fea.view._base import MICROSECONDS

MOST_ERROR, MOST_IMBALANCE = 0.02, 0.01
_LONGEST_LIFE = 1e6  # hours; more than a century of running
_WIDEST_MARGIN = 10.0


class Cell(NamedTuple):
    """`tone` is a class of the style sheet: "passed", "failed" or "doubtful"."""

    text: str
    tone: str = ""


@dataclass(frozen=True)
class Sheet:
    """Each heading is a group's title and a column's own. The columns `words` are flush left."""

    headings: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Cell]]
    words: Sequence[int] = (0,)

    @property
    def groups(self) -> list[tuple[str, int]]:
        return [(title, len([*span])) for title, span in groupby(t for t, _ in self.headings)]


def simple(headings: Sequence[str], rows: Sequence[Sequence[Cell | str]], *words: int) -> Sheet:
    cells = [[Cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    return Sheet([("", heading) for heading in headings], cells, (0, *words))


def marked(table: Table) -> Sheet:
    """A table of the study's, with its column of checks in colour."""
    checked = table.headings[-1] == ("", "checks")
    rows = [
        [*map(Cell, others), Cell(last, _tone(last.startswith("passes")) if checked else "")]
        for *others, last in table.cells
    ]
    return Sheet(table.headings, rows, table.words)


def _tone(passed: bool) -> str:
    return "passed" if passed else "failed"


def figure(value: float | None, digits: int = 3) -> str:
    """So many significant digits, but every digit of a whole number."""
    if value is None:
        return "-"
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e7 else f"{value:.{digits}g}"


def check_name(check: Check) -> str:
    return check.name + "*" * check.illustrative


def margin(check: Check) -> Cell:
    wide = check.margin > _WIDEST_MARGIN
    text = f"over {_WIDEST_MARGIN:+.0%}" if wide else f"{check.margin:+.0%}"
    return Cell(
        f"{text}{'*' * check.illustrative} {'✓' if check.passed else '✗'}", _tone(check.passed)
    )


def ranking(study: Comparison) -> Sheet:
    """The best FE values of each design, and its margin in each check."""
    rows = study.ranking()
    names = ("load_reduction", "peak_force", "hook_stress", "speed_limit")
    base = marked(table_of(rows, [study._column(name) for name in names]))
    checks = [{c.name: c for c in row.verdict.checks} if row.verdict else {} for row in rows]
    kinds = list(dict.fromkeys(name for each in checks for name in each))
    headings = [*base.headings[:-1], *(("margin", kind) for kind in kinds), base.headings[-1]]
    cells = [
        [*line[:-1], *(margin(own[k]) if k in own else Cell("-") for k in kinds), line[-1]]
        for line, own in zip(base.rows, checks, strict=True)
    ]
    return Sheet(headings, cells, (0, len(headings) - 1))


def checks(verdict: Verdict) -> Sheet:
    rows: list[list[Cell | str]] = [
        [
            check_name(check) + (f", {check.place.replace('_', ' ')}" if check.place else ""),
            figure(check.value),
            figure(check.limit),
            check.unit,
            margin(check),
        ]
        for check in verdict.checks
    ]
    return simple(("check", "value", "limit", "unit", "margin"), rows, 3)


def stresses(row: Row) -> Sheet:
    """The peak stress at each probe, and the fatigue life where it was counted."""
    assert row.result
    fatigue = row.verdict.life.fatigue if row.verdict else {}
    rows = []
    for probe, peak in (row.result.impact or row.result.static).stresses.items():
        life = ["-", "-"]
        if found := fatigue.get(probe):
            star = "*" * found.illustrative
            life = [hours(found.hours) + star, f"{found.survival:.0%}{star}"]
        rows.append([probe.replace("_", " "), figure(peak.stress), *life])
    return simple(("place", "peak stress, MPa", "fatigue life, h", "survival"), rows)


def hours(life: float) -> str:
    if life > _LONGEST_LIFE:
        return f"over {_LONGEST_LIFE:,.0f}"
    return "under 0.01" if life < 0.01 else figure(float(f"{life:.2g}"), 2)


def convergence(rows: Sequence[Row]) -> Sheet:
    """How finely each case was solved, and the measures of its error."""
    lines: list[list[Cell | str]] = []
    for row in rows:
        if result := row.result:
            error = RESULT_COLUMNS["compliance_fe_error"].read(row)
            line: list[Cell | str] = [row.name, result.case.accuracy, f"{result.static.unknowns:,}"]
            line.append("not estimated" if error is None else _share(error, MOST_ERROR))
            if impact := result.impact:
                line += [
                    f"{impact.time_step * MICROSECONDS:.3g}",
                    "all unknowns" if impact.basis_size is None else str(impact.basis_size),
                    _share(impact.energy.imbalance, MOST_IMBALANCE),
                ]
            lines.append([*line, "-", "-", "-"][:7])
    headings = ("design", "accuracy", "unknowns", "compliance error")
    return simple((*headings, "time step, µs", "basis size", "energy imbalance"), lines, 1)


def _share(value: float, most: float) -> Cell:
    return Cell(f"{value:.2%} !", "doubtful") if value > most else Cell(f"{value:.2%}")
