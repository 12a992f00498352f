"""Sentences about a study as a whole: its machine, its speed limits and its doubts."""

from collections.abc import Sequence

from fea.knitting import Case, ServiceResult
from fea.machines import track_of
from fea.study._tables import RESULT_COLUMNS, Row, finished_service, weakest

_MOST_ERROR = 0.02  # of a compliance
_MOST_NAMED = 6


def listed(items: Sequence[str]) -> str:
    *others, last = (f"“{item}”" if "," in item else item for item in items)
    if len(items) > _MOST_NAMED:
        others, last = others[: _MOST_NAMED - 1], f"{len(items) - _MOST_NAMED + 1} more"
    return f"{', '.join(others)} and {last}" if others else last


def machine_line(case: Case) -> str:
    """The machine as it was understood, so that a slip in a unit shows at once."""
    machine = case.machine
    text = (
        f"{machine.diameter:.4g} mm across, {machine.needles:,} needles, {machine.feeds} feeds, "
        f"{_speed(machine.rpm, machine.speed)}, friction {machine.friction:g}"
    )
    if "service" not in case.analyses:
        return f"{text}; {machine.stroke} cam at {machine.cam_angle:g}°"
    track = track_of(machine)
    angles = " and ".join(f"{cam.steepest_angle:.3g}°" for cam in track.cams)
    text += f"; {track.guard} track, cams at {angles}"
    if track.entry_radius or track.exit_radius:
        text += f", entry radius {track.entry_radius:g} mm, exit radius {track.exit_radius:g} mm"
    return text


def passing_count(rows: Sequence[Row], noun: str) -> str:
    passed = [row for row in rows if row.passed]
    checks = "the checks that could be made" if any(r.unchecked for r in passed) else "every check"
    star = "*" * any(row.illustrative for row in rows)
    close = sum(row.outcome == "close" for row in rows)
    doubt = f"; {close} of the {len(rows)} are too close to call" * bool(close)
    return f"{len(passed)} of {len(rows)} {noun} pass {checks}{star}{doubt}."


def highest_speed(rows: Sequence[Row]) -> list[str]:
    limits = [(row.speed_limit, row.name) for row in rows if row.speed_limit]
    if not limits:
        return []
    limit, name = max(limits, key=lambda pair: pair[0].speed)
    if not limit.speed:
        return ["No design has a speed at which it passes every check."]
    cause = "" if limit.check == "none" else f", set by {limit.check}{'*' * limit.illustrative}"
    if limit.unchecked:
        cause += f"; {listed(limit.unchecked)} not checked"
    return [f"The highest speed limit is that of {name}: {_speed(limit.rpm, limit.speed)}{cause}."]


def doubts(rows: Sequence[Row]) -> list[str]:
    """What is missing from the results, or too coarse to decide on."""
    error, served = RESULT_COLUMNS["compliance_fe_error"].read, _served(rows)
    coarse = [row for row in rows if row not in served and (error(row) or 0) > _MOST_ERROR]
    troubles = {
        "There is no result for {}.": [row for row in rows if row.result is None],
        f"The compliance's estimated error is above {_MOST_ERROR:.0%} for {{}}: confirm at a finer "
        "accuracy before deciding.": coarse,
        "The peaks had not settled for {}. For a smaller error, count more feeds: set "
        "service_feeds in a study file, or Integration(feeds=...) in Python.": [
            row for row, service in served.items() if not service.settled
        ],
        "The life of {} depends on when a cam arrives: sweep machine.track.dwell.": [
            row for row in served if row.verdict and row.verdict.timing()
        ],
        "The cams have sharp corners, and on them the yield check fails for {}. If your cams are "
        "rounded, give the track's entry_radius and exit_radius.": [
            row for row in served if _yields_on_corners(row)
        ],
        "The stresses have no estimate of error for {}, so a gain may be no more than error.": [
            row for row in served if (place := weakest(row)) and place[1].error is None
        ],
    }
    return [
        sentence.format(_named(concerned, rows))
        for sentence, concerned in troubles.items()
        if concerned
    ]


def _yields_on_corners(row: Row) -> bool:
    return bool(row.verdict and not row.verdict.rounded and "yield" in row.verdict.failed)


def _served(rows: Sequence[Row]) -> dict[Row, ServiceResult]:
    return {row: found for row in rows if row.result and (found := finished_service(row.result))}


def _named(some: Sequence[Row], rows: Sequence[Row]) -> str:
    return (
        f"all {len(rows)} cases"
        if len(some) == len(rows) > 1
        else listed([row.name for row in some])
    )


def _speed(rpm: float | None, speed: float) -> str:
    linear = f"{speed:.3g} m/s"
    return linear if rpm is None else f"{rpm:.3g} rpm ({linear})"
