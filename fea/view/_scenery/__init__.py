"""What a 3D view is made of, as plain arrays. The drawing process needs no solver to read them."""

from fea.view._scenery._bodies import CREASE, Nodes, Skin, Solid
from fea.view._scenery._scene import (
    AXES,
    Focus,
    Look,
    Panel,
    Scene,
    Section,
    compose,
    is_slender,
    number,
)

__all__ = [
    "AXES",
    "CREASE",
    "Focus",
    "Look",
    "Nodes",
    "Panel",
    "Scene",
    "Section",
    "Skin",
    "Solid",
    "compose",
    "is_slender",
    "number",
]
