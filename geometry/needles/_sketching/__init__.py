"""A blank with its heel and features, drawn as a checked sketch and built in gmsh."""

from geometry.needles._sketching._blank import Blank
from geometry.needles._sketching._clashes import fits
from geometry.needles._sketching._pieces import Feature, Heel, Piece
from geometry.needles._sketching._profile import draw
from geometry.needles._sketching._rounding import round_both, round_wire
from geometry.needles._sketching._sketch import Body, Bonded, Lug, Sketch, Stroke
from geometry.needles._sketching._solid import build

__all__ = [
    "Blank",
    "Body",
    "Bonded",
    "Feature",
    "Heel",
    "Lug",
    "Piece",
    "Sketch",
    "Stroke",
    "build",
    "draw",
    "fits",
    "round_both",
    "round_wire",
]
