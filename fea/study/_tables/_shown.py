"""Columns for the eye alone: places in words, values with their errors, speeds in rpm."""

from collections.abc import Sequence
from dataclasses import replace

from fea.study._tables._columns import RESULT_COLUMNS, Column, plain_number, weakest
from fea.study._tables._row import Row, finished_service

_MICROMETRES = 1000


def _place(row: Row, part: str = "needle") -> str | None:
    found = weakest(row, part)
    return found and found[0].replace("_", " ")


def _with_error(value: float | None, error: float | None) -> str | None:
    if value is None:
        return None
    return plain_number(value) + (f" ± {error:.0%}" if error else "")


def _stress(row: Row) -> str | None:
    found = weakest(row)
    return found and _with_error(found[1].stress, found[1].error)


def _force(row: Row) -> str | None:
    service = row.result and finished_service(row.result)
    return _with_error(service.peak_force, service.peak_force_error) if service else None


def _life_ratio(row: Row) -> str | None:
    return (row.verdict and row.verdict.life_ratio_text()) or None


def _equal_damage(row: Row) -> float | None:
    gain = RESULT_COLUMNS["speed_gain"].read(row)
    return gain * row.case.machine.rpm if gain and row.case else None


def _cam_fatigue(row: Row) -> float | None:
    found = weakest(row, "cam")
    return found and found[1].hours


def _cam_illustrative(row: Row) -> bool:
    found = weakest(row, "cam")
    return bool(found and found[1].illustrative)


def _set_by(row: Row) -> str | None:
    limit = row.speed_limit
    return limit.check + " (not checked)" * (limit.check in limit.unchecked) if limit else None


def _under(title: str, own: str, name: str) -> Column:
    return replace(RESULT_COLUMNS[name], quantity=title, route=own, unit="")


WEAKEST = (
    Column("weakest place", "where", "", _place),
    Column("weakest place", "MPa", "", _stress),
)
SERVICE_FORCE = Column("peak_force", "", "N", _force)
SPEED_LIMIT = (
    Column(
        "speed limit",
        "rpm",
        "",
        lambda row: row.speed_limit and row.speed_limit.rpm,
        plain_number,
        RESULT_COLUMNS["speed_limit"].illustrative,
    ),
    _under("speed limit", "m/s", "speed_limit"),
    Column("speed limit", "set by", "", _set_by),
)
AGAINST_BASELINE = (
    Column("times the baseline's life", "needle", "", _life_ratio),
    _under("times the baseline's life", "cam", "cam_life_ratio"),
    Column("same damage", "at rpm", "", _equal_damage, plain_number),
)
CAM = (
    _under("cam's life, h", "by wear", "cam_life"),
    Column(
        "cam's life, h",
        "by fatigue",
        "",
        _cam_fatigue,
        RESULT_COLUMNS["life"].form,
        _cam_illustrative,
    ),
    RESULT_COLUMNS["contact_shear"],
)


def _in_micrometres(column: Column) -> Column:
    def read(row: Row) -> float | None:
        value: float | None = column.read(row)
        return value and value * _MICROMETRES

    return replace(column, unit="µm/N", read=read, form=plain_number)


COMPLIANCE = (
    *(_in_micrometres(RESULT_COLUMNS[f"compliance_{route}"]) for route in ("formula", "fe")),
    RESULT_COLUMNS["compliance_fe_error"],
)


def is_calibrated(rows: Sequence[Row]) -> bool:
    return any((found := weakest(row)) and found[1].calibrated for row in rows)


def needle_life(rows: Sequence[Row]) -> Column:
    """The needle's life in hours, in whichever analysis was judged."""
    return Column(
        "needle's life",
        "calibrated" if is_calibrated(rows) else "",
        "h",
        lambda row: (found := weakest(row)) and found[1].hours,
        RESULT_COLUMNS["life"].form,
        lambda row: (found := weakest(row)) and found[1].illustrative,
    )


def in_service(rows: Sequence[Row], *, hours: bool = False) -> list[Column]:
    """What a study with service shows first. Hours appear if they rest on the user's data."""
    founded = any((found := weakest(row)) and not found[1].illustrative for row in rows)
    return [
        _under("load reduction", "one blow", "load_reduction_fe_impact"),
        RESULT_COLUMNS["load_reduction_service"],
        *WEAKEST,
        *[needle_life(rows)] * (founded or hours),
        *AGAINST_BASELINE,
    ]
