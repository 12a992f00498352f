"""What `inspect` shows of a file: its lines in one plane, and a needle's places."""

from itertools import product
from typing import Any

import numpy as np

from fea._base import Floats
from geometry import Box, Frame, Survey, seat

PLACES = ("heel", "guided", "hook")


def found_needle(survey: Survey) -> tuple[dict[str, Any] | None, dict[str, Floats]]:
    """The places as arguments of `NeedleFile`, and the corners of each in the file's axes."""
    if not survey.surfaces:
        return None, {}
    triangles = np.concatenate(survey.surfaces)
    seating = seat(triangles)
    if not seating.anatomy:
        return None, {}
    motion, arguments = seating.motion, dict[str, Any]()
    unseat = motion.inverse()
    if any(motion.rotate):
        arguments, unseat = (
            {"axes": motion.axes, "rotate": motion.rotate},
            Frame(shift=motion.shift).inverse(),
        )
    seated, corners = motion.place(triangles).reshape(-1, 3), {}
    regions = {name.casefold(): name for name in survey.boxes}
    for name, box in seating.anatomy.places.items():
        if name in regions:
            arguments[name], corners[name] = regions[name], _corners(survey.boxes[regions[name]])
            continue
        carried = unseat.carry(box)
        spans = zip("xyz", (carried.x, carried.y, carried.z), strict=True)
        arguments[name] = {axis: span for axis, span in spans if np.isfinite(span).all()}
        within = _corners(box).clip(seated.min(axis=0), seated.max(axis=0))
        corners[name] = motion.inverse().place(within)
    return arguments, corners


def sketch(survey: Survey, places: dict[str, Floats]) -> dict[str, Any]:
    """Plain lists of points in the plane of two `axes`: a drawing's own, or a solid's longest."""
    size = np.subtract(survey.whole.high, survey.whole.low)
    plane = [0, 1] if survey.lines else np.argsort(-size, kind="stable")[:2].tolist()
    lines = survey.lines or {
        "part": [edge for own in survey.surfaces for edge in _contours(own[..., plane])]
    }
    return {
        "axes": ["xyz"[axis] for axis in plane],
        "lines": {role: [line.tolist() for line in own] for role, own in lines.items()},
        "marks": survey.marks,
        "places": {name: corners[:, plane].tolist() for name, corners in places.items()},
    }


def _corners(box: Box) -> Floats:
    return np.array(list(product(box.x, box.y, box.z)))


def _contours(flat: Floats) -> Floats:
    """The edges of the triangles that face the viewer, but for those that two of them share."""
    one, other = (flat[:, 1:] - flat[:, :1]).transpose(1, 2, 0)
    facing = flat[one[0] * other[1] - one[1] * other[0] > 1e-12].round(6)
    corners = facing[..., 0] + 1j * facing[..., 1]
    edges = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1).reshape(-1, 2))
    distinct, counts = np.unique(edges.view(float), axis=0, return_counts=True)
    return np.asarray(distinct[counts == 1].reshape(-1, 2, 2))
