"""Cam profiles in from a CSV of points, and out as CSV or DXF."""

import os
import re
import warnings
from pathlib import Path
from typing import Literal

import numpy as np

from fea.formulas import Profile, SplineProfile
from fea.study._inputs._csv import CsvColumn, read_columns
from geometry import AdviceWarning, InputError, factor, is_common_unit

_DISTANCE = re.compile(r"(?i)\b(x|distance|position|length|путь|расстояние|відстань|шлях)\b")
_LIFT = re.compile(r"(?i)\b(y|lift|rise|height|stroke|подъ[её]м|высота|підйом|висота)\b")
_PLAUSIBLE_STROKE = 0.5, 100  # mm


def read_profile(
    path: str | os.PathLike[str], *, ends: Literal["free", "level"] = "free"
) -> SplineProfile:
    """Read a CSV of distance and lift, in mm unless a heading says otherwise: "lift [in]".

    The columns go by their headings ("distance" or "x", "lift" or "y"), or else by their order.
    """
    columns = read_columns(Path(path))
    try:
        distance, lift = _choose(columns)
        if lonely := distance.values.keys() ^ lift.values.keys():
            raise InputError(f"line {min(lonely)} needs both a distance and a lift")
        points = list(zip(_in_mm(distance), _in_mm(lift), strict=True))
        distances, lifts = zip(*(points if points[0] < points[-1] else points[::-1]), strict=True)
        profile = SplineProfile(distances=distances, lifts=lifts, ends=ends)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not _PLAUSIBLE_STROKE[0] <= profile.stroke <= _PLAUSIBLE_STROKE[1]:
        message = f'{path}: a stroke of {profile.stroke:g} mm? Name another unit as in "lift [m]"'
        warnings.warn(message, AdviceWarning, 2)
    return profile


def write_profile(profile: Profile, path: str | os.PathLike[str], *, points: int = 201) -> None:
    """Write evenly spaced points of distance and lift, in mm, as .csv or as a .dxf polyline."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".dxf"):
        raise InputError(f"{path}: a profile is written as .csv or .dxf")
    if points < 2:
        raise InputError(f"points is {points}; a profile needs at least 2")
    distances = np.linspace(0, profile.length, points)
    table = np.column_stack([distances, profile.lift(distances)])
    if suffix == ".csv":
        np.savetxt(path, table, "%.12g", ",", header="distance [mm],lift [mm]", comments="")
        return
    from ezdxf import filemanagement, units

    drawing = filemanagement.new(units=units.MM)
    drawing.modelspace().add_lwpolyline(table.tolist(), format="xy")
    drawing.saveas(path)


def _choose(columns: list[CsvColumn]) -> tuple[CsvColumn, CsvColumn]:
    distances, lifts = (
        [column for column in columns if words.search(column.name.replace("_", " "))]
        for words in (_DISTANCE, _LIFT)
    )
    if len(distances) == len(lifts) == 1 and distances != lifts:
        return distances[0], lifts[0]
    if len(columns) != 2:
        raise InputError(f'of its {len(columns)} columns, head one "distance" and one "lift"')
    first, second = columns
    return (second, first) if lifts == [first] or distances == [second] else (first, second)


def _in_mm(column: CsvColumn) -> list[float]:
    """Whatever follows a comma or stands in brackets must be a unit, lest one be missed."""
    *words, last = re.split(r"[ _/]", column.name)
    aside = re.search(r"[(,] ?([^()]+)\)?$", column.name)
    unit = column.unit or (aside[1] if aside else last if words and is_common_unit(last) else "mm")
    scale = factor(unit, "mm")
    return [value * scale for value in column.values.values()]
