"""What a part is: a named solid, and where it is struck, held and watched."""

from geometry._parts._layout import CamLayout, NeedleLayout, Stop, Wall
from geometry._parts._part import CamPart, NeedlePart, Part, Refinement, Solid, design_key

__all__ = [
    "CamLayout",
    "CamPart",
    "NeedleLayout",
    "NeedlePart",
    "Part",
    "Refinement",
    "Solid",
    "Stop",
    "Wall",
    "design_key",
]
