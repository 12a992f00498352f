"""What a study found, in the few sentences that open its report."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea.study import Aim, Comparison, Row, Search, Study, Sweep, Tolerances, passing
from fea.view._report._sheets import MOST_ERROR, check_name, figure, hours

_WIDE_GAP = 0.15
_MOST_NAMED = 6


@dataclass(frozen=True)
class Finding:
    """`good`: there is a design to go on with."""

    good: bool
    headline: str
    details: Sequence[str]


def of_comparison(study: Comparison) -> Finding:
    baseline, rivals = study[0], study.rows[1:]
    if not rivals:
        force = study.values("peak_force")[0]
        peak = [f"Its peak force is {force:.1f} N."] if np.isfinite(force) else []
        details = [*peak, *_fatigue(study, baseline), *_speeds(study), *_doubts(study)]
        return Finding(baseline.passed, f"{baseline.name} {_standing(baseline)}.", details)
    found = _best(study, rivals, f"against {baseline.name}", "design")
    details = [
        *found.details,
        f"The baseline, {baseline.name}, {_standing(baseline)}.",
        *_speeds(study),
        *_gaps(study),
        *_doubts(study),
    ]
    return Finding(found.good, found.headline, details)


def of_sweep(study: Sweep) -> Finding:
    found = _best(study, study.rows, "against the baseline", "case")
    parts = study.baseline.needle, study.baseline.cam
    if all((row.case.needle, row.case.cam) == parts for row in study if row.case):
        # Only the machine varies, so there is no gain to look for.
        count = _count(study.rows)
        found = Finding(count > 0, f"{count} of the {len(study)} cases pass every check.", [])
    return Finding(found.good, found.headline, [*found.details, *_speeds(study), *_doubts(study)])


def of_search(study: Search) -> Finding:
    beside, winner = study.comparison, study.winner
    details = [f"{_count(study.rows)} of {len(study)} trials pass every check."]
    if winner is None or winner.case is None:
        headline = "The search found no design that passes every check when it is confirmed."
        return Finding(False, headline, [*details, *_doubts(beside)])
    for name in study.aims:
        ours, theirs = (figure(beside._column(name).read(row)) for row in (winner, beside[0]))
        details.append(f"Its {study.label(name)}: {ours}, against {theirs} for {beside[0].name}.")
    aim = Aim.named(study.aims[0], impact=True)
    if (best := passing(beside.rows, [aim])[0]).name != winner.name:
        details.append(
            f"Outside the search, {best.name} does better: {figure(aim.column.read(best))}."
        )
    headline = f"{winner.name} is the best found, and {_standing(winner)}"
    headline += f" at {winner.case.accuracy} accuracy."
    return Finding(
        True, headline, [*details[1:], *_fatigue(study, winner), details[0], *_doubts(beside)]
    )


def of_tolerances(study: Tolerances) -> Finding:
    details = [f"The nominal design {_standing(study.nominal)}.", *_fatigue(study, study.nominal)]
    for column, spread in study.spread.items():
        cause = next(iter(study.influence[column]))
        blame = f"; {cause} matters most" if spread.explained >= 0.5 else ""
        low, high = figure(spread.low), figure(spread.high)
        extent = f"stays at {low}" if low == high else f"runs from {low} to {high}{blame}"
        details.append(f"{study.label(column)}: {extent}.")
    headline = f"{_count(study.rows)} of {len(study)} samples pass every check"
    headline += "*." if any(row.illustrative for row in study) else "."
    return Finding(study.pass_rate == 1, headline, [*details, *_doubts(study)])


def _best(study: Study, rows: Sequence[Row], against: str, noun: str) -> Finding:
    reduction = study._column("load_reduction").read
    ranked = sorted((row for row in rows if reduction(row)), key=reduction, reverse=True)
    best = next((row for row in ranked if row.passed), None)
    details = [f"{_count(study.rows)} of the {len(study)} {noun}s pass every check."]
    if ranked and ranked[0] is not best and reduction(ranked[0]) > 1:
        softest = ranked[0]
        details.append(
            f"{softest.name} lowers the load most, {reduction(softest):.2f} times, "
            f"but {_standing(softest)}."
        )
    if best and round(reduction(best), 2) > 1:
        gain = f"lowers the impact load {reduction(best):.2f} times {against}"
        return Finding(
            True, f"{best.name} {gain}, and {_standing(best)}.", [*_fatigue(study, best), *details]
        )
    if not _count(study.rows):
        speeds = {row.case.machine.speed for row in study if row.case}
        at_speed = f" at {speeds.pop():g} m/s" if len(speeds) == 1 else ""
        return Finding(False, f"No {noun} passes every check{at_speed}.", details[1:])
    if not ranked:
        return Finding(False, f"No load reduction could be computed {against}.", details)
    return Finding(False, f"No {noun} both lowers the load and passes every check.", details)


def _count(rows: Sequence[Row]) -> int:
    return sum(row.passed for row in rows)


def _standing(row: Row) -> str:
    if row.verdict is None:
        return "has no result"
    failed = [
        f"{check_name(c)} ({figure(c.value)} against {figure(c.limit)}{f' {c.unit}'.rstrip()})"
        for c in row.verdict.checks
        if not c.passed
    ]
    passes = "passes every check" + "*" * row.illustrative
    return f"fails on {_listed(failed)}" if failed else passes


def _fatigue(study: Study, row: Row) -> list[str]:
    """A pass must not be read as a promise of life where no life was asked for."""
    if study.limits.life or not (row.verdict and row.passed and row.verdict.life.fatigue):
        return []
    place, least = min(row.verdict.life.fatigue.items(), key=lambda item: item[1].hours)
    basis = ", with an illustrative fatigue limit" * least.illustrative
    life = f"{hours(least.hours)} h ({place.replace('_', ' ')}){basis}"
    return [f"Fatigue is not among the checks. The shortest life in {row.name} is {life}."]


def _listed(items: Sequence[str]) -> str:
    *others, last = items
    if len(items) > _MOST_NAMED:
        others, last = others[: _MOST_NAMED - 1], f"{len(items) - _MOST_NAMED + 1} more"
    return f"{', '.join(others)} and {last}" if others else last


def _speeds(study: Study) -> list[str]:
    limits = [(row.speed_limit, row.name) for row in study if row.speed_limit]
    if not limits:
        return []
    limit, name = max(limits, key=lambda pair: pair[0].speed)
    cause = "" if limit.check == "none" else f", set by {limit.check}{'*' * limit.illustrative}"
    return [f"The highest speed limit is that of {name}: {limit.speed:.2f} m/s{cause}."]


def _gaps(study: Comparison) -> list[str]:
    pairs = zip(study, study.values("load_reduction"), strict=True)
    apart = [
        f"{row.name} ({computed:.2f} against {published:.2f})"
        for row, computed in pairs
        if (published := row.load_reduction.published) and abs(computed / published - 1) > _WIDE_GAP
    ]
    lead = f"FE differs from the published load reduction by more than {_WIDE_GAP:.0%} for"
    return [f"{lead} {_listed(apart)}."] if apart else []


def _doubts(study: Study) -> list[str]:
    errors = study.values("compliance_fe_error")
    coarse = [
        f"“{row.name}”" for row, error in zip(study, errors, strict=True) if error > MOST_ERROR
    ]
    unsolved = [f"“{row.name}”" for row in study if row.result is None]
    doubts = [f"There is no result for {_listed(unsolved)}."] if unsolved else []
    if coarse:
        doubts.append(
            f"The compliance's estimated error is above {MOST_ERROR:.0%} for {_listed(coarse)}: "
            "confirm at a finer accuracy before deciding."
        )
    return doubts
