"""Measured series, reduced to mean and interval."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from fea._base import folded
from fea.formulas import Measurement, measurement
from fea.study._inputs._csv import read_columns
from geometry import InputError, unknown_name


@dataclass(frozen=True, kw_only=True)
class MeasuredSeries(Measurement):
    """Readings with their mean and 95% half-interval, all in `unit`, which may be unknown ("")."""

    readings: tuple[float, ...]
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.mean:.4g} ± {self.half_interval:.3g} {self.unit}".strip()


Measured: TypeAlias = Mapping[str, MeasuredSeries | Sequence[float]]


def read_measurements(
    path: str | os.PathLike[str], *, instrument_error: float = 0.02
) -> dict[str, MeasuredSeries]:
    """Read a CSV with one series in each column, headed by its name and perhaps "[unit]".

    `instrument_error` is a share of the mean; see `fea.formulas.measurement`.
    """
    series: dict[str, MeasuredSeries] = {}
    for number, column in enumerate(read_columns(Path(path)), 1):
        if not column.name:
            raise InputError(f"{path}: column {number} needs a name in a header line")
        if folded(column.name) in map(folded, series):
            raise InputError(f"{path}: two columns are named {column.name!r}")
        if len(column.values) < 2:
            raise InputError(f"{path}: {column.name!r} needs at least two readings")
        series[column.name] = _reduce(list(column.values.values()), column.unit, instrument_error)
    return series


def match_to_designs(measured: Measured, names: Sequence[str]) -> dict[str, MeasuredSeries]:
    """Give each series of peak loads to the design of its name, in any letter case."""
    by_folded = {folded(name): name for name in names}
    matched = {}
    for given, readings in measured.items():
        name = given if given in names else by_folded.get(folded(given))
        if name is None:
            raise InputError(unknown_name("design among the measured series", given, names))
        series = readings if isinstance(readings, MeasuredSeries) else _reduce(readings)
        if min(series.readings) <= 0:
            raise InputError(f"{given!r} has a peak load of {min(series.readings):g}, not above 0")
        matched[name] = series
    if len(units := {series.unit for series in matched.values()}) > 1:
        raise InputError(f"the measured peak loads must share one unit, not {sorted(units)}")
    return matched


def _reduce(readings: Sequence[float], unit: str = "", error: float = 0.02) -> MeasuredSeries:
    reduced = measurement(readings, instrument_error=error)
    return MeasuredSeries(**vars(reduced), readings=tuple(map(float, readings)), unit=unit)
