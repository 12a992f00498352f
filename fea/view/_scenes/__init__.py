"""What a 3D view shows, as plain arrays. No scene needs PyVista."""

from fea.view._scenes._bodies import CREASE, Nodes, Skin
from fea.view._scenes._feed import feed_scene, service_comparison, service_panel, service_scene
from fea.view._scenes._needles import (
    arrangement_of,
    impact_comparison,
    impact_panel,
    impact_scene,
    static_comparison,
    static_panel,
    static_scene,
    titled,
)
from fea.view._scenes._scene import (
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
from fea.view._scenes._shapes import design_scene, mesh_scene
from fea.view._scenes._skins import triangles_of
from fea.view._scenes._solids import modes_scene, solid_scene, spring_scene, transient_scene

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
    "arrangement_of",
    "compose",
    "design_scene",
    "feed_scene",
    "impact_comparison",
    "impact_panel",
    "impact_scene",
    "is_slender",
    "mesh_scene",
    "modes_scene",
    "number",
    "service_comparison",
    "service_panel",
    "service_scene",
    "solid_scene",
    "spring_scene",
    "static_comparison",
    "static_panel",
    "static_scene",
    "titled",
    "transient_scene",
    "triangles_of",
]
