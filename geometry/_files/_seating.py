"""A needle brought from where its file has it into the trick."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geometry._files._anatomy import Anatomy, find_anatomy, flat_axes, needle_axes
from geometry._files._frame import Frame

ON_THE_FLOOR = 0.01  # mm


@dataclass(frozen=True)
class Seating:
    """The `motion` that seats a needle, and its `anatomy` after that, if it has a heel."""

    motion: Frame
    anatomy: Anatomy | None


def seat(triangles: Any, *, turn: bool = True, shift: bool = True) -> Seating:
    """Leave a needle that lies right where it is. Put any other's tail and back at the origin."""

    def seated(motion: Frame) -> Seating:
        points = motion.place(triangles).reshape(-1, 3)
        (tail, back, near), far = points.min(axis=0), points[:, 2].max()
        if shift and (motion != Frame() or abs(back) > ON_THE_FLOOR):
            x, y, z = np.round([-tail, -back, -(near + far) / 2], 9) + 0.0
            motion = replace(motion, shift=(x, y, z))
        return Seating(motion, find_anatomy(motion.place(triangles)))

    if turn and (turned := seated(_turn(needle_axes(triangles), triangles))).anatomy:
        return turned
    return seated(Frame())


def tilt(triangles: Any) -> tuple[float, float, float] | None:
    """The `rotate` that lays a part's main flat faces square to the axes, if they are not."""
    turn = _turn(flat_axes(triangles), triangles)
    # A round or wedge-shaped part has a commonest direction too, but gains little by the turn.
    before, after = _skew_area(triangles), _skew_area(turn.place(triangles))
    if not any(turn.rotate) or after > 0.7 * before:
        return None
    return Frame.turning(Frame(axes=turn.axes).rotation.T @ turn.rotation).rotate


def _skew_area(triangles: Any) -> float:
    """Twice the area that looks along no axis."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    return float(areas[np.abs(normals).max(axis=1) < areas * (1 - 1e-9)].sum())


def _turn(rotation: Any, triangles: Any) -> Frame:
    """A tilt that moves no point noticeably is only the rounding of coordinates."""
    turn = Frame.turning(rotation)
    reach = np.ptp(triangles.reshape(-1, 3), axis=0).max()
    tilted = np.radians(np.abs(turn.rotate).max()) * reach > ON_THE_FLOOR / 2
    return turn if tilted else Frame(axes=turn.axes)
