"""From a file's unit and axes to the part's."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geometry._base import Box, InputError, Point, unknown_name

MILLIMETRES_PER = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "um": 0.001, "in": 25.4, "ft": 304.8}


@dataclass(frozen=True)
class Frame:
    """`unit` overrules the file's own. `axes` names the file's axes that become x, y and z.

    `shift` (mm) is added last.
    """

    unit: str | None = None
    axes: str = "x,y,z"
    shift: Point = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        if self.unit is not None and self.unit not in tuple(MILLIMETRES_PER):
            raise InputError(unknown_name("unit", str(self.unit), MILLIMETRES_PER))
        object.__setattr__(self, "shift", as_point("shift", self.shift))
        if np.linalg.det(self.rotation) < 0:
            raise InputError(f"axes {self.axes!r} would mirror the part: reverse one more axis")

    @property
    def rotation(self) -> NDArray[np.float64]:
        """The matrix that turns the file's axes into the part's."""
        text = re.sub(r"[\s,+]", "", str(self.axes).lower())
        named = re.findall("(-?)([xyz])", text)
        if "".join(map("".join, named)) != text or sorted(axis for _, axis in named) != [*"xyz"]:
            raise InputError(f"axes is {self.axes!r}; name each axis once, as in 'y,-x,z'")
        return np.array([float(f"{sign}1") * np.eye(3)["xyz".index(axis)] for sign, axis in named])

    def place(self, points: Any) -> NDArray[np.float64]:
        """Turn and shift points that are in mm already."""
        return np.asarray(points @ self.rotation.T + self.shift)


def as_point(label: str, value: Any) -> Point:
    """Three finite numbers, or a refusal by name."""
    try:
        x, y, z = map(float, value if not isinstance(value, str) else ())
        if np.isfinite([x, y, z]).all():
            return x, y, z
    except (TypeError, ValueError):
        pass
    raise InputError(f"{label} is {value!r}; give three numbers (x, y, z) in mm")


def box_around(points: Any) -> Box:
    """The least box that holds rows of x, y, z."""
    return Box(*zip(np.min(points, axis=0), np.max(points, axis=0), strict=True))
