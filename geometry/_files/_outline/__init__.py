"""Loose plane curves in, one part's outline with its holes out."""

from geometry._files._outline._choice import Outline, find_outline
from geometry._files._outline._curves import (
    Curve,
    Loop,
    Spline,
    arcs,
    area,
    at,
    extent,
    mapped,
    nearest,
    part,
    points_on,
    smooth_parts,
)
from geometry._files._outline._figures import Problem
from geometry._files._outline._network import GAP_TOLERANCE, plane

__all__ = [
    "GAP_TOLERANCE",
    "Curve",
    "Loop",
    "Outline",
    "Problem",
    "Spline",
    "arcs",
    "area",
    "at",
    "extent",
    "find_outline",
    "mapped",
    "nearest",
    "part",
    "plane",
    "points_on",
    "smooth_parts",
]
